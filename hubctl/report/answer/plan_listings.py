"""What the planning options add to an answer, as tables of plain values."""

import numpy as np

from hubctl.core.text import tidy
from hubctl.models.common.checks import percent
from hubctl.report.answer import money
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.listings import Listing, by_scenario, joined_names

# The settings that give a case any of these listings
_OPTIONS = ("hub_sizes", "current_hubs", "scenarios", "vehicles", "prices")


def plan_listings(answer: Answer) -> dict[str, Listing]:
    """The listings of those options that a case has, by the names of their sheets."""
    has_options = any(getattr(answer.case.settings, key, None) for key in _OPTIONS)
    if answer.result.solution is None or not has_options:
        return {}
    design = answer.design
    listings = {}
    if design.hub_sizes or design.hub_changes is not None:
        listings["Sites"] = _sites(answer)
    if design.scenarios:
        listings["Scenarios"] = _scenarios(answer)
    if design.fleet:
        listings["Vehicles"] = by_scenario(answer, _vehicles)
    if design.prices:
        listings["Prices"] = _prices(answer)
    return listings


def _sites(answer: Answer) -> Listing:
    """A row for each hub, and for each current one that closes."""
    design = answer.design
    nodes = sorted([*design.hubs, *answer.closed_hubs])
    rows = [(answer.names[node], node + 1) for node in nodes]
    return (
        Listing({"hub": str, "node": int}, rows)
        .with_column("change", str, map(answer.change_at, nodes))
        .with_column("size", str, (answer.size_of(node) for node in nodes))
        .with_codes(answer, "code", nodes)
    )


def _scenarios(answer: Answer) -> Listing:
    """A row for each scenario, with its objective, its service and the split of its money."""
    scenarios = answer.design.scenarios
    answers = [answer.in_scenario(scenario) for scenario in scenarios]
    designs = [scenario.design for scenario in scenarios]
    columns = {
        "scenario": str,
        "probability": float,
        "objective": float,
        "flow_demanded": float,
        "flow_served": float,
        "failed_hubs": str,
    }
    rows = [
        (
            tidy(scenario.name),
            scenario.probability,
            float(scenario.objective),
            float(own.demand.sum()),
            float(own.served.sum()),
            joined_names(answer.names, scenario.design.failed_hubs),
        )
        for scenario, own in zip(scenarios, answers, strict=True)
    ]
    listing = (
        Listing(columns, rows)
        .with_column("on_time_pct", float, (design.on_time_pct for design in designs))
        .with_column("greatest_hub_load_pct", float, (d.greatest_hub_load_pct for d in designs))
    )
    if answer.design.fleet:
        listing = listing.with_column("vehicle_count", int, (d.vehicle_count for d in designs))
    for parts in zip(*map(money.split, designs), strict=True):
        if not parts[0].is_leg:
            name = parts[0].name.replace(" ", "_")
            listing = listing.with_column(name, float, (part.value for part in parts))
    return listing


def _vehicles(answer: Answer) -> Listing:
    """A row for each leg that has vehicles, with a column for the count of each kind."""
    design = answer.design
    columns = {
        "leg": str,
        "from": str,
        "to": str,
        "round_trip": bool,
        **{f"{tidy(name)} count": int for name in design.fleet},
        "load": float,
        "capacity": float,
        "full_pct": float,
        "cost": float,
    }
    rows = [
        (
            leg.kind.value,
            answer.names[leg.start],
            answer.names[leg.end],
            design.has_round_trips,
            *counts,
            load,
            float(capacity),
            percent(load, capacity),
            float(cost),
        )
        for leg, counts, load, capacity, cost in design.vehicles
    ]
    return (
        Listing(columns, rows)
        .with_codes(answer, "from_code", (each.leg.start for each in design.vehicles))
        .with_codes(answer, "to_code", (each.leg.end for each in design.vehicles))
    )


def _prices(answer: Answer) -> Listing:
    """A row for each pair that has a price."""
    prices = answer.design.prices
    assert prices is not None
    pairs = np.argwhere(prices.level_of >= 0).tolist()
    columns = {
        "origin": str,
        "destination": str,
        "price": str,
        "revenue_per_unit": float,
        "demand": float,
        "served": float,
    }
    rows = []
    for i, j in pairs:
        level = prices.level(i, j)
        row = (
            answer.names[i],
            answer.names[j],
            tidy(level.name),
            level.revenue_scale * prices.list_price.item(i, j),
            answer.demand.item(i, j),
            answer.served.item(i, j),
        )
        rows.append(row)
    return (
        Listing(columns, rows)
        .with_codes(answer, "origin_code", (i for i, _ in pairs))
        .with_codes(answer, "destination_code", (j for _, j in pairs))
    )
