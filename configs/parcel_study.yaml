# The study of the planners' tutorial. Paths are relative to this file.
title: Our parcel network until 2030
units: {money: EUR, flow: parcels, distance: km, time: h}
model: fixed-cost
instance: ../instances/example.xlsx
alpha: 0.7
link_cost: 100000
capacity: instance

speed: 70
handling_time: 1h
max_time: 22h

collection: 0    # between a city and its hub, the trucks are the whole cost
distribution: 0
round_trips: true
vehicles:
  - {name: truck, capacity: 1000, cost_per_distance: 850, legs: [access]}

scenarios:
  - {name: flat, probability: 0.5}
  - {name: east, probability: 0.5, flows: ../instances/example_2030.csv}
