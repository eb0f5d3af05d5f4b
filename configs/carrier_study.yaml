# A carrier has four hubs among 15 European cities. Each step adds one concern to those before it.
title: From today's hubs to a plan
model: fixed-cost
instance: ../instances/example.xlsx
alpha: 0.7
link_cost: 100000
current_hubs: [Berlin, Frankfurt, München, Wien]
opening_cost: 100000
closing_cost: 50000
time_limit: 30
grid:
  step:
    today's hubs: {max_changes: 0}
    two changes: {max_changes: 2}
    any change: {max_changes: null}
    hub sizes: &sizes
      hub_sizes:
        - {name: small, capacity: 6000}
        - {name: medium, capacity: 10000, cost: 25%}
        - {name: large, capacity: 18000, cost: 60%}
    85% in 18 hours: &service
      <<: *sizes
      speed: 70
      handling_time: 1h
      max_time: 18h
      on_time: 0.85
    whole trucks: &trucks
      <<: *service
      alpha: 0  # between hubs the trucks are the whole cost; a full one costs 0.6 a unit
      vehicles:
        - {name: artic, capacity: 1500, cost_per_distance: 900}
    growth:
      <<: *trucks
      scenarios:
        - {name: as today, probability: 0.6}
        - {name: growth, probability: 0.4, flow_scale: 1.25}

table:
  rows: [{by: step, header: Step}]
  columns:
    - {value: objective, header: Cost, format: ",.0f"}
    - {value: hubs, header: Hubs}
    - {value: links, header: Links}
