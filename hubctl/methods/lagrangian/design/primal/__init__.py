"""The primal heuristic: good networks. No proof depends on it.

heuristic, rounding                   where the search over hubs starts
trials, moves                         the networks that it tries, and what each earns
estimates, nearest_hub                what a new hub would save, for many candidates at once
link_search, likely_links             the links of given hubs
allocation, assignment, rebalancing   the allocations of a given network
repair                                allocations that keep the side rows
"""
