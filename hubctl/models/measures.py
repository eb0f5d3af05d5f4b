"""The measures that results report beside their objective, each with its kind of value.

A config's tables are checked against this catalogue before anything is solved, and a stored value
is verified to the tolerance of its kind. A verifier or a method that reports a new measure declares
it here.
"""

import re
from enum import Enum, auto


class Kind(Enum):
    """What the value of a measure is."""

    COUNT = auto()
    AMOUNT = auto()  # of money, flow or time; also a mean or a variance
    PERCENT = auto()
    PERCENT_OF_DEMAND = auto()  # of the pairs or of the flow
    CONFIDENCE_LIMIT = auto()
    CONFIDENCE_LIMIT_PERCENT = auto()
    HUBS = auto()  # node numbers, with spaces between them
    TEXT = auto()

    @property
    def is_percent(self) -> bool:
        return self in (Kind.PERCENT, Kind.PERCENT_OF_DEMAND, Kind.CONFIDENCE_LIMIT_PERCENT)

    def tolerances(self, money_at_stake: float) -> tuple[float, float]:
        """The relative and the absolute difference up to which two values count as the same."""
        size = 100 if self.is_percent else money_at_stake
        if self in (Kind.CONFIDENCE_LIMIT, Kind.CONFIDENCE_LIMIT_PERCENT):
            # These use Student's quantiles, on which SciPy's versions agree to eight digits.
            return 1e-7, 1e-9 * size
        return 1e-9, 1e-14 * size


