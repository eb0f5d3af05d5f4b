"""The Lagrangian method for one sample of `capacity` or the uncertain models.

aggregation, subproblem      the demand and its thresholds: all that exactness rests on
relaxation, ascent, lists    the multipliers, and how they move
warm_start, heuristic        first multipliers, and good hub sets from the LP
trials, heuristic_alone      local search before any bound
"""
