# The study of the planners' tutorial. Paths are relative to this file.
title: Our parcel network until 2030
units: {money: EUR, flow: parcels, distance: km, time: h}
model: fixed-cost
instance: ../instances/example.xlsx
candidates: [Berlin, München, Köln, Frankfurt, Wien, Praha, Warszawa, Paris]
capacity: instance

speed: 70
handling_time: 1h
max_time: 22h
route_hubs: 2    # no parcel is sorted more than twice

rate: 0          # nothing is paid per parcel or per link: the vehicles are the whole cost of transport
alpha: 1
link_cost: 0
round_trips: true
vehicles:
  - {name: truck, capacity: 600, cost_per_distance: 700, legs: [access]}
  - {name: trailer, capacity: 1500, cost_per_distance: 850, legs: [links]}

scenarios:
  - {name: flat, probability: 0.5}
  - {name: east, probability: 0.5, flows: ../instances/example_2030.csv}
