base: ../../../configs
model: fixed-cost
instance: ../instances/example.xlsx
allocation: 2
alpha: 0.7
link_cost: 100000
link_types:
- {name: rail, alpha: 0.3, cost_per_distance: 2000}
capacity: instance
handling_cost: 20
speed: 70
handling_time: 60
grid:
  max_time: [1800, 1680, 1560, 1440, 1380, 1320, 1260]
title: The cost of a delivery promise
table:
  rows:
  - {by: max_time, header: Promise (min)}
  columns:
  - {value: objective, header: Cost, format: ',.0f'}
  - value: objective
    header: Increase (%)
    relative_to: {max_time: 1800}
    format: .1f
  - {value: hubs, header: Hubs}
  - {value: links, header: Links}
  - {value: typed_links, header: By rail}
  - {value: greatest_hub_load_pct, header: Fullest hub (%), format: .0f}
  - {value: longest_time, header: Longest (min), format: ',.0f'}
figures:
- name: promise
  x: max_time
  labels: {max_time: Promise (minutes), objective: Cost}
