base: ../../../../configs
grid:
  printed_hubs:
    a35c6464752451e4:
      model: profit
      instance: cab25
      normalize: true
      revenue: 2000
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.6
      allocation: multiple
      open_hubs: [4, 7, 12, 14, 17]
      closed_hubs: others
    30dc01a8f2c8ba77:
      model: profit
      instance: cab25
      normalize: true
      revenue: 2000
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.6
      allocation: single
      open_hubs: [4, 12, 17]
      closed_hubs: others
    e7835492a5c83625:
      model: profit
      instance: cab25
      normalize: true
      revenue: 2000
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.8
      allocation: single
      open_hubs: [4, 12, 18]
      closed_hubs: others
    df46b17c250fc296:
      model: profit
      instance: cab25
      normalize: true
      revenue: 2000
      hub_cost: 100
      link_cost: 10
      direct_cost: 2
      alpha: 0.6
      allocation: single
      open_hubs: [4, 12, 18]
      closed_hubs: others
    d5754803bf5221a9:
      model: profit
      instance: cab25
      normalize: true
      revenue: 2000
      hub_cost: 150
      link_cost: 15
      direct_cost: 3
      alpha: 0.4
      allocation: single
      open_hubs: [4, 12, 17]
      closed_hubs: others
    295b481259422be1:
      model: profit
      instance: cab25
      normalize: true
      revenue: 1500
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.4
      allocation: multiple
      open_hubs: [4, 7, 12, 14, 17]
      closed_hubs: others
    dccf7055b1be6743:
      model: profit
      instance: cab25
      normalize: true
      revenue: 1500
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.4
      allocation: single
      open_hubs: [4, 7, 12, 14, 17]
      closed_hubs: others
    cee7d32e217c2ae3:
      model: profit
      instance: cab25
      normalize: true
      revenue: 1500
      hub_cost: 50
      link_cost: 5
      direct_cost: 1
      alpha: 0.8
      allocation: multiple
      open_hubs: [4, 12, 17]
      closed_hubs: others
