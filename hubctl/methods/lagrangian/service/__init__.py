"""The Lagrangian method for the models of Alibeyg et al. Its resources are called options.

groups, commitment                     the designs, and the share to be served
routes, listing                        each pair's routes as flat lists, and how they are made
pricing                                what a route costs at the multipliers
dual, routing, submip                  the bound and the leaves: all that exactness rests on
relaxation, ascent, capacity_prices    the multipliers, and how they move
family, solve                          what the algorithm is given, and its call
primal/, heuristic_alone               local search before any bound
"""
