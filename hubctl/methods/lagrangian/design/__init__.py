"""The Lagrangian method for `profit`, `median` and `fixed-cost`.

presolve, domain, program    the problem, the networks of one node, and their graph, costs and rows
routes, subproblem, dual     shortest paths and the bound: all that exactness rests on, with `flows`
relaxation, ascent, usage    the multipliers, and how they move
heuristic, hub_set, ...      good networks
"""
