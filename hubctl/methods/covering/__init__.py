"""The search for `covering`, `three-stop` and `center`.

search        tightens the budget or beta, until no network is left
networks      the tree over the sets of hubs
link_search   the tree over the links of one set of hubs
reach         whether given hubs and links can serve every node in time
cost_bounds   what links and further hubs must cost
journeys      a MILP for the cases in which links cost most
"""
