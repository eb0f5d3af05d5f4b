base: ../../../configs
model: comparison
revenue: [110, 90, 70]
shares: [0.2, 0.3, 0.5]
hub_cost_scale: 0.5
collection: 2
distribution: 3
grid:
  instance: [ap20LL, ap25LT, ap40TL, ap50LL]
  phi: [0.2, 0.4, 0.6, 0.8, 1]
  budget: [25%, 50%]
title: The nominal, max-min and regret solutions under random revenues, on our own
  thin margins
table:
  rows:
  - {by: instance, header: Instance}
  - {by: phi, header: φ}
  columns:
  - each: budget
    header: γ = {}
    columns:
    - header: Expected profit
      columns:
      - {value: nominal_profit, header: Nominal, format: ',.0f'}
      - {value: maxmin_profit, header: Max-min, format: ',.0f'}
      - {value: regret_profit, header: Regret, format: ',.0f'}
    - header: How often best (%)
      columns:
      - {value: nominal_best_pct, header: Nominal, format: .1f}
      - {value: maxmin_best_pct, header: Max-min, format: .1f}
      - {value: regret_best_pct, header: Regret, format: .1f}
  average: true
  note: Estimates from one sample of 50 demand scenarios and 1,000 draws of the revenues.
