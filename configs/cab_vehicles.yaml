# How does a network of Table 3.2 of Taherkhani (2019) change if links run whole vehicles?
# A full vehicle costs what the table's alpha of 0.4 does, so only empty room costs more.
title: Whole vehicles between the hubs of CAB
model: profit
instance: cab25
normalize: true  # flows sum to one
hub_cost: 100    # the medium costs of Table 3.2
link_cost: 10
time_limit: 30
grid:
  revenue: [2000, 1500]
  vehicle:  # its capacity, as a share of all flow
    none: {alpha: 0.4}
    5%: {alpha: 0, vehicles: [{capacity: 0.05, cost_per_distance: 0.02}]}
    15%: {alpha: 0, vehicles: [{capacity: 0.15, cost_per_distance: 0.06}]}
  allocation: [multiple, single]

table:
  rows: [{by: revenue, header: Revenue}, {by: vehicle, header: Vehicle}]
  columns:
    - each: allocation
      header: "{} allocation"
      columns:
        - {value: objective, header: Net profit, format: ",.1f"}
        - {value: hubs, header: Hubs}
        - {value: links, header: Links}
        - {value: served_flow_pct, header: Flow served (%), format: .0f}
        - {value: vehicle_fill_pct, header: Full (%), format: .0f}
