"""Lagrangian relaxation with branch and bound. Start reading at `algorithm`.

algorithm   the method, for any family of models
family      what a family gives it
cooling     the temperature, and when to branch
branching   which variable to branch on
projection  the shifts that make the multipliers add up to the resources' costs
design/     profit, median and fixed-cost: shortest paths over hubs and links
capacity/   capacity and the uncertain models: routes of one or two hubs
service/    po1 to pom2: listed routes
"""
