# Table 5.1 of Taherkhani (2019).
title: Time for the stochastic model with and without the reuse of cuts
model: stochastic
instance: ap{nodes}{type}
revenue: random  # the thesis's recipe, seeded
collection: 2  # the thesis's factors, the reverse of the files'
distribution: 3
grid:
  nodes: [10, 20, 25]
  type: [LL, LT, TL, TT]
  nu: [0.5, 1]
  reuse_cuts: [false, true]

table:
  rows: [{by: nodes, header: Nodes}, {by: type, header: Type}, {by: nu, header: ν}]
  labels:
    reuse_cuts: {false: Without reuse, true: With reuse}
  columns:
    - header: Time (s)
      columns: [{each: reuse_cuts, value: seconds, format: .2f}]
    - header: Average iterations
      columns: [{each: reuse_cuts, value: avg_iterations, format: .2f}]
  average: true

published:
  table: taherkhani2019/table_5_1
  different_instance: true
  note: The thesis drew other revenues, which it did not publish.
