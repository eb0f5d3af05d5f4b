"""Which settings of an infeasible case conflict, and what value would work."""
