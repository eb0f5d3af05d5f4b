"""Multiple allocation: each node chooses a hub for its flow to each group, and from each.

choices   the kernels for those choices, and for the multipliers that pay for the hubs
"""
