"""One case with the questions that follow its optimum: what the library and the CLI share."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from hubctl.analysis.alternatives import check_alternatives, ranked
from hubctl.analysis.full_network import on_full_network
from hubctl.analysis.infeasibility.conflicts import explained
from hubctl.core.control import Status
from hubctl.core.errors import InputError
from hubctl.report.answer.alternatives import Alternatives
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.findings import Findings
from hubctl.report.answer.full_network import FullNetwork
from hubctl.report.answer.price import Price, free_case
from hubctl.solving.cases import Case
from hubctl.solving.networks import Networks
from hubctl.solving.result import Result

Solve = Callable[[str, Case], Result]  # given the task's name, for showing progress


@dataclass(frozen=True)
class Questions:
    """Raises InputError, before anything is solved, for one that the case cannot answer."""

    case: Case
    alternatives: int | None
    compare: bool
    explain: float  # seconds
    networks: Networks  # from which the case's full network is read, if its places are merged

    def __post_init__(self) -> None:
        if self.alternatives is not None:
            check_alternatives(self.case, self.alternatives)
        if self.compare:
            free_case(self.case)
        if (
            isinstance(self.explain, bool)
            or not isinstance(self.explain, int | float)
            or not 0 <= self.explain < math.inf
        ):
            raise InputError(f"explain: expected a number of seconds, found {self.explain!r}")

    def answered(self, solve: Solve) -> Findings:
        case, count = self.case, self.alternatives
        results = (
            ranked(case, count, partial(solve, "Ranking")) if count else [solve("Solving", case)]
        )
        if results[0].status == Status.INFEASIBLE and self.explain:
            message = explained(case, results[0], partial(solve, "Finding the cause"), self.explain)
            results[0] = replace(results[0], message=message)
        answers, price = [Answer(case, result) for result in results], None
        if self.compare and all(result.status != Status.INTERRUPTED for result in results):
            free = free_case(case)
            price = Price(answers[0], Answer(free, solve("Finding the free optimum", free)))
        alternatives = Alternatives(answers, count) if count else None
        return Findings(answers[0], alternatives, price, self._full_network(results[0], solve))

    def _full_network(self, result: Result, solve: Solve) -> FullNetwork | None:
        places = self.case.network.merged_from
        if places is None or result.solution is None or result.status == Status.INTERRUPTED:
            return None
        full = on_full_network(self.case, result, self.networks)
        if full is None:
            return FullNetwork(places, None)
        return FullNetwork(places, Answer(full, solve("Costing the full network", full)))
