base: ../../../configs
model: regret
instance: ap{nodes}{type}
revenue: [110, 90, 70]
shares: [0.2, 0.3, 0.5]
hub_cost_scale: 0.5
collection: 2
distribution: 3
revenue_scenarios: random
grid:
  nodes: [10, 20, 25, 40, 50]
  type: [LL, LT, TL, TT]
  revenue_floor: [0.75, 0.5]
title: The min-max regret model with the AP dataset, on our own thin margins
table:
  rows:
  - {by: nodes, header: Nodes}
  - {by: type, header: Type}
  columns:
  - each: revenue_floor
    header: Revenues from {} of nominal
    columns:
    - {value: objective, header: Regret, format: ',.0f'}
    - {value: avg_profit, header: Average profit, format: ',.0f'}
    - {value: avg_iterations, header: Average iterations, format: .2f}
    - {value: seconds, header: Time (s), format: .1f}
    - {value: hubs, header: Open hubs}
  note: After the first replication, best profits are approximated; an exact subsample
    corrects the regret.
