"""One case with the questions that follow its optimum: what the library and the CLI share."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any

from hubctl.analysis.alternatives import check_alternatives, ranked
from hubctl.analysis.full_network import on_full_network
from hubctl.analysis.infeasibility.conflicts import explained
from hubctl.api.arguments import StrPath
from hubctl.api.result import plain_network
from hubctl.api.running import networks_of, single_case
from hubctl.core.control import Status
from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.report.answer.alternatives import Alternatives
from hubctl.report.answer.baseline import Baseline
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.findings import Findings
from hubctl.report.answer.full_network import FullNetwork
from hubctl.report.answer.price import Price, free_case
from hubctl.solving.cases import Case
from hubctl.solving.networks import Networks
from hubctl.solving.pricing.baseline import with_baseline
from hubctl.solving.pricing.given import GivenNetwork
from hubctl.solving.pricing.price import price as price_network
from hubctl.solving.result import Result

Solve = Callable[[str, Case], Result]  # given the task's name, for showing progress


@dataclass(frozen=True)
class Questions:
    """A case, and what is asked beyond its optimum.

    A question that the case cannot answer raises InputError here, before anything is solved.
    """

    case: Case
    networks: Networks  # from which the case's full network is read, if its places are merged
    _: KW_ONLY
    alternatives: int | None
    compare: bool
    explain: float  # seconds
    baseline: GivenNetwork | None = None

    @classmethod
    def about(
        cls, instance: StrPath | Network, settings: Mapping[str, Any], baseline: Any, **asked: Any
    ) -> "Questions":
        """Read a case and its baseline, which may be None. `asked` are the further questions."""
        case, today = with_baseline(single_case(instance, settings), plain_network(baseline))
        return cls(case, networks_of(instance), baseline=today, **asked)

    def __post_init__(self) -> None:
        if self.alternatives is not None:
            check_alternatives(self.case, self.alternatives)
        if self.compare:
            free_case(self.case)  # raises if there is no choice to price
        is_number = isinstance(self.explain, int | float) and not isinstance(self.explain, bool)
        if not is_number or not 0 <= self.explain < math.inf:
            raise InputError(f"explain: expected a number of seconds, found {self.explain!r}")

    def answered(self, solve: Solve) -> Findings:
        """Solve the case, and all others that the questions take."""
        best, *runners_up = self._best_results(solve)
        if best.status == Status.INFEASIBLE and self.explain:
            message = explained(self.case, best, partial(solve, "Finding the cause"), self.explain)
            best = replace(best, message=message)
        answers = [Answer(self.case, result) for result in (best, *runners_up)]

        alternatives = Alternatives(answers, self.alternatives) if self.alternatives else None
        price = self._price(answers, solve)
        full_network = self._full_network(best, solve)
        baseline = self._baseline(answers, solve)
        return Findings(answers[0], alternatives, price, full_network, baseline)

    def _baseline(self, answers: list[Answer], solve: Solve) -> Baseline | None:
        if self.baseline is None or _was_interrupted(answers):
            return None
        priced = price_network(self.case, self.baseline, partial(solve, "Pricing the baseline"))
        today = Answer(priced.case, priced.result, priced.violations)
        return Baseline(today, answers[0], self.baseline)

    def _best_results(self, solve: Solve) -> list[Result]:
        if self.alternatives:
            return ranked(self.case, self.alternatives, partial(solve, "Ranking"))
        return [solve("Solving", self.case)]

    def _price(self, answers: list[Answer], solve: Solve) -> Price | None:
        if not self.compare or _was_interrupted(answers):
            return None
        free = free_case(self.case)
        free_optimum = solve("Finding the free optimum", free)
        return Price(answers[0], Answer(free, free_optimum))

    def _full_network(self, result: Result, solve: Solve) -> FullNetwork | None:
        places = self.case.network.merged_from
        if places is None or result.solution is None or result.status == Status.INTERRUPTED:
            return None
        full = on_full_network(self.case, result, self.networks)
        if full is None:
            return FullNetwork(places, None)
        costed = solve("Costing the full network", full)
        return FullNetwork(places, Answer(full, costed))


def _was_interrupted(answers: list[Answer]) -> bool:
    return any(answer.result.status == Status.INTERRUPTED for answer in answers)
