base: ../../../configs
model: profit
instance: cab25
normalize: true
lp_gap: true
grid:
  revenue: {high: 2000, medium: 1500, low: 1000}
  costs:
    low: {hub_cost: 50, link_cost: 5, direct_cost: 1}
    medium: {hub_cost: 100, link_cost: 10, direct_cost: 2}
    high: {hub_cost: 150, link_cost: 15, direct_cost: 3}
  alpha: [0.2, 0.4, 0.6, 0.8]
  route_hubs: [2, any]
exclude:
- {revenue: high, costs: medium, alpha: 0.8}
- revenue: high
  costs: high
  alpha: [0.6, 0.8]
- revenue: medium
  costs: medium
  alpha: [0.4, 0.6, 0.8]
- revenue: [medium, low]
  costs: high
- {revenue: low, costs: medium}
- revenue: low
  alpha: [0.4, 0.6, 0.8]
title: Routes with any number of hubs against at most two (PO1) with the CAB dataset
table:
  sections: {by: revenue_level, label: '{} revenue'}
  rows:
  - {by: costs, header: Costs}
  - {by: alpha, header: α}
  labels:
    costs: {low: Low, medium: Medium, high: High}
    route_hubs:
      '2': PO1
      any: Multiple allocation model
  columns:
  - each: route_hubs
    columns:
    - {value: objective, header: Net profit, format: ',.0f'}
    - {value: served_pairs_pct, header: Satisfied demand (%), format: .2f}
    - {value: lp_gap_pct, header: LP gap (%), format: .2f}
    - {value: seconds, header: Time (s), format: .2f}
  - value: objective
    header: Profit gap (%)
    format: .2f
    where: {route_hubs: any}
    relative_to: {route_hubs: 2}
  note: Times include building and solving the LP relaxation.
published: taherkhani2019/table_3_5
