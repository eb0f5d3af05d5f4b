"""An answer as tables of plain values, for DataFrames, CSV files and workbooks."""

from collections.abc import Callable, Iterable, Sequence
from textwrap import wrap
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hubctl.core.control import Status
from hubctl.core.spelling import text
from hubctl.core.text import tidy
from hubctl.models.common.base import Usage
from hubctl.models.common.notation import Quantity
from hubctl.models.common.routes import Route
from hubctl.models.common.traits import quantity_of
from hubctl.models.measures import OF_THE_METHOD
from hubctl.report.amounts import finite_limit
from hubctl.report.answer.doubts import warnings_of
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.summary import Summary
from hubctl.report.caption import Caption
from hubctl.solving.cases import LIMITS
from hubctl.study.store.files import to_csv

if TYPE_CHECKING:
    import pandas as pd

LONGEST_CELL = 32_767  # characters, in Excel

_ALWAYS_LISTED = ("model", "allocation")  # they say how to read the workbook as a baseline
_OF_THE_SOLVER = (*LIMITS, "method", "solver", "gap")


class Listing(NamedTuple):
    """A table of numbers and names for another program to read."""

    columns: dict[str, Any]  # the type of each column, by its name
    rows: list[tuple[Any, ...]]

    def with_column(self, name: str, kind: type, values: Iterable[Any]) -> "Listing":
        """The listing with one more column, unless all its values are None."""
        values = list(values)
        if all(value is None for value in values):
            return self
        rows = [(*row, value) for row, value in zip(self.rows, values, strict=True)]
        return Listing(self.columns | {name: kind}, rows)

    def with_codes(self, answer: Answer, name: str, nodes: Iterable[int]) -> "Listing":
        """The listing with a column of one node's code in each row, if nodes have codes."""
        if answer.codes is None:
            return self
        return self.with_column(name, str, [answer.codes[node] for node in nodes])

    def with_loads(self, loads: list[Usage | None]) -> "Listing":
        """The listing with columns for load and capacity, where rows have them."""
        used = [float(load.used) if load else None for load in loads]
        listing = self.with_column("load", float, used)
        return listing.with_column("capacity", float, map(finite_limit, loads))

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.rows, columns=list(self.columns)).astype(self.columns)

    def to_records(self) -> list[dict[str, Any]]:
        """Each row as a mapping from the names of the columns."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def to_csv(self) -> str:
        rows = [[_csv_cell(value) for value in row] for row in self.rows]
        return to_csv([list(self.columns), *rows])


def by_scenario(answer: Answer, listing_of: Callable[[Answer], Listing]) -> Listing:
    """An answer's listing, or else those of its scenarios in one, each row under its scenario."""
    if answer.result.solution is None or not answer.design.scenarios:
        return listing_of(answer)
    columns: dict[str, Any] = {"scenario": str}
    rows = []
    for scenario in answer.design.scenarios:
        listing = listing_of(answer.in_scenario(scenario))
        columns |= listing.columns  # one without rows lacks the optional columns
        rows += [(tidy(scenario.name), *row) for row in listing.rows]
    return Listing(columns, rows)


def summary(answer: Answer) -> Listing:
    """The result, money, service, measures, settings and remarks of a case, one item a row."""
    parts: dict[str, dict[str, Any]] = {
        "result": _outcome(answer),
        "money": answer.money,
        "service": {
            "flow demanded": answer.demand.sum(),
            "flow served": answer.served.sum(),
            "mean time": answer.service.mean_time,
        },
        "unit": answer.wording.of_plain_numbers,
        "measure": {
            name: value
            for name, value in answer.result.measures.items()
            if name not in OF_THE_METHOD
        },
        "setting": _settings(answer),
    }
    rows = [
        (part, item, value)
        for part, items in parts.items()
        for item, value in items.items()
        if value not in (None, "")
    ]
    for warning in warnings_of(answer):
        rows += [("warning", "the data", piece) for piece in wrap(warning, LONGEST_CELL)]
    for note in answer.notes:
        rows += [("note", "reading the data", piece) for piece in wrap(note, LONGEST_CELL)]
    return Listing({"part": str, "item": str, "value": object}, rows)


def hubs(answer: Answer) -> Listing:
    """A row for each open hub."""
    design = answer.design
    columns = {"hub": str, "node": int, "flow_handled": float, "used_by": str, "note": str}
    rows = [
        (
            answer.names[use.hub],
            use.hub + 1,
            use.flow,
            joined_names(answer.names, use.users),
            design.hub_notes.get(use.hub, ""),
        )
        for use in answer.hubs
    ]
    loads = [design.hub_loads.get(hub) for hub in design.hubs]
    return (
        Listing(columns, rows)
        .with_column("size", str, map(answer.size_of, design.hubs))
        .with_loads(loads)
        .with_codes(answer, "code", design.hubs)
    )


