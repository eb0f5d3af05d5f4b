base: ../../../../configs
grid:
  printed_hubs:
    73a51084bbb2bea1:
      model: profit
      instance: ap40L
      collection: 1
      distribution: 1
      alpha: 0.75
      hub_cost_scale: 0.1
      link_cost: 10%
      direct_cost: 20%
      direct: true
      revenue: 50
      allocation: multiple
      open_hubs: [12, 18, 22, 28]
      closed_hubs: others
    0d24feb6c809f9ef:
      model: profit
      instance: ap40L
      collection: 1
      distribution: 1
      alpha: 0.75
      hub_cost_scale: 0.1
      link_cost: 10%
      direct_cost: 20%
      direct: true
      revenue: 50
      allocation: single
      open_hubs: [11, 12, 22, 28]
      closed_hubs: others
    fe70d211aa481db9:
      model: profit
      instance: ap40T
      collection: 1
      distribution: 1
      alpha: 0.75
      hub_cost_scale: 0.1
      link_cost: 10%
      direct_cost: 20%
      direct: true
      revenue: 50
      allocation: single
      open_hubs: [11, 14, 29]
      closed_hubs: others
    9c0068923ecd1d99:
      model: profit
      instance: ap40L
      collection: 1
      distribution: 1
      alpha: 0.75
      hub_cost_scale: 0.1
      link_cost: 10%
      direct_cost: 20%
      direct: true
      revenue: 30
      allocation: single
      open_hubs: [11, 22, 28]
      closed_hubs: others
    dba2e357022cf8f7:
      model: profit
      instance: ap40T
      collection: 1
      distribution: 1
      alpha: 0.75
      hub_cost_scale: 0.1
      link_cost: 10%
      direct_cost: 20%
      direct: true
      revenue: 30
      allocation: multiple
      open_hubs: [19, 22]
      closed_hubs: others
