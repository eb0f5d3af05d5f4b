"""The primal heuristic: good networks. No proof depends on it.

heuristic, greedy, rounding           where local search starts, and how long it may go on
hub_search, moves, trials             which hubs it tries, and what each network then earns
estimates, insertion                  what a new hub would save, for many candidates at once
link_search                           the links of given hubs
allocation, assignment, rebalancing   the allocations of a given network
"""
