"""What given hubs earn under capacities: a transportation problem, the thesis's Phase I.

transport             the best routing when capacity has a price and no limit
pricing, mixing       the prices, by cutting planes
many_hubs, switches   the prices where dozens of hubs are open
phase_one, priced     one interface to both, and what it returns
plans, solution       the best hub set so far, and how it is stored
surplus               the constant of a cut
"""
