"""What a choice of open and closed hubs costs, against the optimum that is free to choose."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from hubctl.core.errors import InputError
from hubctl.models.common.base import numbered
from hubctl.models.common.traits import Choice, with_trait
from hubctl.report.amounts import amount, amounts
from hubctl.report.answer.block import Block
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.listings import Listing
from hubctl.solving.cases import Case

SHOWN_MOVES = 20


def free_case(case: Case) -> Case:
    """The case without its choice. Raises InputError unless the two can be compared."""
    choices = with_trait(type(case.settings), Choice)
    chosen = {key: () for key in choices if getattr(case.settings, key)}
    if not chosen:
        raise InputError("--compare prices a choice; give open_hubs or closed_hubs, or assign")
    case.require_comparable_objective("--compare")
    matrices = {
        key: one
        for key, one in case.network.matrices.items()
        if key != dict(case.settings).get("assign")
    }
    free = case.but(**chosen)
    return (
        replace(free, network=replace(case.network, matrices=matrices))
        if "assign" in chosen
        else free
    )


class Move(NamedTuple):
    node: int
    chosen: list[int]  # its hubs
    free: list[int]


@dataclass(frozen=True)
class Price:
    chosen: Answer
    free: Answer

    @property
    def value(self) -> float | None:
        """How much worse the chosen network is than the free one."""
        chosen, free = self.chosen.result.objective, self.free.result.objective
        return None if chosen is None or free is None else self._sign * (free - chosen) + 0.0

    @property
    def limits(self) -> tuple[float | None, float | None]:
        """What the bounds prove about the difference of the two optima."""
        chosen, free = self.chosen.result, self.free.result
        low, high = (
            None if better is None or worse is None else self._sign * (better - worse) + 0.0
            for better, worse in ((free.objective, chosen.bound), (free.bound, chosen.objective))
        )
        return low, high

    def verdict(self) -> str:
        chosen, free, value = self.chosen.result, self.free.result, self.value
        if value is None or free.objective is None:
            if chosen.status == "infeasible" and free.objective is not None:
                return "No network meets the requirements with this choice."
            return "The choice has no price, since one of the two has no solution."
        name = self.chosen.case.model.objective
        change = "lowers" if self._sign * value > 0 else "raises"
        share = f" ({100 * abs(value / free.objective):.2f}%)" if free.objective else ""
        sentence = f"The choice {change} the {name} by {amount(abs(value))}{share}."
        if math.isclose(chosen.objective or 0, free.objective, rel_tol=1e-9):
            sentence, value = f"The choice leaves the {name} as it is.", 0
        return f"{sentence} {self._caveat(value)}".strip()

    def listing(self) -> Listing:
        chosen, free = (_facts(answer, answer.names) for answer in (self.chosen, self.free))
        rows = [(item, chosen.get(item), free.get(item)) for item in free | chosen]
        columns = {"item": str, "this choice": object, "free optimum": object}
        return Listing(columns, [*rows, ("price", self.value, None)])

    @cached_property
    def moves(self) -> list[Move]:
        """The nodes that use other hubs in the free optimum, the busiest first."""
        if self.chosen.result.solution is None or self.free.result.solution is None:
            return []
        both = zip(self.chosen.hubs_in_use, self.free.hubs_in_use, strict=True)
        moves = [Move(node, one, other) for node, (one, other) in enumerate(both) if one != other]
        return sorted(moves, key=lambda move: -self.chosen.traffic[move.node])

    def moves_listing(self) -> Listing:
        names = self.chosen.names
        rows = [
            (names[node], *("; ".join(names[hub] for hub in hubs) for hubs in both))
            for node, *both in self.moves
        ]
        listing = Listing({"node": str, "this choice": str, "free optimum": str}, rows)
        return listing.with_codes(self.chosen, code=(move[:1] for move in self.moves))

    def table(self) -> Block:
        facts = [_facts(answer, answer.short_names) for answer in (self.chosen, self.free)]
        rows = []
        for item in facts[1] | facts[0]:
            values = [own.get(item) for own in facts]
            numbers = [value for value in values if isinstance(value, float)]
            cells = (
                amounts([*numbers, numbers[0] - numbers[1]])
                if numbers[1:]
                else [amount(v) if isinstance(v, float) else v or "-" for v in values] + [""]
            )
            rows.append([item.capitalize().replace("Transport: ", "– "), *cells])
        return Block(["", "This choice", "Free optimum", "Difference"], "lrrr", rows)

    def moves_table(self, most: int | None = None) -> Block:
        answer = self.chosen
        rows = [
            [answer.short_names[node], *(answer.some(hubs) or "no hub" for hubs in both)]
            for node, *both in self.moves[:most]
        ]
        rows += [[f"and {len(self.moves) - len(rows):,} more", "", ""]] * (
            len(rows) < len(self.moves)
        )
        return Block(["Node that would move", "From", "To"], "lll", rows)

    def to_text(self) -> str:
        blocks = self.table().to_text(), self.verdict(), self.moves_table(SHOWN_MOVES).to_text()
        return "\n\n".join(filter(None, blocks))

    def to_json(self) -> dict[str, Any]:
        low, high = self.limits
        price = {"price": self.value, "price_low": low, "price_high": high}
        return price | {
            "free_optimum": self.free.result.to_json(),
            "split": {"choice": _split(self.chosen), "free_optimum": _split(self.free)},
            "moves": [
                {
                    "node": node + 1,
                    "name": self.chosen.names[node],
                    "from": numbered(one),
                    "to": numbered(other),
                }
                for node, one, other in self.moves
            ],
        }

    def _caveat(self, value: float) -> str:
        results = self.chosen.result, self.free.result
        if any(result.estimate for result in results):
            return "This is a difference of two statistical estimates."
        if any(result.status != "optimal" for result in results):
            low, high = ("?" if limit is None else amount(limit) for limit in self.limits)
            return f"That is not proven: the price of the choice lies between {low} and {high}."
        is_beyond = value < 0 and (self.limits[1] or 0) < 0  # what the free optimum's bound allows
        return "It opens a hub that is not a candidate." * is_beyond

    @property
    def _sign(self) -> int:
        return 1 if self.chosen.case.model.maximises else -1


def _facts(answer: Answer, names: list[str]) -> dict[str, Any]:
    facts: dict[str, Any] = {"status": answer.result.status.replace("_", " ")}
    if answer.result.solution is None:
        return facts
    facts["open hubs"] = ", ".join(names[hub] for hub in answer.design.hubs) or "none"
    facts["flow served (%)"] = answer.served_pct
    for part, value in _split(answer).items():
        facts[f"transport: {part}" if part in answer.design.transport else part] = value
    return facts | {answer.case.model.objective: answer.result.objective}


def _split(answer: Answer) -> dict[str, float]:
    """As in the answer: costs are negative beside a revenue. The legs follow their sum."""
    if answer.result.solution is None or answer.design.caveat:  # or they are for one scenario
        return {}
    design, split = answer.design, {}
    sign = 1 if "revenue" in design.money else -1
    for part, value in design.money.items():
        split[part] = sign * float(value) + 0.0
        if part == "transport":
            split |= {leg: -sign * cost + 0.0 for leg, cost in design.transport.items()}
    return split
