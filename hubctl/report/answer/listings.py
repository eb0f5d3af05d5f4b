"""An answer as tables of plain values, for DataFrames, CSV files and workbooks."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hubctl.core.spelling import text
from hubctl.models.common.base import Usage
from hubctl.report.amounts import finite_limit
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.summary import Summary
from hubctl.study.store.files import to_csv

if TYPE_CHECKING:
    import pandas as pd


class Listing(NamedTuple):
    columns: dict[str, Any]  # each with its type
    rows: list[tuple[Any, ...]]

    def extended(self, name: str, kind: type, values: Iterable[Any]) -> "Listing":
        """With a further column, if it has any values: only options bring such."""
        values = list(values)
        if all(value is None for value in values):
            return self
        rows = [(*row, value) for row, value in zip(self.rows, values, strict=True)]
        return Listing(self.columns | {name: kind}, rows)

    def with_codes(self, answer: Answer, **nodes: Iterable[Sequence[int]]) -> "Listing":
        """A column of codes for each of names, if the nodes have both. A cell may hold a path."""
        listing, codes = self, answer.codes or []
        for name, paths in nodes.items() if codes else ():
            listing = listing.extended(
                name, str, (" > ".join(codes[node] for node in path) for path in paths)
            )
        return listing

    def with_loads(self, loads: list[Usage | None]) -> "Listing":
        used = self.extended("load", float, (load and float(load.used) for load in loads))
        return used.extended("capacity", float, map(finite_limit, loads))

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.rows, columns=list(self.columns)).astype(self.columns)

    def to_csv(self) -> str:
        rows = (
            [f"{v:z.12g}" if isinstance(v, float) else str(v) for v in row] for row in self.rows
        )
        return to_csv([list(self.columns), *rows])


def summary(answer: Answer) -> Listing:
    result, design = answer.result, answer.design
    outcome = {
        "answer": Summary(answer).headline(),
        "status": result.status,
        "objective": result.objective,
        "bound": result.bound,
        "gap": result.gap,
        "seconds": result.seconds,
        "hubs": ", ".join(answer.names[hub] for hub in design.hubs),
        "message": answer.message,
        "caveat": design.caveat.replace("Below:", "Listed:"),
    }
    settings = {key: answer.paths.in_value(value) for key, value in result.settings.items()}
    parts: dict[str, dict[str, Any]] = {
        "result": outcome,
        "money": answer.money,
        "service": {"flow demanded": answer.demand.sum(), "flow served": answer.served.sum()},
        "measure": result.measures,
        "setting": {key: text(v) if isinstance(v, list) else v for key, v in settings.items()},
    }
    rows = [
        (part, item, value)
        for part, items in parts.items()
        for item, value in items.items()
        if value not in (None, "")
    ]
    rows += [("warning", "the data", warning) for warning in answer.warnings]
    rows += [("note", "reading the data", note) for note in answer.notes]
    return Listing({"part": str, "item": str, "value": object}, rows)


def hubs(answer: Answer) -> Listing:
    names, notes = answer.names, answer.design.hub_notes
    rows = [
        (names[hub], hub + 1, flow, "; ".join(names[node] for node in users), notes.get(hub, ""))
        for hub, flow, users in answer.hubs
    ]
    columns = {"hub": str, "node": int, "flow_handled": float, "used_by": str, "note": str}
    loads = [answer.design.hub_loads.get(hub) for hub in answer.design.hubs]
    return Listing(columns, rows).with_loads(loads).with_codes(answer, code=zip(answer.design.hubs))


def links(answer: Answer) -> Listing:
    ranked = dict(answer.link_flows.most_common())
    rows = [
        (answer.names[k], answer.names[l], flow, answer.link_kind(k, l))
        for (k, l), flow in ranked.items()
    ]
    listing = Listing({"from": str, "to": str, "flow": float, "kind": str}, rows)
    listing = listing.extended("type", str, (answer.link_type(*link) for link in ranked))
    listing = listing.with_loads([answer.link_load(*link) for link in ranked])
    return listing.with_codes(
        answer, from_code=(link[:1] for link in ranked), to_code=(link[1:] for link in ranked)
    )


def routes(answer: Answer) -> Listing:
    names, taken = answer.names, list(answer.design.routes) if answer.result.solution else []
    rows = [
        (
            names[route.origin],
            names[route.destination],
            route.kind,
            " > ".join(names[hub] for hub in route.hubs) or "direct",
            *map(float, (route.flow, route.revenue, route.cost)),
        )
        for route in taken
    ]
    words = dict.fromkeys(("origin", "destination", "class", "via"), str)
    listing = Listing(words | dict.fromkeys(("flow", "revenue", "cost"), float), rows)
    return listing.extended("time", float, (route.time for route in taken)).with_codes(
        answer,
        origin_code=(route[:1] for route in taken),
        destination_code=(route[1:2] for route in taken),
        via_codes=(route.hubs for route in taken),
    )


def unserved(answer: Answer) -> Listing:
    """The pairs that are not served in full, the largest shortfall first."""
    names, left = answer.names, answer.unserved
    pairs = np.argwhere(left)[np.argsort(-left[left > 0], kind="stable")].tolist()
    rows = [(names[i], names[j], answer.demand[i, j], left[i, j]) for i, j in pairs]
    listing = Listing({"origin": str, "destination": str, "demand": float, "unserved": float}, rows)
    return listing.with_codes(
        answer,
        origin_code=(pair[:1] for pair in pairs),
        destination_code=(pair[1:] for pair in pairs),
    )
