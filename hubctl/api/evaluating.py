"""Price a given network for one case: what the library and the CLI share."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hubctl.api.result import plain_network
from hubctl.api.running import single_case
from hubctl.core.network import Network
from hubctl.models import find_model
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.findings import Findings
from hubctl.solving.cases import Case
from hubctl.solving.networks import reading_of
from hubctl.solving.pricing.files import read_given
from hubctl.solving.pricing.given import GivenNetwork
from hubctl.solving.pricing.price import Solve, price
from hubctl.solving.schema import DEFAULT_MODEL


@dataclass(frozen=True)
class Evaluation:
    """A case, and the network to price in it."""

    case: Case
    given: GivenNetwork
    notes: list[str]  # of reading the network's file

    @classmethod
    def of(
        cls, instance: str | os.PathLike[str] | Network, source: Any, settings: Mapping[str, Any]
    ) -> "Evaluation":
        """Raises InputError. A model that needs `p` takes it from the network, unless it is set."""
        model = find_model(str(settings.get("model", DEFAULT_MODEL)).strip().lower())
        p_field = model.settings.model_fields.get("p")
        lacks_p = p_field is not None and p_field.is_required() and "p" not in settings
        case = single_case(instance, {**settings, "p": 1} if lacks_p else settings)
        reading = reading_of(case.settings).afresh()
        given = read_given(plain_network(source), case.network, Path(), reading)
        if lacks_p and given.hubs:
            case = case.but(p=len(given.hubs))
        return cls(case, given, reading.notes)

    def findings(self, solve: Solve) -> Findings:
        priced = price(self.case, self.given, solve)
        return Findings(Answer(priced.case, priced.result, priced.violations))
