base: ../../../configs
model: profit
instance: cab10
normalize: true
allocation: single
method: milp
lp_gap: true
link_cost: 10%
time_limit: 300
grid:
  revenue: [2000, 1000]
  hub_cost: [25, 50]
  alpha: [0.2, 0.6]
  strengthen: [false, true]
title: The single allocation MILP with and without inequalities (3.22) and (3.23)
table:
  rows:
  - {by: revenue, header: Revenue}
  - {by: hub_cost, header: Hub cost}
  - {by: alpha, header: α}
  labels:
    strengthen:
      'false': (3.17), (3.18)
      'true': (3.22), (3.23)
  columns:
  - each: strengthen
    columns:
    - {value: objective, header: Net profit, format: ',.1f'}
    - {value: lp_gap_pct, header: LP gap (%), format: .2f}
    - {value: seconds, header: Time (s), format: .1f}
  average: true
  note: Times include the LP relaxation.
