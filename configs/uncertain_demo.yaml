# The three uncertain models on bundled data, with small samples. It needs no download.
title: Uncertain demand and revenue on CAB 10
instance: cab10
normalize: true
alpha: 0.4
hub_cost: 60
capacity: 0.35
shares: [0.3, 0.7]
revenue: [2000, 1200]
samples: 20
replications: 10
evaluation: 1000
grid:
  criterion:
    expected profit: {model: stochastic}
    worst-case profit: {model: maxmin, deviation: 0.3, budget: 15%}
    regret: {model: regret, revenue_scenarios: [[2000, 1200], [1500, 1100], [2400, 700]]}
  nu: [0.3, 1]

table:
  rows: [{by: criterion, header: Criterion}, {by: nu, header: ν}]
  columns:
    - {value: objective, header: Value, format: ",.1f"}
    - {value: hubs, header: Open hubs}
    - {value: [ci95_low, ci95_high], header: 95% interval for the gap, format: .1f, pattern: "({}, {})"}
    - {value: vss, header: Value of the stochastic solution, format: .1f}
