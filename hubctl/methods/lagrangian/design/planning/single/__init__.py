"""Good networks under single allocation, from annealing under the case's own costs and limits.

annealing      the kernel, for given hubs and links
reallocating   what it needs of a plan
descent        the search over hubs
primal         which plans are operated, and with how much care
"""
