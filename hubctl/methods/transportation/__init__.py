"""What given hubs earn under capacities: a transportation problem, the thesis's Phase I."""
