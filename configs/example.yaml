# The tutorial's config, and a template for your own. Paths are relative to this file.
title: Hubs for a parcel network
model: profit
instance: ../instances/example.xlsx
alpha: 0.4
link_cost: 100000
grid:
  revenue: [700, 900, 1100]
  allocation: [multiple, single]

table:
  rows: [{by: revenue, header: Revenue per unit, format: ",.0f"}]
  columns:
    - each: allocation
      header: "{} allocation"
      columns:
        - {value: objective, header: Profit, format: ",.0f"}
        - {value: served_flow_pct, header: Flow served (%), format: .1f}
        - {value: hubs, header: Hubs}
