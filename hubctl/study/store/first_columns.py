"""The columns of results.csv that each model had in the first release. Never add to these.

A config is free to name its axes, so any later column may meet an older axis of its name. The axis
then keeps the column. Only the names here were taken before any config was written.
"""

_SETTINGS = """
    model instance method solver time_limit memory_limit gap threads seed normalize alpha collection
    distribution hub_cost hub_cost_scale candidates open_hubs closed_hubs encoding decimal
    first_matrix
"""
_CLASSES = "revenue revenue_ranges revenue_scale shares capacity capacity_scale"
_SAMPLED = f"{_CLASSES} nu samples reuse_cuts replications evaluation"
_SERVICE = "revenue revenue_range served_cost link_cost access_cost lp_gap"
_LEVELS = f"{_SERVICE} levels level_demand level_price"
_COVERING = "times speed allocation inequalities beta beta_hubs beta_scale link_cost"
_OWN_SETTINGS = {
    "profit": """
        revenue link_cost direct_cost allocation direct route_hubs capacity strengthen lp_gap
        discount_theta discount_beta
    """,
    "capacity": f"{_CLASSES} p_q n_q",
    "stochastic": _SAMPLED,
    "maxmin": f"{_SAMPLED} phi deviation budget",
    "regret": f"""
        {_SAMPLED} phi deviation budget revenue_scenarios revenue_scenario_count revenue_floor
        best_profit
    """,
    "comparison": f"""
        {_CLASSES} nu samples reuse_cuts phi deviation budget revenue_scenario_count revenue_draws
    """,
    "po1": _SERVICE,
    "po2": _SERVICE,
    "so1": f"{_SERVICE} beta beta_scale",
    "so2": f"{_SERVICE} beta beta_scale",
    "pom1": _LEVELS,
    "pom2": f"{_LEVELS} capacity capacity_levels level_capacity level_cost served_capacity",
    "median": "p q allocation cost_increase",
    "fixed-cost": "link_cost allocation",
    "covering": _COVERING,
    "three-stop": _COVERING,
    "center": "times speed allocation inequalities p q",
    "multimodal": """
        times speed p q beta beta_express express link_cost allocation alpha_air alpha_time
        air_cost_scale air_times air_speed air_handling
    """,
}

_OUTCOME = "status objective bound gap hubs seconds estimate message gap_scale"
_COSTS = "total_transport_cost total_hub_cost"
_SERVED = "hub_count served_flow_pct served_class_mean_pct iterations"
_OWN_MEASURES = {
    "profit": f"""
        {_COSTS} total_revenue total_link_cost total_direct_cost links served_pairs served_pairs_pct
        served_flow_pct direct_pairs_pct direct_flow_pct link_flows flow_discount_profit hub_nodes
        hub_sets link_nodes lp_gap_pct
    """,
    "capacity": f"{_COSTS} {_SERVED} total_revenue hubs_eliminated_pct",
    "stochastic maxmin regret": f"""
        {_SERVED} upper_estimate lower_estimate replication_variance evaluation_variance saa_gap
        saa_gap_std ci95_low ci95_high ci99_low ci99_high saa_gap_pct saa_gap_std_pct ci95_low_pct
        ci95_high_pct ci99_low_pct ci99_high_pct avg_iterations
    """,
    "stochastic": "vss vss_pct vss_std mean_value_hubs",
    "regret": "avg_profit best_profit_used",
    "comparison": """
        nominal_profit nominal_best_pct nominal_hubs maxmin_profit maxmin_best_pct maxmin_hubs
        regret_profit regret_best_pct regret_hubs
    """,
    "po1 po2 so1 so2 pom1 pom2": f"""
        {_COSTS} hub_count served_nodes hub_edges access_edges bridge_edges hub_edges_max
        access_edges_max served_pairs_pct served_flow_pct total_revenue total_served_node_cost
        total_hub_edge_cost total_access_edge_cost beta_used branch_nodes lp_gap_pct
    """,
    "median fixed-cost": f"""
        {_COSTS} hub_count links total_link_cost hub_nodes hub_sets link_nodes cost_increase_pct
    """,
    "covering three-stop center": "hub_count links hub_nodes",
    "covering three-stop": "beta_used longest_journey total_hub_cost total_link_cost",
    "multimodal": f"{_COSTS} air_links ground_links total_link_cost networks_solved",
}


def first_settings(*models: str) -> set[str]:
    """Of these models, or of any."""
    own = (_OWN_SETTINGS.get(model, "") for model in models or _OWN_SETTINGS)
    return set(" ".join([_SETTINGS, *own]).split())


def first_measures(model: str) -> set[str]:
    own = (names for models, names in _OWN_MEASURES.items() if model in models.split())
    return set(" ".join([_OUTCOME, *own]).split())
