base: ../../../configs
model: three-stop
instance: cab25
hub_cost: 100
beta: center
grid:
  alpha: [0.2, 0.4, 0.6, 0.8]
  beta_hubs: [4, 3, 2]
  link_cost: [1, 100]
title: The three-stop hub covering problem with the CAB dataset
table:
  rows:
  - {by: alpha, header: α}
  - {by: beta_hubs, header: Hubs that set β}
  - {by: link_cost, header: Link cost}
  columns:
  - {value: beta_used, header: β, format: ',.1f'}
  - {value: seconds, header: Time (s), format: .2f}
  - {value: objective, header: Cost, format: ',.1f'}
  - {value: hubs, header: Hub locations}
  - {value: links, header: Hub links}
published: {table: alumur2009/table_3_4, judge: beta_used, tolerance: 5, note: 'The
    table prints no costs, so only the bounds are judged. The thesis used whole miles
    from another distance table.'}