_OF_THE_NETWORK = {
    "access_edges": Kind.COUNT,
    "access_edges_max": Kind.COUNT,
    "air_links": Kind.COUNT,
    "bridge_edges": Kind.COUNT,
    "chosen_sizes": Kind.TEXT,
    "ground_links": Kind.COUNT,
    "hub_count": Kind.COUNT,
    "hub_edges": Kind.COUNT,
    "hub_edges_max": Kind.COUNT,
    "hubs_closed": Kind.COUNT,
    "hubs_opened": Kind.COUNT,
    "links": Kind.COUNT,
    "typed_links": Kind.COUNT,
    "vehicle_count": Kind.COUNT,
}
_OF_MONEY = {
    "cost_increase_pct": Kind.PERCENT,
    "flow_discount_loss_pct": Kind.PERCENT,
    "flow_discount_profit": Kind.AMOUNT,
    "investment": Kind.AMOUNT,
    "total_access_edge_cost": Kind.AMOUNT,
    "total_closing_cost": Kind.AMOUNT,
    "total_cost": Kind.AMOUNT,
    "total_direct_cost": Kind.AMOUNT,
    "total_handling_cost": Kind.AMOUNT,
    "total_hub_cost": Kind.AMOUNT,
    "total_hub_edge_cost": Kind.AMOUNT,
    "total_hub_size_cost": Kind.AMOUNT,
    "total_late_flow_cost": Kind.AMOUNT,
    "total_link_cost": Kind.AMOUNT,
    "total_opening_cost": Kind.AMOUNT,
    "total_profit": Kind.AMOUNT,
    "total_revenue": Kind.AMOUNT,
    "total_served_node_cost": Kind.AMOUNT,
    "total_transport_cost": Kind.AMOUNT,
    "total_unserved_flow_cost": Kind.AMOUNT,
    "total_vehicle_cost": Kind.AMOUNT,
}
_OF_SERVICE = {
    "beta_used": Kind.AMOUNT,
    "direct_flow_pct": Kind.PERCENT_OF_DEMAND,
    "direct_pairs_pct": Kind.PERCENT_OF_DEMAND,
    "greatest_hub_load_pct": Kind.PERCENT,
    "greatest_link_flow": Kind.AMOUNT,
    "link_flows": Kind.TEXT,
    "longest_journey": Kind.AMOUNT,
    "longest_time": Kind.AMOUNT,
    "on_time_pct": Kind.PERCENT_OF_DEMAND,
    "served_class_mean_pct": Kind.PERCENT_OF_DEMAND,
    "served_flow_pct": Kind.PERCENT_OF_DEMAND,
    "served_nodes": Kind.COUNT,
    "served_pairs": Kind.COUNT,
    "served_pairs_pct": Kind.PERCENT_OF_DEMAND,
    "transit_flow_pct": Kind.PERCENT_OF_DEMAND,
    "vehicle_fill_pct": Kind.PERCENT,
}
_OF_SAMPLING = {
    "avg_profit": Kind.AMOUNT,
    "best_profit_used": Kind.AMOUNT,
    "ci95_high": Kind.CONFIDENCE_LIMIT,
    "ci95_high_pct": Kind.CONFIDENCE_LIMIT_PERCENT,
    "ci95_low": Kind.CONFIDENCE_LIMIT,
    "ci95_low_pct": Kind.CONFIDENCE_LIMIT_PERCENT,
    "ci99_high": Kind.CONFIDENCE_LIMIT,
    "ci99_high_pct": Kind.CONFIDENCE_LIMIT_PERCENT,
    "ci99_low": Kind.CONFIDENCE_LIMIT,
    "ci99_low_pct": Kind.CONFIDENCE_LIMIT_PERCENT,
    "evaluation_variance": Kind.AMOUNT,
    "lower_estimate": Kind.AMOUNT,
    "mean_value_hubs": Kind.HUBS,
    "replication_variance": Kind.AMOUNT,
    "saa_gap": Kind.AMOUNT,
    "saa_gap_pct": Kind.PERCENT,
    "saa_gap_std": Kind.AMOUNT,
    "saa_gap_std_pct": Kind.PERCENT,
    "upper_estimate": Kind.AMOUNT,
    "vss": Kind.AMOUNT,
    "vss_pct": Kind.PERCENT,
    "vss_std": Kind.AMOUNT,
}
_OF_COMPARED_CRITERIA = {
    "maxmin_best_pct": Kind.PERCENT,
    "maxmin_hubs": Kind.HUBS,
    "maxmin_profit": Kind.AMOUNT,
    "nominal_best_pct": Kind.PERCENT,
    "nominal_hubs": Kind.HUBS,
    "nominal_profit": Kind.AMOUNT,
    "regret_best_pct": Kind.PERCENT,
    "regret_hubs": Kind.HUBS,
    "regret_profit": Kind.AMOUNT,
}
OF_THE_METHOD = {
    "avg_iterations": Kind.AMOUNT,
    "branch_nodes": Kind.COUNT,
    "gap_scale": Kind.AMOUNT,
    "gap_to_best_pct": Kind.PERCENT,
    "hub_nodes": Kind.COUNT,
    "hub_sets": Kind.COUNT,
    "hubs_eliminated_pct": Kind.PERCENT,
    "iterations": Kind.COUNT,
    "link_nodes": Kind.COUNT,
    "lp_gap_pct": Kind.PERCENT,
    "networks_given": Kind.COUNT,
    "networks_solved": Kind.COUNT,
    "networks_violated": Kind.COUNT,
    "rounds": Kind.COUNT,
    "seconds_to_best": Kind.AMOUNT,
}
_AGAINST_THE_BASELINE = {
    "baseline_objective": Kind.AMOUNT,
    "baseline_violations": Kind.TEXT,
    "saving": Kind.AMOUNT,
    "saving_pct": Kind.PERCENT,
}
MEASURES = {
    **_AGAINST_THE_BASELINE,
    **_OF_THE_NETWORK,
    **_OF_MONEY,
    **_OF_SERVICE,
    **_OF_SAMPLING,
    **_OF_COMPARED_CRITERIA,
    **OF_THE_METHOD,
}
# One for each class of demand, price or scenario
_NUMBERED = {
    r"served_class\d+_pct": Kind.PERCENT_OF_DEMAND,
    r"price\d+_pairs_pct": Kind.PERCENT_OF_DEMAND,
    r"scenario\d+_objective": Kind.AMOUNT,
}


def kind_of(measure: str) -> Kind | None:
    """The declared kind of the measure of this name, or None if there is no such measure."""
    for pattern, kind in _NUMBERED.items():
        if re.fullmatch(pattern, measure):
            return kind
    return MEASURES.get(measure)
