title: The options on four towns
instance: towns
alpha: 0.5
link_cost: 6
grid:
  question:
    profit: {model: profit, revenue: 11}
    median: {model: median, p: 2}
    fixed-cost: {model: fixed-cost}
  option:
    deadlines: {max_time: deadlines.csv, handling_time: instance}
    capacities: {capacity: instance, capacity_counts: handled, link_capacity: 40}
    types: {link_types: [{name: rail, alpha: 0.1, cost_per_distance: 2}], handling_cost: 0.2, rate: 1.1}
    direct: {direct: true, direct_cost: 5, max_investment: 90}
    fixed: {assign: today.csv, open_links: [[Brig, Dax]], max_access: 9}
    counted: {max_hubs: 3, q: 1, allocation: 2}
