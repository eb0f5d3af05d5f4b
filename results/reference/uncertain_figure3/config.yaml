base: ../../../configs
model: maxmin
revenue: random
collection: 2
distribution: 3
phi: 0.5
grid:
  instance: [ap20TL, ap25LT]
  budget: [0%, 5%, 10%, 15%, 20%, 25%, 30%, 35%, 40%, 45%, 50%, 55%, 60%, 65%, 70%,
    75%, 80%, 85%, 90%, 95%, 100%]
title: The effect of the uncertainty budget
table:
  rows:
  - {by: budget, header: Budget}
  columns:
  - each: instance
    columns:
    - {value: objective, header: Profit, format: ',.0f'}
    - value: objective
      header: Change (%)
      format: .2f
      relative_to: {budget: 0%}
figures:
- {name: budget, x: budget, panels: instance, decrease: true}
