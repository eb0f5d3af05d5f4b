base: ../../../../configs
grid:
  printed_hubs:
    ed0723257c5a00a8:
      model: profit
      instance: cab25
      normalize: true
      direct: true
      revenue: 2000
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.4
      allocation: multiple
      open_hubs: [4, 7, 12, 14, 17]
      closed_hubs: others
    46778eaabde19961:
      model: profit
      instance: cab25
      normalize: true
      direct: true
      revenue: 2000
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.6
      allocation: multiple
      open_hubs: [4, 7, 12, 25]
      closed_hubs: others
    7ef56ffcd61b5dc3:
      model: profit
      instance: cab25
      normalize: true
      direct: true
      revenue: 2000
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.6
      allocation: single
      open_hubs: [4, 20]
      closed_hubs: others
    238c0f5277d8fb9c:
      model: profit
      instance: cab25
      normalize: true
      direct: true
      revenue: 2000
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.8
      allocation: multiple
      open_hubs: [20, 21]
      closed_hubs: others
    f31e6704fd508900:
      model: profit
      instance: cab25
      normalize: true
      direct: true
      revenue: 2000
      hub_cost: 100
      link_cost: 10
      direct_cost: 2
      alpha: 0.2
      allocation: multiple
      open_hubs: [4, 12, 18, 24]
      closed_hubs: others
    93b68a84e224f4d6:
      model: profit
      instance: cab25
      normalize: true
      direct: true
      revenue: 2000
      hub_cost: 150
      link_cost: 15
      direct_cost: 3
      alpha: 0.2
      allocation: single
      open_hubs: [4, 12]
      closed_hubs: others
    04887bb170be0d3e:
      model: profit
      instance: cab25
      normalize: true
      direct: true
      revenue: 1500
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.4
      allocation: multiple
      open_hubs: [4, 12, 14, 17]
      closed_hubs: others
    941a8a7b871f8c5b:
      model: profit
      instance: cab25
      normalize: true
      direct: true
      revenue: 1500
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.4
      allocation: single
      open_hubs: [4, 12, 14, 17]
      closed_hubs: others
    1c9c626173ea7b15:
      model: profit
      instance: cab25
      normalize: true
      direct: true
      revenue: 1500
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.6
      allocation: multiple
      open_hubs: [4, 18]
      closed_hubs: others