def links(answer: Answer) -> Listing:
    """A row for each hub link and direction, the busiest first."""
    flows = dict(answer.link_flows.most_common())
    columns = {"from": str, "to": str, "flow": float, "kind": str}
    rows = [
        (answer.names[k], answer.names[l], flow, answer.link_kind(k, l).value)
        for (k, l), flow in flows.items()
    ]
    return (
        Listing(columns, rows)
        .with_column("type", str, (answer.link_type(k, l) for k, l in flows))
        .with_loads([answer.link_load(k, l) for k, l in flows])
        .with_codes(answer, "from_code", (k for k, _ in flows))
        .with_codes(answer, "to_code", (l for _, l in flows))
    )


def routes(answer: Answer) -> Listing:
    """A row for each route that carries flow. Without a solution there is none."""
    return by_scenario(answer, _routes)


def captioned_routes(answer: Answer) -> Listing:
    """The routes with the columns of their caption, for a file that stands alone."""
    listing = routes(answer)
    caption = Caption(
        answer.case.settings.title, answer.fixed_parts, answer.wording.of_plain_numbers
    )
    for name, cell in caption.columns().items():
        listing = listing.with_column(name, str, [cell] * len(listing.rows))
    return listing


def _routes(answer: Answer) -> Listing:
    taken = list(answer.design.routes) if answer.result.solution else []
    columns = {
        "origin": str,
        "destination": str,
        "class": str,
        "via": str,
        "flow": float,
        "revenue": float,
        "cost": float,
    }
    rows = [
        (
            answer.names[route.origin],
            answer.names[route.destination],
            route.kind,
            _via(answer.names, route.hubs) or "direct",
            float(route.flow),
            float(route.revenue),
            float(route.cost),
        )
        for route in taken
    ]
    listing = (
        Listing(columns, rows)
        .with_column("time", float, (route.time for route in taken))
        .with_column("late", bool, _lateness(answer) if taken else [])
        .with_column("price", str, (_price_name(answer, route) for route in taken))
        .with_codes(answer, "origin_code", (route.origin for route in taken))
        .with_codes(answer, "destination_code", (route.destination for route in taken))
    )
    if answer.codes is None:
        return listing
    via_codes = [_via(answer.codes, route.hubs) for route in taken]
    return listing.with_column("via_codes", str, via_codes)


def unserved(answer: Answer) -> Listing:
    """A row for each pair that is not served in full, the largest shortfall first."""
    return by_scenario(answer, _unserved)


def _unserved(answer: Answer) -> Listing:
    shortfall = answer.unserved
    is_short = shortfall > 0
    order = np.argsort(-shortfall[is_short], kind="stable")
    pairs = np.argwhere(is_short)[order].tolist()
    columns = {"origin": str, "destination": str, "demand": float, "unserved": float}
    rows = [
        (answer.names[i], answer.names[j], answer.demand[i, j], shortfall[i, j]) for i, j in pairs
    ]
    return (
        Listing(columns, rows)
        .with_codes(answer, "origin_code", (i for i, _ in pairs))
        .with_codes(answer, "destination_code", (j for _, j in pairs))
    )


def violations(answer: Answer) -> Listing:
    """A row for each limit that a given network breaks, at each place."""
    columns = {"limit": str, "size": float, "value": float, "allowed": float, "message": str}
    rows = [
        (each.limit, each.size, each.value, each.allowed, each.message)
        for each in answer.violations
    ]
    quantities = (quantity_of(answer.case.settings, each.limit) for each in answer.violations)
    units = (answer.wording.unit_of(quantity or Quantity.COUNT) or None for quantity in quantities)
    return Listing(columns, rows).with_column("unit", str, units)


def joined_names(names: list[str], nodes: Iterable[int]) -> str:
    """Several nodes in one cell. Semicolons part them, since a name may have a comma."""
    return "; ".join(names[node] for node in nodes)


def _lateness(answer: Answer) -> list[bool | None]:
    routes = answer.design.routes
    return [None] * len(routes) if routes.is_late is None else routes.is_late.tolist()


def _price_name(answer: Answer, route: Route) -> str | None:
    prices = answer.design.prices
    return tidy(prices.level(route.origin, route.destination).name) if prices else None


def _via(names: list[str], path: Sequence[int]) -> str:
    return " > ".join(names[hub] for hub in path)


def _outcome(answer: Answer) -> dict[str, Any]:
    result = answer.result
    outcome = {
        "answer": Summary(answer).first_line(timed=False),
        "status": result.status,
        "objective": result.objective,
        "bound": None if result.status == Status.OPTIMAL else result.bound,
        "hubs": ", ".join(answer.names[hub] for hub in answer.design.hubs),
        "message": answer.message,
    }
    if shown_flows := answer.design.shown_flows:
        outcome["caveat"] = f"Listed: {shown_flows}."
    return outcome


def _settings(answer: Answer) -> dict[str, Any]:
    """The settings that state a case, as values that fit a cell, without the folders of files."""
    changed = answer.case.settings.model_dump(exclude_defaults=True)
    settings = {}
    for key, given in answer.result.settings.items():
        if key not in (*changed, *_ALWAYS_LISTED) or key in _OF_THE_SOLVER:
            continue
        value = answer.paths.in_value(given)
        settings[key] = text(value) if isinstance(value, list) else value
    return settings


def _csv_cell(value: Any) -> str:
    return f"{value:z.12g}" if isinstance(value, float) else str(value)
