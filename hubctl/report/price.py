"""What a choice of open and closed hubs costs, against the optimum that is free to choose."""

import math
from dataclasses import dataclass
from typing import Any

from hubctl.errors import InputError
from hubctl.experiment.cases import Case
from hubctl.report.answer import Answer, amount
from hubctl.report.block import Block
from hubctl.report.listings import Listing

# Values that come from first solving another model, with the same hubs open and closed.
_DERIVED = {"beta": ("center", "po1"), "capacity": ("pom1",)}


def free_case(case: Case) -> Case:
    """The case without its choice. Raises InputError unless the two can be compared."""
    settings = case.settings
    if not settings.open_hubs and not settings.closed_hubs:
        raise InputError("--compare prices a choice of hubs; give open_hubs or closed_hubs")
    for key, words in _DERIVED.items():
        if (word := getattr(settings, key, None)) in words:
            raise InputError(f"--compare needs a number for {key}; '{word}' moves with the hubs")
    if case.model.objective == "regret":
        raise InputError("--compare cannot price a regret, whose yardstick moves with the hubs")
    return Case(settings.model_copy(update={"open_hubs": (), "closed_hubs": ()}), case.network)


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
        chosen, free = _facts(self.chosen), _facts(self.free)
        rows = [(item, chosen.get(item), free.get(item)) for item in free | chosen]
        name = self.chosen.case.model.objective
        rows.append((name, self.chosen.result.objective, self.free.result.objective))
        columns = {"item": str, "this choice": object, "free optimum": object}
        return Listing(columns, [*rows, ("price", self.value, None)])

    def to_text(self) -> str:
        rows = [
            [item.capitalize(), *(amount(v) if isinstance(v, float) else v or "-" for v in values)]
            for item, *values in self.listing().rows[:-1]
        ]
        table = Block(["", "This choice", "Free optimum"], "lrr", rows)
        return f"{table.to_text()}\n\n{self.verdict()}"

    def to_json(self) -> dict[str, Any]:
        low, high = self.limits
        price = {"price": self.value, "price_low": low, "price_high": high}
        return price | {"free_optimum": self.free.result.to_json()}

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


def _facts(answer: Answer) -> dict[str, Any]:
    facts: dict[str, Any] = {"status": answer.result.status.replace("_", " ")}
    if answer.result.solution is None:
        return facts
    facts["open hubs"] = ", ".join(answer.names[hub] for hub in answer.design.hubs) or "none"
    facts["flow served (%)"] = answer.served_pct
    if not answer.design.caveat:  # else these are for one scenario, and do not add up to the value
        facts |= {part: float(value) for part, value in list(answer.money.items())[:-1]}
    return facts
