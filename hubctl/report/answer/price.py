"""What a choice of open and closed hubs costs, against the optimum that is free to choose."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from hubctl.core.control import Status
from hubctl.core.errors import InputError
from hubctl.models.common.traits import Choice, with_trait
from hubctl.report.amounts import amount, amounts, status_in_words
from hubctl.report.answer import money
from hubctl.report.answer.block import Block, Content, Heading, Side, on_one_line, paragraphs
from hubctl.report.answer.changes import Changes, Move, moves_table
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.listings import Listing, joined_names
from hubctl.solving.cases import Case

_COMPARISON_HEADINGS = [
    Heading(""),
    Heading("This choice", Side.RIGHT),
    Heading("Free optimum", Side.RIGHT),
    Heading("Difference", Side.RIGHT),
]


def free_case(case: Case) -> Case:
    """A case without its choice of hubs, links and allocations.

    Raises InputError unless the two can be compared.
    """
    choices = with_trait(type(case.settings), Choice)
    chosen = {key: () for key in choices if getattr(case.settings, key)}
    if not chosen:
        raise InputError("--compare prices a choice; give open_hubs or closed_hubs, or assign")
    case.require_comparable_objective("--compare")
    free = case.but(**chosen)
    if "assign" not in chosen:
        return free
    # The matrix of allocations would otherwise count towards the free case's key.
    assignment = dict(case.settings)["assign"]
    matrices = {
        name: matrix for name, matrix in case.network.matrices.items() if name != assignment
    }
    return replace(free, network=replace(case.network, matrices=matrices))


class _Item(NamedTuple):
    """Something in which the two networks are compared."""

    name: str  # in a listing
    label: str  # in a table


_Value = float | Content | None


@dataclass(frozen=True)
class Price:
    """The answer under a user's choice, set against the answer without that choice."""

    chosen: Answer
    free: Answer

    @property
    def value(self) -> float | None:
        """How much worse the chosen network is than the free one."""
        return self._advantage(self.free.result.objective, over=self.chosen.result.objective)

    @property
    def limits(self) -> tuple[float | None, float | None]:
        """The least and the most that the price can be, as far as the two bounds prove."""
        chosen = self.chosen.result
        free = self.free.result
        least = self._advantage(free.objective, over=chosen.bound)
        most = self._advantage(free.bound, over=chosen.objective)
        return least, most

    @cached_property
    def moves(self) -> list[Move]:
        """The nodes that use other hubs in the free optimum, the busiest first."""
        if self.chosen.result.solution is None:
            return []
        return Changes.between(self.chosen, self.free).moves

    def verdict(self) -> str:
        """The price in a sentence, and a second one if it needs care."""
        chosen = self.chosen.result
        free = self.free.result
        if chosen.status == Status.INFEASIBLE and free.objective is not None:
            return (
                "No network meets the requirements with this choice. "
                "A baseline is priced whatever limits it breaks."
            )
        if chosen.objective is None or free.objective is None:
            return "The choice has no price, since one of the two has no solution."

        objective = self.chosen.case.objective_name
        is_unchanged = math.isclose(chosen.objective, free.objective, rel_tol=1e-9)
        if is_unchanged:
            sentence = f"The choice leaves the {objective} as it is."
        else:
            change = chosen.objective - free.objective
            verb = "lowers" if change < 0 else "raises"
            share = f" ({100 * abs(change / free.objective):.2f}%)" if free.objective else ""
            size = self.chosen.objective_in_words(abs(change))
            sentence = f"The choice {verb} the {objective} by {size}{share}."
        return f"{sentence} {self._caveat(is_unchanged=is_unchanged)}".strip()

    def table(self) -> Block:
        """The two networks side by side, with the difference of each number."""
        rows = [
            [item.label, *_cells(chosen, free)]
            for item, chosen, free in self._side_by_side(self.chosen.short_names)
        ]
        return Block(_COMPARISON_HEADINGS, rows)

    def to_text(self) -> str:
        moves = moves_table(self.chosen, self.moves)
        return paragraphs(self.table().to_text(), self.verdict(), moves.to_text())

    def listing(self) -> Listing:
        """The two networks side by side as plain values, and the price in the last row."""
        columns = {"item": str, "this choice": object, "free optimum": object, "difference": object}
        rows = [
            (item.name, _plain(chosen), _plain(free), _difference(chosen, free))
            for item, chosen, free in self._side_by_side(self.chosen.names)
        ]
        rows.append(("price", self.value, None, None))
        return Listing(columns, rows)

    def moves_listing(self) -> Listing:
        """Every node that would move, with its hubs in each of the two networks."""
        names = self.chosen.names
        columns = {"node": str, "this choice": str, "free optimum": str}
        rows = [
            (
                names[move.node],
                joined_names(names, move.before),
                joined_names(names, move.after),
            )
            for move in self.moves
        ]
        nodes = [move.node for move in self.moves]
        return Listing(columns, rows).with_codes(self.chosen, "code", nodes)

    def to_json(self) -> dict[str, Any]:
        least, most = self.limits
        return {
            "price": self.value,
            "price_low": least,
            "price_high": most,
            "free_optimum": self.free.result.to_json(),
            "split": {
                "choice": {part.name: part.value for part in _split(self.chosen)},
                "free_optimum": {part.name: part.value for part in _split(self.free)},
            },
            "moves": [move.to_json(self.chosen.names) for move in self.moves],
        }

    def _advantage(self, objective: float | None, *, over: float | None) -> float | None:
        """How much better one value of the objective is than another. None if one is unknown."""
        if objective is None or over is None:
            return None
        return objective - over if self.chosen.case.model.maximises else over - objective

    def _caveat(self, *, is_unchanged: bool) -> str:
        """A sentence on why the price is uncertain or negative, if it is."""
        results = (self.chosen.result, self.free.result)
        if any(result.estimate for result in results):
            return "This is a difference of two statistical estimates."
        least, most = self.limits
        if any(result.status != Status.OPTIMAL for result in results):
            low = "?" if least is None else self.chosen.objective_in_words(least)
            high = "?" if most is None else self.chosen.objective_in_words(most)
            return f"That is not proven: the price of the choice lies between {low} and {high}."
        beats_the_free_bound = most is not None and most < 0
        if beats_the_free_bound and not is_unchanged:
            return "It opens a hub that is not a candidate."
        return ""

    def _side_by_side(self, names: list[str]) -> list[tuple[_Item, _Value, _Value]]:
        """Each item that either network has, with its value under the choice and without it."""
        chosen = _facts(self.chosen, names)
        free = _facts(self.free, names)
        return [(item, chosen.get(item), free.get(item)) for item in free | chosen]


