"""The primal heuristic: good designs without the list of all routes. No proof depends on it.

neighbourhood   the designs that the search over hubs tries
access          each node's access edges, and so the served nodes
routed_design   the pairs that a design serves, and what it earns
capacities      the shares that fit the nodes' capacities, and the levels for them
"""
