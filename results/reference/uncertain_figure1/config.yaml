base: ../../../configs
model: stochastic
instance: ap10LL
revenue: random
collection: 2
distribution: 3
grid:
  samples: [50, 100, 500, 1000]
  replications: [10, 20, 40, 60, 80]
title: Convergence of sample average approximation on 10LL
table:
  rows:
  - {by: samples, header: Samples}
  - {by: replications, header: Replications}
  columns:
  - {value: saa_gap_pct, header: Estimated gap (%), format: .3f}
  - {value: saa_gap_std_pct, header: Its standard deviation (%), format: .3f}
  - {value: seconds, header: Time (s), format: .1f}
figures:
- name: sampling
  x: replications
  y: [saa_gap_pct, saa_gap_std_pct, seconds]
  lines: samples
  labels: {saa_gap_pct: Estimated gap (%), saa_gap_std_pct: Standard deviation of
      the gap (%)}
