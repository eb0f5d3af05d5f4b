"""The relaxation with multipliers for each pair, which serves every case.

graph, routes, deadlines    a node's legs, and shortest paths over them
subproblem                  the pairs' part of a bound; exactness rests on it and the three above
relaxation, ascent, usage   the multipliers, and how they move
load_prices, gains          the prices of the load limits, and how fast they move
refinement_prices           those of sizes, minimum loads and lateness
open_steps                  the sizes that each hub may still take
light_pairs, warm_up        shortcuts for large networks
batches                     the pairs, shared out among threads
"""
