base: ../../../configs
model: capacity
instance: ap{nodes}{type}
revenue: random
collection: 2
distribution: 3
memory_limit: 8
grid:
  nodes: [10, 20, 25, 40, 50, 75, 100, 200]
  type: [LL, LT, TL, TT]
  method:
    milp: {method: milp, time_limit: 30}
    po: {method: po, time_limit: 30}
    bd1: {method: bd1, time_limit: 120}
    bd2: {method: bd2, time_limit: 120}
    auto: {method: auto, time_limit: 600}
title: Benders decompositions and the MILP with the AP dataset
table:
  rows:
  - {by: nodes, header: Nodes}
  - {by: type, header: Type}
  labels:
    method: {milp: MILP, po: PO, bd1: BD1, bd2: BD2, auto: Auto}
  columns:
  - header: Total time (s)
    columns:
    - {each: method, value: seconds, format: .2f}
  - header: Iterations
    where:
      method: [po, bd1, bd2, auto]
    columns:
    - {each: method, value: iterations}
  - header: Hubs eliminated (%)
    where:
      method: [po, bd1, bd2]
    columns:
    - {each: method, value: hubs_eliminated_pct, format: .1f}
  - header: Optimal solution
    columns:
    - {value: objective, header: Profit, format: ',.0f', aggregate: best}
    - {value: hubs, header: Open hubs, aggregate: best}
  note: The limits are 30 s for the MILP and PO, 120 s for BD1 and BD2, 600 s for
    auto, and 8 GB.
published: {table: taherkhani2019/table_4_1, different_instance: true, note: 'The
    thesis drew other revenues, which it did not publish.'}
