"""Every node with its hubs, its cost per unit and its time, against another network."""

from typing import Any

from hubctl.report.answer.facts import Answer
from hubctl.report.answer.listings import Listing, joined_names


def nodes_listing(answer: Answer, today: Answer | None) -> Listing:
    """A row for each node and each hub that it uses, which can be read back as a baseline."""
    hub_names = [[answer.names[hub] for hub in hubs] or [""] for hubs in answer.hubs_in_use]
    pairs = [(node, hub) for node, hubs in enumerate(hub_names) for hub in hubs]
    rows = [(answer.names[node], hub) for node, hub in pairs]
    nodes = [node for node, _ in pairs]
    listing = Listing({"node": str, "hub": str}, rows).with_codes(answer, "code", nodes)

    now = [answer.service.nodes[node] for node in nodes]
    before = [today.service.nodes[node] for node in nodes] if today else []
    if today:
        hubs = [joined_names(today.names, today.hubs_in_use[node]) for node in nodes]
        listing = listing.with_column("used_today", str, hubs)
    listing = listing.with_column("flow_sent", float, (each.sent for each in now))
    for name in ("cost_per_unit", "mean_time", "longest_time"):
        values = [getattr(each, name) for each in now]
        listing = listing.with_column(name, float, values)
        if today:
            old_values = [getattr(each, name) for each in before]
            listing = listing.with_column(f"{name}_today", float, old_values)
            differences = map(difference, values, old_values)
            listing = listing.with_column(f"{name}_difference", float, differences)
    return listing


def service_json(answer: Answer) -> dict[str, Any]:
    """The arrivals, and each node's cost and time."""
    nodes = [
        {"node": node + 1, "name": answer.names[node], **service._asdict()}
        for node, service in enumerate(answer.service.nodes)
    ]
    arrivals = answer.service.to_json(answer.wording.minutes_per_time)
    return {"service": arrivals, "cost_to_serve": nodes}


def difference(new: float | None, old: float | None) -> float | None:
    """The change from one value to another, without what is only rounding. None without both."""
    if new is None or old is None:
        return None
    return 0.0 if abs(new - old) <= 1e-9 * abs(old) else new - old
