base: ../../../configs
model: stochastic
instance: ap{nodes}{type}
revenue: [110, 90, 70]
shares: [0.2, 0.3, 0.5]
hub_cost_scale: 0.5
collection: 2
distribution: 3
grid:
  nodes: [10, 20, 25]
  type: [LL, LT, TL, TT]
  nu: [0.5, 1]
  reuse_cuts: [false, true]
title: Time for the stochastic model with and without the reuse of cuts, on our own
  thin margins
table:
  rows:
  - {by: nodes, header: Nodes}
  - {by: type, header: Type}
  - {by: nu, header: ν}
  labels:
    reuse_cuts:
      'false': Without reuse
      'true': With reuse
  columns:
  - header: Time (s)
    columns:
    - {each: reuse_cuts, value: seconds, format: .2f}
  - header: Average iterations
    columns:
    - {each: reuse_cuts, value: avg_iterations, format: .2f}
  average: true
