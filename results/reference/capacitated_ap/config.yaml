base: ../../../configs
instance: ap{nodes}{type}
capacity: instance
grid:
- model: [fixed-cost]
  link_cost: [0]
  nodes: [10, 20, 25, 40, 50, 100]
  type: [LL, LT, TL, TT]
- model: [fixed-cost]
  link_cost: [0]
  nodes: [200]
  type: [LT, TL, TT]
- model: [median]
  nodes: [100]
  type: [LL]
  p: [5, 10, 15, 20]
title: Capacitated single allocation with the AP dataset
table:
  rows:
  - {by: nodes, header: Nodes}
  - {by: type, header: Type}
  - p
  columns:
  - {value: objective, header: Cost, format: ',.2f'}
  - {value: hubs, header: Hub locations}
  - {value: greatest_hub_load_pct, header: Fullest hub (%), format: .1f}
  - {value: seconds, header: Time (s), format: .1f}
published: {table: zetina/capacitated, tolerance: 0.01, note: 'Up to 50 nodes the
    published values are OR-Library''s, where that of 50TT is not proven. The others
    are those of Zetina, Contreras and Jayaswal.'}
