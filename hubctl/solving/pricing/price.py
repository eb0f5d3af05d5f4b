"""Price a given network: complete it at its best, and list the limits that it breaks."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from hubctl.core.control import Control, Status
from hubctl.core.errors import InputError, SettingError, VerificationError
from hubctl.core.network import Network
from hubctl.methods.common.outcome import Outcome
from hubctl.models import FAMILIES, ModelFamily
from hubctl.models.common.base import Solution, numbered
from hubctl.models.common.checks import require
from hubctl.models.common.violations import Violation, of_hubs
from hubctl.models.design.verify.violations import SHAPING_ROUTES, appraise
from hubctl.models.measures import OF_THE_METHOD
from hubctl.solving.cases import Case
from hubctl.solving.execute import execute
from hubctl.solving.own_files import NOT_UNDER_ROWS
from hubctl.solving.pricing.given import GivenNetwork
from hubctl.solving.pricing.pinning import ROUTING_LIMITS, liftable_limits, pinned
from hubctl.solving.proof import plain_values, recheck, unsolved, verified
from hubctl.solving.result import Result, to_record

Solve = Callable[[Case], Result]

LEAST_SECONDS = 10.0  # for each solve in the pricing of a start, or of an own method's network
NOT_THE_BEST = "what the network leaves open may not have been chosen at its best"
NO_ROUTES = "it leaves a pair without a route, or its links do not join all hubs"


@dataclass(frozen=True)
class Priced:
    """A given network's result, which has the settings that were asked for and no bound.

    Its status is `feasible` or `violated`, unless a solve was stopped or failed without a network.
    """

    case: Case  # one that can describe the solution. It may lack limits that are broken
    result: Result
    violations: tuple[Violation, ...] = ()
    lifted: frozenset[str] = frozenset()  # the limits without which the solution was found


def solve_here(case: Case) -> Result:
    return execute(case, Control())


def check_priceable(case: Case, given: GivenNetwork) -> None:
    """Raise InputError, without solving, if the case cannot price such a network."""
    if case.settings.rows:
        raise SettingError("rows", NOT_UNDER_ROWS)
    case.require_comparable_objective("pricing a network")
    given.check_for(case.settings)
    try:
        pinned(case, given, liftable_limits(case, given)).pose()
    except SettingError as error:
        raise InputError(f"the network cannot be priced: {error.cause}") from None


def price(case: Case, given: GivenNetwork, solve: Solve = solve_here) -> Priced:
    """Raises InputError if the case's model cannot price such a network."""
    check_priceable(case, given)
    if FAMILIES[case.settings.model] is ModelFamily.COVERING and given.links is not None:
        solve = partial(_audited, _whole_solution(given, case.network))
    attempts = _Attempts(case, given, solve)
    lifted = attempts.limits_to_lift()
    solved = attempts.result(lifted)
    result = replace(
        Result(**to_record(solved)),
        settings=case.settings.model_dump(mode="json"),
        bound=None,
        gap=None,
        seconds=attempts.seconds,
        measures={key: value for key, value in solved.measures.items() if key not in OF_THE_METHOD},
        history=[],
        timeline=[],
    )
    if solved.status == Status.INFEASIBLE:
        return _without_price(case, given, result)
    if solved.solution is None or solved.status in (Status.INTERRUPTED, Status.FAILED):
        return Priced(attempts.case(lifted), result, lifted=lifted)
    message = "" if solved.status == Status.OPTIMAL else NOT_THE_BEST
    return _judged(case, given, lifted, replace(result, message=message))


def recheck_price(asked: Case, given: GivenNetwork, priced: Priced) -> None:
    """Raise VerificationError unless a stored price is that of this network. Nothing is solved."""
    result = priced.result
    if result.solution is None:
        require(result.objective is None, "there is an objective but no solution")
        is_cut_short = result.status != Status.VIOLATED
        found = Priced(asked, result) if is_cut_short else _without_price(asked, given, result)
    else:
        # The pinned case allows no other network. Its measures may be those of looser limits.
        recheck(_pinned_without(asked, given, priced.lifted), replace(result, measures={}))
        found = _judged(asked, given, priced.lifted, result)
    stored_limits, found_limits = (
        sorted((each.limit, each.nodes, each.message) for each in one.violations)
        for one in (priced, found)
    )
    require(stored_limits == found_limits, "it breaks other limits than those that are stored")
    status = found.result.status
    require(result.status == status, f"it is {status}, and not {result.status}")


def describing_case(asked: Case, given: GivenNetwork, lifted: frozenset[str]) -> Case:
    """The case that can describe the solution of a given network that breaks some limits."""
    solved = _pinned_without(asked, given, lifted)
    if FAMILIES[asked.settings.model] is ModelFamily.DESIGN:
        return asked.but(**{key: dict(solved.settings)[key] for key in SHAPING_ROUTES})
    return solved


def price_aside(case: Case, given: GivenNetwork) -> Priced:
    """The price of a network for a method, whose time limit may be too short to find that."""

    def solve(attempt: Case) -> Result:
        limit = attempt.settings.time_limit
        return solve_here(attempt.but(time_limit=limit and max(limit, LEAST_SECONDS)))

    return price(case, given, solve)


