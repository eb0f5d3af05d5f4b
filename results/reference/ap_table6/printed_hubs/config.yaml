base: ../../../../configs
grid:
  printed_hubs:
    b4194e45ecc25475:
      model: profit
      instance: ap40L
      collection: 1
      distribution: 1
      alpha: 0.75
      hub_cost_scale: 0.1
      link_cost: 10%
      direct_cost: 20%
      revenue: 50
      allocation: single
      open_hubs: [11, 12, 22, 28]
      closed_hubs: others
    90e65aaa69a1c512:
      model: profit
      instance: ap40T
      collection: 1
      distribution: 1
      alpha: 0.75
      hub_cost_scale: 0.1
      link_cost: 10%
      direct_cost: 20%
      revenue: 50
      allocation: multiple
      open_hubs: [11, 14, 29]
      closed_hubs: others
    cd653018416e201d:
      model: profit
      instance: ap40T
      collection: 1
      distribution: 1
      alpha: 0.75
      hub_cost_scale: 0.1
      link_cost: 10%
      direct_cost: 20%
      revenue: 50
      allocation: single
      open_hubs: [11, 14, 29]
      closed_hubs: others
    ddf1c7df0349c4e0:
      model: profit
      instance: ap40L
      collection: 1
      distribution: 1
      alpha: 0.75
      hub_cost_scale: 0.1
      link_cost: 10%
      direct_cost: 20%
      revenue: 30
      allocation: multiple
      open_hubs: [12, 22, 26, 28]
      closed_hubs: others
    75f2072282b438b8:
      model: profit
      instance: ap40L
      collection: 1
      distribution: 1
      alpha: 0.75
      hub_cost_scale: 0.1
      link_cost: 10%
      direct_cost: 20%
      revenue: 30
      allocation: single
      open_hubs: [11, 22, 28]
      closed_hubs: others
