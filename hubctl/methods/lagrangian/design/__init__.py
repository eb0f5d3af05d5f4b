"""The Lagrangian method for `profit`, `median` and `fixed-cost`.

presolve, root, domain          the problem, its resources and rows, and the networks of one node
graph, routes, deadlines        a node's legs, and shortest paths over them
subproblem, dual, flows         the bounds: all that exactness rests on, with the six above
relaxation, ascent, capacities  the multipliers, and how they move
heuristic, hub_set, ...         good networks
"""
