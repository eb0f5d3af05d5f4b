base: ../../../configs
model: center
instance: cab25
grid:
- alpha: [0.2]
  p: [2]
  q: [1]
- alpha: [0.2]
  p: [3]
  q: [2, 3]
- alpha: [0.2]
  p: [4]
  q: [3, 4, 5]
- alpha: [0.2]
  p: [5]
  q: [4, 5]
- alpha: [0.4]
  p: [2]
  q: [1]
- alpha: [0.4]
  p: [3]
  q: [2, 3]
- alpha: [0.4]
  p: [4]
  q: [3, 4]
- alpha: [0.4]
  p: [5]
  q: [4, 5]
- alpha: [0.6]
  p: [2]
  q: [1]
- alpha: [0.6]
  p: [3]
  q: [2, 3]
- alpha: [0.6]
  p: [4]
  q: [3, 4]
- alpha: [0.6]
  p: [5]
  q: [4, 5, 6, 7]
- alpha: [0.8]
  p: [2]
  q: [1]
- alpha: [0.8]
  p: [3]
  q: [2, 3]
- alpha: [0.8]
  p: [4]
  q: [3, 4, 5, 6]
- alpha: [0.8]
  p: [5]
  q: [4, 5, 6]
- alpha: [1]
  p: [2]
  q: [1]
- alpha: [1]
  p: [3]
  q: [2, 3]
- alpha: [1]
  p: [4]
  q: [3, 4, 5, 6]
- alpha: [1]
  p: [5]
  q: [4, 5, 6, 7, 8]
title: The incomplete p-hub center problem with the CAB dataset
table:
  rows:
  - {by: alpha, header: α}
  - p
  - q
  columns:
  - {value: objective, header: β, format: ',.1f'}
  - {value: seconds, header: Time (s), format: .2f}
  - {value: hubs, header: Hub locations}
published: {table: alumur2009/table_5_6, tolerance: 5, note: The thesis used whole
    miles from another distance table.}
