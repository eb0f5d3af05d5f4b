"""Which amounts of money count."""

from typing import NamedTuple


class Objective(NamedTuple):
    """Transport, handling and the fixed costs of links always count."""

    counts_revenue: bool  # then it is a profit, and a pair may be turned away
    counts_hub_costs: bool


PROFIT = Objective(counts_revenue=True, counts_hub_costs=True)
COST_WITHOUT_HUBS = Objective(counts_revenue=False, counts_hub_costs=False)
TOTAL_COST = Objective(counts_revenue=False, counts_hub_costs=True)
