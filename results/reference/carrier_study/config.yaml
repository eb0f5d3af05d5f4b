base: ../../../configs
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
    hub sizes:
      hub_sizes:
      - {name: small, capacity: 6000}
      - {name: medium, capacity: 10000, cost: 25%}
      - {name: large, capacity: 18000, cost: 60%}
    85% in 18 hours:
      speed: 70
      handling_time: 1h
      max_time: 18h
      on_time: 0.85
      hub_sizes:
      - {name: small, capacity: 6000}
      - {name: medium, capacity: 10000, cost: 25%}
      - {name: large, capacity: 18000, cost: 60%}
    whole trucks:
      alpha: 0
      vehicles:
      - {name: artic, capacity: 1500, cost_per_distance: 900}
      speed: 70
      handling_time: 1h
      max_time: 18h
      on_time: 0.85
      hub_sizes:
      - {name: small, capacity: 6000}
      - {name: medium, capacity: 10000, cost: 25%}
      - {name: large, capacity: 18000, cost: 60%}
    growth:
      scenarios:
      - {name: as today, probability: 0.6}
      - {name: growth, probability: 0.4, flow_scale: 1.25}
      alpha: 0
      vehicles:
      - {name: artic, capacity: 1500, cost_per_distance: 900}
      speed: 70
      handling_time: 1h
      max_time: 18h
      on_time: 0.85
      hub_sizes:
      - {name: small, capacity: 6000}
      - {name: medium, capacity: 10000, cost: 25%}
      - {name: large, capacity: 18000, cost: 60%}
title: From today's hubs to a plan
table:
  rows:
  - {by: step, header: Step}
  columns:
  - {value: objective, header: Cost, format: ',.0f'}
  - {value: hubs, header: Hubs}
  - {value: links, header: Links}
