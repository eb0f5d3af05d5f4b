"""The Lagrangian method for `profit`, `median` and `fixed-cost`. Start reading at `family`.

presolve/     from the problem's parts to dense arrays, and the reductions that those parts grant
tree/         the networks of one node: resources, rows and their propagation
pairwise/     the relaxation with multipliers for each pair
grouped/      a cheaper one, for single allocation with all links
evaluation/   what a given network earns, and whether it keeps the rules
primal/       the search for good networks; no proof depends on it
submip        small sets of hubs that are finished as a MILP
ranking       the best few hub sets, from one tree
"""
