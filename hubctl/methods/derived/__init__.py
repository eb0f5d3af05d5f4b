"""Settings that come from the optimum of a simpler problem."""