def _facts(answer: Answer, names: list[str]) -> dict[_Item, _Value]:
    """What one of the two networks brings to the comparison."""
    facts: dict[_Item, _Value] = {_item("status"): status_in_words(answer.result.status)}
    if answer.result.solution is None:
        return facts
    facts[_item("open hubs")] = [names[hub] for hub in answer.design.hubs] or "none"
    facts[_item("flow served (%)")] = answer.served_pct
    for part in _split(answer):
        name = f"{money.TRANSPORT}: {part.name}" if part.is_leg else part.name
        facts[_Item(name, part.label)] = part.value
    facts[_item(answer.case.objective_name)] = answer.result.objective
    return facts


def _item(name: str) -> _Item:
    return _Item(name, label=name.capitalize())


def _split(answer: Answer) -> list[money.Part]:
    """The parts of an answer's objective. There are none if its flows are for one scenario only."""
    if answer.result.solution is None:
        return []
    if answer.design.shown_flows and not answer.design.scenarios:
        return []
    return money.split(answer.design)


def _cells(chosen: _Value, free: _Value) -> list[Content]:
    """The cells of two values and of their difference, which only numbers have."""
    if isinstance(chosen, float) and isinstance(free, float):
        return list(amounts([chosen, free, chosen - free]))
    return [_cell(chosen), _cell(free), ""]


def _difference(chosen: _Value, free: _Value) -> float | None:
    return chosen - free if isinstance(chosen, float) and isinstance(free, float) else None


def _cell(value: _Value) -> Content:
    if value is None:
        return "-"
    return value if isinstance(value, str | list) else amount(value)


def _plain(value: _Value) -> float | str | None:
    return on_one_line(value) if isinstance(value, list) else value
