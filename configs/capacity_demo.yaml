# Capacities and two demand classes on bundled data. It needs no download.
title: Sharing hub capacity between two classes on CAB 15
model: capacity
instance: cab15
normalize: true
alpha: 0.4
hub_cost: 60
shares: [0.3, 0.7]
revenue: [2500, 1300]
grid:
  capacity: [0.15, 0.3, 0.6]

table:
  rows: [{by: capacity, header: Capacity}]
  columns:
    - {value: objective, header: Profit, format: ",.2f"}
    - {value: hubs, header: Open hubs}
    - {value: served_class1_pct, header: Class 1 served (%), format: .1f}
    - {value: served_class2_pct, header: Class 2 served (%), format: .1f}
    - {value: iterations, header: Iterations}
