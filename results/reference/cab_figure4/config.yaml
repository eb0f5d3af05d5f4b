base: ../../../configs
model: profit
instance: cab25
normalize: true
grid:
  revenue: {high: 2000, medium: 1500, low: 1000}
  costs:
    low: {hub_cost: 50, link_cost: 5, direct_cost: 1}
    medium: {hub_cost: 100, link_cost: 10, direct_cost: 2}
    high: {hub_cost: 150, link_cost: 15, direct_cost: 3}
  alpha: [0.2, 0.4, 0.6, 0.8]
  allocation: [multiple, single]
  direct: [false, true]
title: Profit under four models with the CAB dataset
figures:
- name: profit
  x: alpha
  lines: [allocation, direct]
  panels: [revenue_level, costs]
