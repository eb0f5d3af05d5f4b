"""What the hubs that were found on merged places are worth on the full network."""

from dataclasses import dataclass
from typing import Any

from hubctl.core.control import Status
from hubctl.core.network import MAX_NODES
from hubctl.report.amounts import status_in_words
from hubctl.report.answer.facts import Answer


@dataclass(frozen=True)
class FullNetwork:
    """The answer on all places, with the hubs fixed to those found on the merged ones."""

    places: int
    answer: Answer | None  # None if the case cannot be posed on all places

    def to_text(self) -> str:
        network = f"the full network of {self.places:,} places"
        if self.answer is None:
            if self.places > MAX_NODES:
                return f"These hubs were not costed on {network}: the limit is {MAX_NODES:,}."
            return f"These hubs were not costed on {network}: the case cannot be posed there."

        result = self.answer.result
        if result.status == Status.INFEASIBLE:
            return f"On {network}, these hubs cannot meet the requirements."
        if result.objective is None:
            status = status_in_words(result.status)
            return f"On {network}, no solution with these hubs was found ({status})."

        model = self.answer.case.model
        value = self.answer.objective_in_words(result.objective)
        if result.estimate:
            value = f"about {value}"
        elif result.status != Status.OPTIMAL:
            value = f"at least {value}" if model.maximises else f"at most {value}"
        objective = self.answer.case.objective_name
        return f"On {network}, the {objective} with these hubs is {value}."

    def to_json(self) -> dict[str, Any]:
        result = self.answer.result if self.answer else None
        outcome = {
            "places": self.places,
            "status": result.status if result else None,
            "objective": result.objective if result else None,
            "bound": result.bound if result else None,
        }
        return {"full_network": outcome}
