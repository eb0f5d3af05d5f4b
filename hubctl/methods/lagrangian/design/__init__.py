"""The Lagrangian method for `profit`, `median` and `fixed-cost`. Start reading at `family`.

presolve/     from the problem's parts to dense arrays, and the reductions that those parts grant
tree/         the networks of one node: resources, rows and their propagation
pairwise/     the relaxation with multipliers for each pair
grouped/      a cheaper one, where all pairs are served and all links exist
evaluation/   what a given network earns, and whether it keeps the rules
primal/       the search for good networks; no proof depends on it
enumeration/  networks tried one by one, for single allocation under load limits
restricted    a MILP on a few hubs, above the incumbent
submip        small sets of hubs that are finished so
hub_tree      a tree that branches on hubs alone
ranking       the best few hub sets, from such a tree
planning/     vehicles, sizes, scenarios and prices, from a relaxation and such a tree
"""
