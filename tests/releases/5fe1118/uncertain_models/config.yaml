base: ../..
instance: cab5
normalize: true
alpha: 0.4
shares: [0.3, 0.7]
revenue: [1500, 900]
hub_cost: 60
capacity: 0.4
grid:
  question:
    capacity: {model: capacity}
    sampled: {model: stochastic, samples: 3, replications: 3, evaluation: 10, gap: 0.05}
    certain: {model: stochastic, nu: 0}
    maxmin: {model: maxmin, phi: 0.5, budget: 3, samples: 3, replications: 3, evaluation: 10}
    regret:
      model: regret
      revenue_scenarios:
      - [1500, 900]
      - 700
      samples: 1
      replications: 3
      evaluation: 10
      nu: 1
    exact regret:
      model: regret
      revenue_scenarios:
      - [1500, 900]
      - 700
      nu: 0
    comparison: {model: comparison, phi: 0.5, budget: 3, samples: 2, revenue_scenario_count: 2}
title: The capacity and uncertain models, as format 1 stored them
table:
  rows:
  - {by: question, header: Question}
  columns:
  - {value: objective, header: Objective, format: .3f}
  - {value: hubs, header: Hubs}
