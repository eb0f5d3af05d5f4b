"""Which amounts of money count."""

from typing import NamedTuple


class Objective(NamedTuple):
    counts_revenue: bool  # then it is maximised
    counts_hub_costs: bool  # a site's own; what options add to a hub's cost always counts
    counts_costs: bool = True
    takes_worst: bool = False  # of the scenarios, and not their mean


PROFIT = Objective(counts_revenue=True, counts_hub_costs=True)
COST_WITHOUT_HUBS = Objective(counts_revenue=False, counts_hub_costs=False)
TOTAL_COST = Objective(counts_revenue=False, counts_hub_costs=True)
