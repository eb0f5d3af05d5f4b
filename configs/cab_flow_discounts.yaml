# An open question of Taherkhani (2019), section 6.2: the network under flow-dependent discounts.
#
# With the discount (3.34), a link with flow x costs x (1 − θ x^β) for each unit of distance. That is
# concave, so it is the least of its tangents. The tangent at x is a link type with
#     alpha = 1 − θ (1 + β) x^β   and   cost_per_distance = θ β x^(1 + β).
# We take those at x = 0.01, 0.025, 0.05, 0.09, 0.14 and 0.21. `flow_discount_profit` then costs each
# network, with its routes, on the curve itself.
title: Networks optimised for flow-dependent discounts, against those of Table 3.2
model: profit
instance: cab25
normalize: true  # flows sum to one
link_cost: 10%  # of the hub cost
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
    revenue: &revenue [2000, 1500, 1000]
    hub_cost: &hub_cost [50, 100, 150]
    allocation: &allocation [multiple, single]
  - curve:
      second: {discount_theta: 0.75, discount_beta: 0.2}
    design:
      constant: {alpha: 0.4}
      optimised:
        alpha: 1
        link_types:
          - {alpha: 0.64170, cost_per_distance: 0.000597}
          - {alpha: 0.56964, cost_per_distance: 0.001793}
          - {alpha: 0.50565, cost_per_distance: 0.004120}
          - {alpha: 0.44398, cost_per_distance: 0.008340}
          - {alpha: 0.39261, cost_per_distance: 0.014172}
          - {alpha: 0.34130, cost_per_distance: 0.023054}
    revenue: *revenue
    hub_cost: *hub_cost
    allocation: *allocation

table:
  sections: {by: curve}
  rows:
    - {by: revenue, header: Revenue}
    - {by: hub_cost, header: Hub cost}
    - {by: allocation, header: Allocation}
  labels:
    curve: {first: "θ = 0.9, β = 0.1, against α = 0.2", second: "θ = 0.75, β = 0.2, against α = 0.4"}
  columns:
    - header: Table 3.2's network
      where: {design: constant}
      columns:
        - {value: hubs, header: Hubs}
        - {value: links, header: Links}
        - {value: objective, header: Profit, format: ",.1f"}
        - {value: flow_discount_profit, header: On the curve, format: ",.1f"}
        - value: flow_discount_profit
          header: Against optimised (%)
          relative_to: {design: optimised, alpha: any, link_types: any}
          format: .2f
    - header: Optimised for the curve
      where: {design: optimised}
      columns:
        - {value: hubs, header: Hubs}
        - {value: links, header: Links}
        - {value: objective, header: Profit, format: ",.1f"}
        - {value: flow_discount_profit, header: On the curve, format: ",.1f"}
  note: The optimised profit is on the curve's six tangents, which cost a little more than the curve.
