base: ../../../configs
instance: ap20LL
revenue: random
collection: 2
distribution: 3
grid:
  criterion:
    nominal: {model: stochastic}
    max-min: {model: maxmin, phi: 0.6, budget: 50%}
    regret: {model: regret, phi: 0.6, budget: 50%, revenue_scenarios: intervals, revenue_scenario_count: 10}
title: Hub networks of the three uncertain models on 20LL
