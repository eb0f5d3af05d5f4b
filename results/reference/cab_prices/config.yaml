base: ../../../configs
model: profit
instance: cab25
normalize: true
hub_cost: 100
link_cost: 10
alpha: 0.4
time_limit: 30
grid:
  revenue: [2000, 1500, 1000]
  prices:
    one: []
    three:
    - {name: cheap, revenue_scale: 0.8, flow_scale: 1.4}
    - {name: list}
    - {name: dear, revenue_scale: 1.2, flow_scale: 0.6}
  allocation: [multiple, single]
title: A choice of prices on CAB
table:
  rows:
  - {by: revenue, header: Revenue}
  - {by: prices_level, header: Prices}
  columns:
  - each: allocation
    header: '{} allocation'
    columns:
    - {value: objective, header: Net profit, format: ',.1f'}
    - {value: hubs, header: Hubs}
    - {value: links, header: Links}
    - {value: served_pairs_pct, header: Pairs served (%), format: .0f}
