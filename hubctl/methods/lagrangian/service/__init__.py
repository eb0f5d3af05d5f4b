"""The Lagrangian method for the models of Alibeyg et al. Its resources are called options.

groups, routes, commitment             the designs, the listed routes, and the share to be served
dual, routing, submip                  the bound and the leaves: all that exactness rests on
relaxation, ascent, capacity_prices    the multipliers, and how they move
primal/, heuristic_alone               local search before any bound
"""
