"""What the hubs that were found on merged places are worth on the full network."""

from dataclasses import dataclass
from typing import Any

from hubctl.core.control import Status
from hubctl.core.network import MAX_NODES
from hubctl.report.amounts import amount
from hubctl.report.answer.facts import Answer


@dataclass(frozen=True)
class FullNetwork:
    places: int
    answer: Answer | None  # None if the case cannot be posed on all places

    def to_text(self) -> str:
        network = f"the full network of {self.places:,} places"
        if self.answer is None:
            if self.places > MAX_NODES:
                return f"These hubs were not costed on {network}: the limit is {MAX_NODES:,}."
            return f"These hubs were not costed on {network}: the case cannot be posed there."
        result, model = self.answer.result, self.answer.case.model
        if result.status == Status.INFEASIBLE:
            return f"On {network}, these hubs cannot meet the requirements."
        if result.objective is None:
            state = result.status.replace("_", " ")
            return f"On {network}, no solution with these hubs was found ({state})."
        value = amount(result.objective)
        if result.estimate:
            value = f"about {value}"
        elif result.status != Status.OPTIMAL:
            value = f"at least {value}" if model.maximises else f"at most {value}"
        return f"On {network}, the {model.objective} with these hubs is {value}."

    def to_json(self) -> dict[str, Any]:
        keys = ("status", "objective", "bound")
        outcome = {key: getattr(self.answer.result, key) if self.answer else None for key in keys}
        return {"full_network": {"places": self.places, **outcome}}
