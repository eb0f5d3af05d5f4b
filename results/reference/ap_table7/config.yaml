base: ../../../configs
model: profit
instance: ap40{costs}
collection: 1
distribution: 1
alpha: 0.75
hub_cost_scale: 0.1
link_cost: 10%
direct_cost: 20%
direct: true
grid:
  revenue: {high: 50, medium: 30, low: 20}
  costs: [L, T]
  allocation: [multiple, single]
title: Solutions allowing for direct connections with the AP dataset
table:
  rows:
  - {by: revenue_level, header: Revenue}
  - {by: costs, header: Costs}
  labels:
    revenue_level: {low: Low, medium: Medium, high: High}
    costs: {L: Loose, T: Tight}
  columns:
  - each: allocation
    header: '{} allocation'
    columns:
    - {value: objective, header: Net profit, format: ',.0f'}
    - {value: served_pairs_pct, header: Satisfied total (%), format: .2f}
    - {value: direct_pairs_pct, header: Satisfied direct (%), format: .2f}
    - {value: hubs, header: Hub locations}
    - {value: seconds, header: Time (s), format: .2f}
published: taherkhani2019/table_3_7
