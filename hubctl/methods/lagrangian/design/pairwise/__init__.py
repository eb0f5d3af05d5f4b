"""The relaxation with multipliers for each pair, which serves every case.

graph, routes, deadlines    a node's legs, and shortest paths over them
subproblem                  the pairs' part of a bound; exactness rests on it and the three above
relaxation, ascent, usage   the multipliers, and how they move
load_prices                 the prices of the load limits
light_pairs, warm_up        shortcuts for large networks
batches                     the pairs, shared out among threads
"""
