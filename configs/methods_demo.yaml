# A heuristic of one's own against hubctl's. To try yours, put it in place of interchange.py.
title: Three methods for the p-hub median problem on the CAB dataset
model: median
instance: cab25
normalize: true
time_limit: 60
grid:
  size: [{p: 2, q: 1}, {p: 3, q: 3}, {p: 4, q: 6}, {p: 5, q: 10}]  # all hubs are linked
  alpha: [0.2, 0.4, 0.6, 0.8]
  method: {interchange: "interchange.py:search", heuristic: heuristic, auto: auto}

table:
  label: tab:methods
  rows: [{by: method_level, header: Method}]
  columns:
    - {aggregate: at_best, header: Best found, pattern: "{}/{}"}
    - {aggregate: solved, header: Proven, pattern: "{}/{}"}
    - header: Gap to the best (%)
      columns:
        - {value: gap_to_best_pct, header: Mean, format: .2f}
        - {value: gap_to_best_pct, header: Worst, format: .2f, aggregate: worst}
        - {value: gap_to_best_pct, header: Deviation, format: .2f, aggregate: deviation}
    - header: Mean time (s)
      columns:
        - {value: seconds_to_best, header: To its best, format: .3f}
        - {value: seconds, header: In all, format: .3f}
