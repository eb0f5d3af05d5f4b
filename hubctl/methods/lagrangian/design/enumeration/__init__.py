"""Networks tried one by one, where each node has one hub and its pairs fill hubs or links.

The LP can split nodes between hubs, and so keep flow off the links. Its bound is then weak, and a
tree needs more nodes than Lagrangian bounds can afford. Here a node takes about a microsecond.

enumerator    when to enumerate, and for how long
enumeration   passes over the networks of one node of the tree, at ever lower levels of profit
sweep         one such pass
hub_sets      the hub sets that a Lagrangian bound leaves
networks      a hub set as the arrays that the kernels take
allocations   the depth-first search over the allocations of one hub set
prices        prices on its load limits
quadratic     a sum over the pairs, as a part for each node and a rest that is never negative
"""
