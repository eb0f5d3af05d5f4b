"""The primal heuristic: good networks. No proof depends on it.

heuristic, rounding                   where local search starts, and how long it may go on
link_search                           the links of given hubs
allocation, assignment, rebalancing   the allocations of a given network
"""
