"""The tables of one network on a case's page. They leave out no row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hubctl.core.text import counted
from hubctl.models.common.base import Usage
from hubctl.models.common.checks import percent
from hubctl.report.amounts import amounts, of_limit
from hubctl.report.answer.block import Heading, Side, on_one_line
from hubctl.report.answer.changes import Changes
from hubctl.report.answer.facts import Answer, NodeRole
from hubctl.report.answer.money import statement
from hubctl.report.answer.names import MOST_LISTED
from hubctl.report.answer.nodes import difference
from hubctl.report.wording import heading

# By the name of a part of the money
_MEANINGS = {
    "revenue": "what the flow that is served earns",
    "transport": "what is paid for each unit and distance",
    "access": "between the places and their hubs",
    "transfer": "from hub to hub",
    "direct transport": "from place to place, past no hub",
    "handling": "sorting at the hubs",
    "vehicles": "whole vehicles, full or not",
    "hubs": "the fixed cost of the open hubs",
    "links": "the fixed cost of connections between hubs",
    "direct links": "the fixed cost of connections past no hub",
    "hub sizes": "the extra cost of each hub's size",
    "opening": "for hubs that are new",
    "closing": "for hubs that are given up",
    "late flow": "the penalty for missing the deadline",
    "unserved flow": "the cost of flow that is not carried",
}


class Cell(NamedTuple):
    """A text, with what the page needs to sort it, explain it or draw it."""

    text: str = ""
    order: float | None = None  # the number by which it is sorted
    meaning: str = ""
    fullness: float | None = None  # in percent of a capacity, which gets a bar


Column = tuple[Heading, list[Cell]]


@dataclass(frozen=True)
class PageTable:
    """Columns of cells, of which the first names each row."""

    headings: list[Heading]
    rows: list[tuple[Cell, ...]]

    @classmethod
    def of(cls, *columns: Column) -> "PageTable":
        """The table of those columns that hold anything."""
        filled = [(name, cells) for name, cells in columns if any(cell.text for cell in cells)]
        rows = list(zip(*(cells for _, cells in filled), strict=True))
        return cls([name for name, _ in filled], rows)


def money_table(answer: Answer, before: Answer | None, before_name: str) -> PageTable:
    """The parts of the profit or the cost, each with its meaning, against another network's."""
    own = {part.name: part for part in statement(answer.design, by_leg=True)}
    other = {part.name: part for part in statement(before.design, by_leg=True)} if before else {}
    parts = list((own | other).values())
    if own:  # the sum stays last, also if only the other network has some part
        total_name = list(own)[-1]
        parts.sort(key=lambda part: part.name == total_name)
    values = [own[part.name].value if part.name in own else 0.0 for part in parts]
    labels = [Cell(part.label, meaning=_MEANINGS.get(part.name, "")) for part in parts]
    columns = [
        (Heading("Part"), labels),
        _numbers(heading("Amount", answer.wording.units.money), values),
    ]
    if before:
        old_values = [other[part.name].value if part.name in other else 0.0 for part in parts]
        columns.append(_numbers(before_name, old_values))
        columns.append(_differences("Difference", values, old_values))
    return PageTable.of(*columns)


def hub_table(answer: Answer, changes: Changes) -> PageTable:
    """Each open hub with its flow, its load and the places that use it."""
    design = answer.design
    flow_unit = answer.wording.units.flow
    hubs = design.hubs
    return PageTable.of(
        _texts("Hub", [answer.names[hub] for hub in hubs]),
        _texts("Change", ["opens" if hub in changes.opened else "" for hub in hubs]),
        _texts("Size", [design.hub_sizes.get(hub, "") for hub in hubs]),
        _numbers(heading("Handled", flow_unit), [use.flow for use in answer.hubs]),
        _loads(heading("Load", flow_unit), [design.hub_loads.get(hub) for hub in hubs]),
        _texts("Used by", [_users(answer, use.users) for use in answer.hubs]),
        _texts("Note", [design.hub_notes.get(hub, "") for hub in hubs]),
    )


