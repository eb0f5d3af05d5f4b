base: ../../../configs
model: profit
instance: cab25
normalize: true
hub_cost: 100
link_cost: 10
time_limit: 30
grid:
  revenue: [2000, 1500]
  vehicle:
    none: {alpha: 0.4}
    5%:
      alpha: 0
      vehicles:
      - {capacity: 0.05, cost_per_distance: 0.02}
    15%:
      alpha: 0
      vehicles:
      - {capacity: 0.15, cost_per_distance: 0.06}
  allocation: [multiple, single]
title: Whole vehicles between the hubs of CAB
table:
  rows:
  - {by: revenue, header: Revenue}
  - {by: vehicle, header: Vehicle}
  columns:
  - each: allocation
    header: '{} allocation'
    columns:
    - {value: objective, header: Net profit, format: ',.1f'}
    - {value: hubs, header: Hubs}
    - {value: links, header: Links}
    - {value: served_flow_pct, header: Flow served (%), format: .0f}
    - {value: vehicle_fill_pct, header: Full (%), format: .0f}
