base: ../../../configs
model: profit
instance: cab25
normalize: true
hub_cost: 100
link_cost: 10
revenue: 1500
alpha: 0.4
hub_sizes:
- {name: S, capacity: 0.2}
- {name: L, capacity: 0.5, cost: 30%}
capacity_counts: collected
time_limit: 30
grid:
  demand:
    certain:
      scenarios: []
    expected:
      scenarios:
      - {name: low, flow_scale: 0.6}
      - {name: mean}
      - {name: high, flow_scale: 1.4}
    worst:
      scenarios:
      - {name: low, flow_scale: 0.6}
      - {name: mean}
      - {name: high, flow_scale: 1.4}
      criterion: worst
  allocation: [multiple, single]
title: Uncertain demand on CAB
table:
  rows:
  - {by: demand, header: Demand}
  columns:
  - each: allocation
    header: '{} allocation'
    columns:
    - {value: objective, header: Net profit, format: ',.1f'}
    - {value: hubs, header: Hubs}
    - {value: links, header: Links}
    - {value: chosen_sizes, header: Sizes}
    - {value: served_flow_pct, header: Flow served (%), format: .0f}
