base: ../../../configs
model: profit
instance: cab25
normalize: true
lp_gap: true
time_limit: 300
memory_limit: 8
grid:
  revenue: {high: 2000, medium: 1500, low: 1000}
  costs:
    low: {hub_cost: 50, link_cost: 5, direct_cost: 1}
    medium: {hub_cost: 100, link_cost: 10, direct_cost: 2}
    high: {hub_cost: 150, link_cost: 15, direct_cost: 3}
  alpha: [0.2, 0.4, 0.6, 0.8]
  lp:
    multiple: {allocation: multiple}
    single: {allocation: single}
    strengthened: {allocation: single, strengthen: true}
exclude:
- {lp: single, revenue: high}
title: LP gaps of the thesis's formulations with the CAB dataset
table:
  sections: {by: revenue_level, label: '{} revenue'}
  rows:
  - {by: costs, header: Costs}
  - {by: alpha, header: α}
  labels:
    costs: {low: Low, medium: Medium, high: High}
    lp: {multiple: Multiple allocation, single: 'Single, (3.17) and (3.18)', strengthened: 'Single,
        (3.22) and (3.23)'}
  columns:
  - each: lp
    columns:
    - {value: lp_gap_pct, header: LP gap (%), format: .2f}
    - {value: seconds, header: Time (s), format: .1f}
  note: Gaps are in percent of the optimum. A dash is an LP that HiGHS did not solve
    in 300 s. With (3.17) and (3.18), high revenue is left out.
