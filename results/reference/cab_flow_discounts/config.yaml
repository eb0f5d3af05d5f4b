base: ../../../configs
model: profit
instance: cab25
normalize: true
link_cost: 10%
grid:
- curve:
    first: {discount_theta: 0.9, discount_beta: 0.1}
  design:
    constant: {alpha: 0.2}
    optimised:
      alpha: 1
      link_types:
      - {alpha: 0.37535, cost_per_distance: 0.000568}
      - {alpha: 0.31541, cost_per_distance: 0.001556}
      - {alpha: 0.26628, cost_per_distance: 0.003335}
      - {alpha: 0.22186, cost_per_distance: 0.006367}
      - {alpha: 0.18671, cost_per_distance: 0.010351}
      - {alpha: 0.15305, cost_per_distance: 0.016169}
  revenue: [2000, 1500, 1000]
  hub_cost: [50, 100, 150]
  allocation: [multiple, single]
- curve:
    second: {discount_theta: 0.75, discount_beta: 0.2}
  design:
    constant: {alpha: 0.4}
    optimised:
      alpha: 1
      link_types:
      - {alpha: 0.6417, cost_per_distance: 0.000597}
      - {alpha: 0.56964, cost_per_distance: 0.001793}
      - {alpha: 0.50565, cost_per_distance: 0.00412}
      - {alpha: 0.44398, cost_per_distance: 0.00834}
      - {alpha: 0.39261, cost_per_distance: 0.014172}
      - {alpha: 0.3413, cost_per_distance: 0.023054}
  revenue: [2000, 1500, 1000]
  hub_cost: [50, 100, 150]
  allocation: [multiple, single]
title: Networks optimised for flow-dependent discounts, against those of Table 3.2
table:
  sections: {by: curve}
  rows:
  - {by: revenue, header: Revenue}
  - {by: hub_cost, header: Hub cost}
  - {by: allocation, header: Allocation}
  labels:
    curve: {first: 'θ = 0.9, β = 0.1, against α = 0.2', second: 'θ = 0.75, β = 0.2,
        against α = 0.4'}
  columns:
  - header: Table 3.2's network
    where: {design: constant}
    columns:
    - {value: hubs, header: Hubs}
    - {value: links, header: Links}
    - {value: objective, header: Profit, format: ',.1f'}
    - {value: flow_discount_profit, header: On the curve, format: ',.1f'}
    - value: flow_discount_profit
      header: Against optimised (%)
      relative_to: {design: optimised, alpha: any, link_types: any}
      format: .2f
  - header: Optimised for the curve
    where: {design: optimised}
    columns:
    - {value: hubs, header: Hubs}
    - {value: links, header: Links}
    - {value: objective, header: Profit, format: ',.1f'}
    - {value: flow_discount_profit, header: On the curve, format: ',.1f'}
  note: The optimised profit is on the curve's six tangents, which cost a little more
    than the curve.
