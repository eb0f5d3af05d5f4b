base: ../../../configs
model: median
instance: ap{nodes}
grid:
  nodes: [10, 20, 25, 40, 50]
  p: [2, 3, 4, 5]
  allocation: [single, multiple]
title: The p-hub median problem with the AP dataset
table:
  rows:
  - {by: nodes, header: Nodes}
  - p
  columns:
  - each: allocation
    header: '{} allocation'
    columns:
    - {value: objective, header: Cost, format: ',.2f'}
    - {value: hubs, header: Hub locations}
    - {value: seconds, header: Time (s), format: .2f}
published: {table: orlibrary/median_ap, tolerance: 0.01}
