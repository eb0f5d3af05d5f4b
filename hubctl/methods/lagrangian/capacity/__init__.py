"""The Lagrangian method for one sample of `capacity` or the uncertain models.

family                           the search, as the general algorithm sees it
aggregation, subproblem          the demand and its thresholds: all that exactness rests on
relaxation, ascent, lists        the multipliers, and how they move
warm_start                       the first multipliers
neighbourhood, heuristic         local search, alone and from the LP's hubs
heuristic_alone                  `method: heuristic`
"""
