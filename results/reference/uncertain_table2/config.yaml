base: ../../../configs
model: stochastic
instance: ap{nodes}{type}
revenue: random
collection: 2
distribution: 3
grid:
  nodes: [10, 20, 25, 40, 50, 75]
  type: [LL, LT, TL, TT]
  nu: [0.5, 1]
title: The stochastic model with the AP dataset
table:
  rows:
  - {by: nodes, header: Nodes}
  - {by: type, header: Type}
  - {by: nu, header: ν}
  columns:
  - header: Best solution
    columns:
    - {value: objective, header: Profit, format: ',.0f'}
    - {value: hubs, header: Open hubs}
    - {value: seconds, header: Time (s), format: .2f}
  - {value: saa_gap_pct, header: Estimated gap (%), format: .3f}
  - header: Interval for the gap (%)
    columns:
    - value: [ci95_low_pct, ci95_high_pct]
      header: 95%
      format: .3f
      pattern: ({}, {})
    - value: [ci99_low_pct, ci99_high_pct]
      header: 99%
      format: .3f
      pattern: ({}, {})
  - {value: vss, header: Value of the stochastic solution, format: ',.0f'}
published: {table: taherkhani2019/table_5_2, different_instance: true, note: 'The
    thesis drew other revenues, which it did not publish.'}
