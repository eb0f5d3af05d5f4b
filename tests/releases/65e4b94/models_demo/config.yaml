base: ../..
instance: cab10
normalize: true
alpha: 0.4
hub_cost: 60
grid:
  question:
    profit: {model: profit, revenue: 1100, link_cost: 6}
    capacity: {model: capacity, revenue: 1100, capacity: 0.3}
    po1: {model: po1, revenue: 1100, link_cost: 12, access_cost: 3}
    po2: {model: po2, revenue: 1100, link_cost: 12, access_cost: 3}
    so1: {model: so1, revenue: 1100, link_cost: 12, access_cost: 3, beta: 95%}
    so2: {model: so2, revenue: 1100, link_cost: 12, access_cost: 3, beta: 95%}
    pom1: {model: pom1, revenue: 1100, link_cost: 12, access_cost: 3}
    pom2:
      model: pom2
      revenue: 1100
      link_cost: 12
      access_cost: 3
      levels: 2
      capacity: 1
      capacity_levels: 2
      candidates: [3, 4, 6, 7, 9]
    median: {model: median, p: 4, q: 3}
    fixed-cost: {model: fixed-cost, link_cost: 12}
    covering: {model: covering, beta: 1300, link_cost: 12}
    three-stop: {model: three-stop, beta: 1300, link_cost: 12}
    center: {model: center, p: 4, q: 3}
    multimodal: {model: multimodal, p: 3, q: 1, link_cost: 12, speed: 50, air_speed: 500,
      air_cost_scale: 3, beta: 1700}
title: The models side by side on CAB 10
