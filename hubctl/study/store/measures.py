"""The names of the columns that results can have, so that a config's are checked before solving."""

import re

from hubctl.models import NAMES, find_model
from hubctl.solving.result import OUTCOME_COLUMNS, column_of

# What the verifiers and the methods report. A new measure belongs here too.
_MEASURES = """
    access_edges access_edges_max air_links bridge_edges ground_links hub_count hub_edges
    hub_edges_max links typed_links

    investment total_access_edge_cost total_direct_cost total_handling_cost total_hub_cost
    total_hub_edge_cost total_link_cost total_revenue total_served_node_cost total_transport_cost
    cost_increase_pct flow_discount_loss_pct flow_discount_profit

    beta_used direct_flow_pct direct_pairs_pct greatest_hub_load_pct greatest_link_flow link_flows
    longest_journey longest_time served_class_mean_pct served_flow_pct served_nodes served_pairs
    served_pairs_pct transit_flow_pct

    avg_profit best_profit_used ci95_high ci95_high_pct ci95_low ci95_low_pct ci99_high
    ci99_high_pct ci99_low ci99_low_pct evaluation_variance lower_estimate mean_value_hubs
    replication_variance saa_gap saa_gap_pct saa_gap_std saa_gap_std_pct upper_estimate vss vss_pct
    vss_std

    maxmin_best_pct maxmin_hubs maxmin_profit nominal_best_pct nominal_hubs nominal_profit
    regret_best_pct regret_hubs regret_profit

    avg_iterations branch_nodes gap_scale hub_nodes hub_sets hubs_eliminated_pct iterations
    link_nodes lp_gap_pct networks_solved rounds
"""
_OF_A_CLASS = re.compile(r"served_class\d+_pct")


def possible_columns() -> set[str]:
    """Of any model, since an override may change the model and keep the table."""
    settings = (key for name in NAMES for key in find_model(name).settings.model_fields)
    record = ("estimate", "message", "number", "case")
    return {*map(column_of, settings), *OUTCOME_COLUMNS, *record, *_MEASURES.split()}


def is_among(name: str, columns: set[str]) -> bool:
    """Also under the names that results.csv gives a level, a displaced measure or a class."""
    plain = name.removesuffix("_result").removesuffix("_level")
    return name in columns or plain in columns or _OF_A_CLASS.fullmatch(plain) is not None