def link_table(answer: Answer) -> PageTable:
    """Each hub link and direction, the busiest first."""
    flows = dict(answer.link_flows.most_common())
    flow_unit = answer.wording.units.flow
    return PageTable.of(
        _texts("Link", [answer.pair_name(*link) for link in flows]),
        _numbers(heading("Flow", flow_unit), list(flows.values())),
        _texts("Type", [answer.link_type(*link) or "" for link in flows]),
        _loads(heading("Load", flow_unit), [answer.link_load(*link) for link in flows]),
    )


def node_table(answer: Answer, before: Answer | None, changes: Changes) -> PageTable:
    """Each node with its hubs, its cost per unit and its time, against another network."""
    nodes = range(len(answer.names))
    units = answer.wording.units
    moved_from = {move.node: _hubs(answer, move.before) or "no hub" for move in changes.moves}
    now = answer.service.nodes
    old = before.service.nodes if before else now
    costs = [each.cost_per_unit for each in now]
    old_costs = [each.cost_per_unit if before else None for each in old]
    times = [each.mean_time for each in now]
    old_times = [each.mean_time if before else None for each in old]
    time_changes = list(map(difference, times, old_times))
    return PageTable.of(
        _texts("Place", answer.names),
        _texts("Code", answer.codes or [""] * len(nodes)),
        _texts("Hub", [_hubs_or_role(answer, node) for node in nodes]),
        _texts("Moves from", [moved_from.get(node, "") for node in nodes]),
        _numbers(heading("Sent", units.flow), [each.sent for each in now]),
        _numbers(heading("Cost per unit", units.money), costs),
        _differences("Change in cost", costs, old_costs),
        _times(answer, "Mean time", times),
        _signed(_times(answer, "Change in time", time_changes)),
        _times(answer, "Longest time", [each.longest_time for each in now]),
    )


def _users(answer: Answer, users: list[int]) -> str:
    """Their names, or only their number if they are many. The table of places has each."""
    if len(users) > MOST_LISTED:
        return counted(len(users), "place")
    return _hubs(answer, users)


def _hubs(answer: Answer, hubs: list[int]) -> str:
    return on_one_line([answer.short_names[hub] for hub in hubs])


def _hubs_or_role(answer: Answer, node: int) -> str:
    if answer.hubs_in_use[node]:
        return _hubs(answer, answer.hubs_in_use[node])
    without_hub = {NodeRole.SERVED: "direct links only", NodeRole.UNSERVED: "not served"}
    return without_hub.get(answer.roles[node], "no flow")


def _texts(name: str, texts: Sequence[str]) -> Column:
    return Heading(name), [Cell(text) for text in texts]


def _numbers(name: str, values: Sequence[float | None]) -> Column:
    texts = iter(amounts([value for value in values if value is not None]))
    cells = [Cell() if value is None else Cell(next(texts), value) for value in values]
    return Heading(name, Side.RIGHT), cells


def _differences(name: str, new: Sequence[float | None], old: Sequence[float | None]) -> Column:
    return _signed(_numbers(name, list(map(difference, new, old))))


def _signed(column: Column) -> Column:
    name, cells = column
    signed = [
        cell._replace(text=f"+{cell.text}") if cell.order and cell.order > 0 else cell
        for cell in cells
    ]
    return name, signed


def _times(answer: Answer, name: str, values: Sequence[float | None]) -> Column:
    cells = [
        Cell() if value is None else Cell(answer.wording.time(value), value) for value in values
    ]
    return Heading(name, Side.RIGHT), cells


def _loads(name: str, loads: list[Usage | None]) -> Column:
    return Heading(name, Side.RIGHT), [_load(load) for load in loads]


def _load(load: Usage | None) -> Cell:
    if load is None:
        return Cell()
    fullness = percent(*load) if load.limit < math.inf else None
    return Cell(of_limit(load), load.used, fullness=fullness)
