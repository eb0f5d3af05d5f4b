"""The Lagrangian method for `profit`, `median` and `fixed-cost`.

presolve, root, domain          the problem, its resources and rows, and the networks of one node
graph, routes, deadlines        a node's legs, and shortest paths over them
subproblem, dual, flows         the bounds: all that exactness rests on, with the six above
relaxation, ascent, capacities  the multipliers, and how they move
light_pairs, submip, grouped/   shortcuts for large networks, small hub sets, and single allocation
hub_set, costing, primal/       what a network earns, and the search for good ones
"""
