"""Single allocation, a quadratic assignment: each node chooses one hub for all its flow.

customers           the nodes that still have to choose
choices, location   their choices, and the multipliers that pay for the hubs
"""
