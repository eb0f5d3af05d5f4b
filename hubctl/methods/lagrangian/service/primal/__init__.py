"""The primal heuristic: good designs without the list of all routes. No proof depends on it.

trials, access   the edges for given hubs, and the served nodes
settling         the pairs that a design serves, and what it earns
"""