class _Attempts:
    """Solves of the case with the given parts fixed, each with some limits lifted."""

    def __init__(self, asked: Case, given: GivenNetwork, solve: Solve) -> None:
        self.asked = asked
        self.given = given
        self.lifted_values = liftable_limits(asked, given)
        self._solve = solve
        self._results: dict[frozenset[str], Result] = {}

    @property
    def seconds(self) -> float:
        return round(sum(result.seconds for result in self._results.values()), 3)

    def case(self, lifted: Collection[str]) -> Case:
        return _pinned_without(self.asked, self.given, lifted)

    def result(self, lifted: frozenset[str]) -> Result:
        if lifted not in self._results:
            case = self.case(lifted)
            try:
                case.pose()
            except SettingError as error:  # a limit plainly contradicts what is given
                self._results[lifted] = unsolved(case, Status.INFEASIBLE, str(error))
            else:
                self._results[lifted] = self._solve(case)
        return self._results[lifted]

    def limits_to_lift(self) -> frozenset[str]:
        """None if all can be kept. Else each is put back that can be, those on routes together."""
        if self.result(frozenset()).status != Status.INFEASIBLE:
            return frozenset()
        lifted = frozenset(self.lifted_values)
        groups = [{key} for key in self.lifted_values if key not in ROUTING_LIMITS]
        for group in (*groups, ROUTING_LIMITS):
            result = self.result(lifted - group)
            if result.status == Status.INFEASIBLE:
                continue
            lifted -= group
            if result.solution is None:  # it is not known whether they can be kept
                break
        return lifted


def _pinned_without(asked: Case, given: GivenNetwork, lifted: Collection[str]) -> Case:
    values = liftable_limits(asked, given)
    return pinned(asked, given, {key: value for key, value in values.items() if key in lifted})


def _without_price(asked: Case, given: GivenNetwork, result: Result) -> Priced:
    violations = (*_of_given_hubs(asked, given), Violation("routes", NO_ROUTES))
    message = f"The network has no price: {NO_ROUTES}."
    return Priced(asked, replace(result, status=Status.VIOLATED.value, message=message), violations)


def _whole_solution(given: GivenNetwork, network: Network) -> Solution:
    """The stored form of a network with one hub for each node, and links that run both ways."""
    hubs_of = {hub: [hub] for hub in given.hubs} | given.hubs_of
    for node, name in enumerate(network.names):
        if len(hubs_of.get(node, ())) != 1:
            raise InputError(f"allocation: this model needs exactly one hub for {name}")
    links = sorted({(min(link), max(link)) for link in given.links or ()})
    return {
        "hubs": numbered(given.hubs),
        "links": [numbered(link) for link in links],
        "allocation": [numbered(hubs_of[node]) for node in range(network.size)],
    }


def _audited(solution: Solution, case: Case) -> Result:
    """The result of a case that has this one network, or none if the verifier refuses it."""
    try:
        audit = case.model.audit(case.pose(), solution)
    except VerificationError as error:
        return unsolved(case, Status.INFEASIBLE, str(error))
    only = Outcome(Status.OPTIMAL, audit.objective, audit.objective, solution)
    return verified(case, case.pose(), only, seconds=0.0)


def _judged(asked: Case, given: GivenNetwork, lifted: frozenset[str], result: Result) -> Priced:
    """The result as `feasible` if the verifier accepts it in the case that was asked for."""
    solution = result.solution
    assert solution is not None
    shown = describing_case(asked, given, lifted)
    violations = _of_given_hubs(asked, given)
    if FAMILIES[asked.settings.model] is ModelFamily.DESIGN:
        measures, found = appraise(asked.network, asked.settings, shown.settings, solution)
        listed = {violation.limit for violation in violations}
        violations += [violation for violation in found if violation.limit not in listed]
        result = replace(result, measures=plain_values(measures))
    else:
        for key in sorted(lifted):
            if fault := _fault(_pinned_without(asked, given, lifted - {key}), solution):
                violations.append(_unmeasured(key, dict(asked.settings)[key], fault, result))
    if not violations and (fault := _fault(asked, solution)):
        violations.append(Violation("model", fault))
    status = Status.VIOLATED if violations else Status.FEASIBLE
    return Priced(
        case=shown if violations else asked,
        result=replace(result, status=status.value),
        violations=tuple(violations),
        lifted=lifted,
    )


def _of_given_hubs(case: Case, given: GivenNetwork) -> list[Violation]:
    return list(of_hubs(case.network, case.settings, case.pose().sites, given.hubs))


def _unmeasured(key: str, limit: Any, fault: str, result: Result) -> Violation:
    """A broken limit in the verifier's words, with its size if a measure tells it."""
    measure = {"beta": "longest_journey", "q": "links"}.get(key)
    if measure in result.measures:
        return Violation(key, fault, result.measures[measure], limit)
    return Violation(key, fault)


def _fault(case: Case, solution: Solution) -> str:
    """Why the verifier refuses a solution in this case; empty if it does not."""
    try:
        case.model.audit(case.pose(), solution)
    except (SettingError, VerificationError) as error:
        return str(error)
    return ""
