base: ../../../configs
model: median
instance: cab25
normalize: true
cost_increase: true
grid:
- alpha: [0.2, 0.4, 0.6, 0.8]
  p: [2]
  q: [1]
- alpha: [0.2, 0.4, 0.6, 0.8]
  p: [3]
  q: [2, 3]
- alpha: [0.2, 0.4, 0.6, 0.8]
  p: [4]
  q: [4, 5, 6]
- alpha: [0.2, 0.4, 0.6, 0.8]
  p: [5]
  q: [6, 7, 8, 9, 10]
title: The incomplete p-hub median problem with the CAB dataset
table:
  rows:
  - {by: alpha, header: α}
  - p
  - q
  columns:
  - {value: seconds, header: Time (s), format: .2f}
  - {value: hubs, header: Hub locations}
  - {value: objective, header: Cost, format: ',.2f'}
  - {value: cost_increase_pct, header: Increase over all links (%), format: .3f}
published: {table: alumur2009/table_4_1, judge: cost_increase_pct, tolerance: 0.01,
  note: The thesis used whole miles from another distance table.}
