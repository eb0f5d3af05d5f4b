base: ../../../configs
model: profit
instance: cab25
normalize: true
hub_cost: 100
link_cost: 10
revenue: 1500
alpha: 0.4
time_limit: 30
grid:
  maximize: [profit, revenue]
  max_cost: [400, 700, 1000]
  allocation: [multiple, single]
title: The most profit and the most revenue within a budget on CAB
table:
  rows:
  - {by: maximize, header: Most}
  - {by: max_cost, header: Budget}
  columns:
  - each: allocation
    header: '{} allocation'
    columns:
    - {value: objective, header: Objective, format: ',.1f'}
    - {value: hubs, header: Hubs}
    - {value: links, header: Links}
    - {value: total_profit, header: Profit, format: ',.1f'}
    - {value: served_flow_pct, header: Flow served (%), format: .0f}
