# Figure 5.4 of Taherkhani (2019); draw its maps with `hubctl plot`.
title: Hub networks of the three uncertain models on 20LL
instance: ap20LL
revenue: random  # the thesis's recipe, seeded
collection: 2  # the thesis's factors, the reverse of the files'
distribution: 3
grid:
  criterion:
    nominal: {model: stochastic}
    max-min: {model: maxmin, phi: 0.6, budget: 50%}
    regret: {model: regret, phi: 0.6, budget: 50%, revenue_scenarios: intervals,
             revenue_scenario_count: 10}
