"""Accept a claim only as far as the verifier confirms it."""

import math
from dataclasses import replace
from typing import Any

from hubctl.core.control import Status
from hubctl.core.timeline import borne_out
from hubctl.methods.common.outcome import Outcome
from hubctl.models.common.base import Audit, Model, Solution
from hubctl.models.common.checks import TOLERANCE, require
from hubctl.models.measures import Kind, kind_of
from hubctl.solving.cases import Case
from hubctl.solving.result import Result

ROUNDING = 1e-11  # of the money at stake
NEGLIGIBLE_GAP = 1e-12  # it is reported as none


def sign_of(model: Model) -> int:
    """The factor that makes the better of two objectives the greater."""
    return 1 if model.maximises else -1


def relative_gap(model: Model, objective: float, bound: float, scale: float = 0.0) -> float:
    """The distance from the objective to the bound, as a share of the largest of the three.

    It is negative if the objective is beyond the bound.
    """
    size = max(abs(objective), abs(bound), scale)
    if size == 0:
        return 0.0
    distance = bound - objective if model.maximises else objective - bound
    return distance / size


def unsolved(case: Case, status: Status, message: str, seconds: float = 0.0) -> Result:
    """The result of a case that ended without a solution or a bound."""
    settings = case.settings.model_dump(mode="json")
    return Result(settings, status.value, seconds=round(seconds, 3), message=message)


def verified(case: Case, problem: Any, outcome: Outcome, seconds: float) -> Result:
    """A method's outcome with the verifier's values. Raises VerificationError for a false claim."""
    if case.seeks_any_network and outcome.solution is not None:
        outcome = _as_any_network(case.model, problem, outcome)
    result = unsolved(case, outcome.status, outcome.message, seconds)
    result = replace(result, own_rows=outcome.own_rows)
    bound = _plain(outcome.bound)
    statistics = plain_values(outcome.statistics)
    if outcome.solution is None:
        require(outcome.status is not Status.OPTIMAL, "the method claims an optimum but has none")
        timeline = _timeline(case.model, outcome, None, bound)
        return replace(result, bound=bound, measures=statistics, timeline=timeline)

    audit = case.model.audit(problem, outcome.solution)
    objective = float(audit.objective)
    _check_own_rows(case, problem, outcome.own_rows, outcome.solution)
    _check_claimed_objective(case.model, outcome, audit)
    _check_proof(case, outcome.status, audit, bound, outcome.scale)

    gap = None
    if bound is not None:
        gap = relative_gap(case.model, objective, bound, outcome.scale)
        if gap <= NEGLIGIBLE_GAP or _differs_by_rounding(audit, bound):
            bound = objective
            gap = 0.0
    if outcome.scale > abs(objective):
        statistics["gap_scale"] = float(outcome.scale)
    return replace(
        result,
        objective=_plain(objective),
        bound=_plain(bound),
        gap=_plain(gap),
        hubs=outcome.solution["hubs"],
        estimate=audit.is_estimate,
        measures=plain_values(audit.measures) | statistics,
        solution=outcome.solution,
        history=[_without_negative_zeros(step) for step in outcome.history],
        timeline=_timeline(case.model, outcome, _plain(objective), _plain(bound)),
    )


def recheck(case: Case, result: Result) -> None:
    """Raise VerificationError unless a stored result is what its solution makes it."""
    if result.solution is None:
        require(result.status != Status.OPTIMAL, "an optimal case has no solution")
        require(result.objective is None, "there is an objective but no solution")
        return

    problem = case.pose()
    audit = case.model.audit(problem, result.solution)
    _check_own_rows(case, problem, result.own_rows, result.solution)
    scale = result.measures.get("gap_scale", 0)
    money_at_stake = max(abs(audit.objective), audit.stake, scale)
    stored_values = {"objective": result.objective} | result.measures
    found_values = {"objective": audit.objective} | audit.measures
    for name, stored in stored_values.items():
        found = found_values.get(name, stored)  # a method's statistics cannot be found again
        kind = kind_of(name) or Kind.AMOUNT
        require(
            _agree(found, stored, kind, money_at_stake),
            f"{name} is stored as {stored}, but comes to {found}",
        )
    require(result.hubs == result.solution["hubs"], "the hubs differ from the solution's")
    _check_proof(case, result.status, audit, result.bound, scale)


def _check_own_rows(case: Case, problem: Any, record: dict[str, Any], solution: Solution) -> None:
    if case.settings.rows:
        from hubctl.solving.own_rows.checking import check_stored_rows  # late, as it needs PuLP

        check_stored_rows(case, problem, record, solution)


def _as_any_network(model: Model, problem: Any, outcome: Outcome) -> Outcome:
    """The outcome of a search that ignored the costs: its network at its true value, unproven."""
    assert outcome.solution is not None
    objective = model.audit(problem, outcome.solution).objective
    status = Status.UNPROVEN if outcome.status is Status.OPTIMAL else outcome.status
    return Outcome(status, objective, solution=outcome.solution)


def _timeline(
    model: Model, outcome: Outcome, objective: float | None, bound: float | None
) -> list[dict[str, float | None]]:
    """The timeline of an outcome as it is stored, ending in the verified objective and bound."""
    if not outcome.timeline or (objective is None and bound is None):
        return []
    *earlier, last = outcome.timeline
    end = last._replace(objective=objective, bound=bound)
    return [moment._asdict() for moment in borne_out(earlier, end, maximise=model.maximises)]


def _agree(found: Any, stored: Any, kind: Kind, money_at_stake: float) -> bool:
    if not isinstance(found, float) or not isinstance(stored, int | float):
        return found == stored
    relative, absolute = kind.tolerances(money_at_stake)
    return math.isclose(found, stored, rel_tol=relative, abs_tol=absolute)


def _check_claimed_objective(model: Model, outcome: Outcome, audit: Audit) -> None:
    """Raise VerificationError if a solution is worse than its method claims.

    Better is fine, since a solver that is stopped early may hold a poor routing of its network.
    """
    assert outcome.objective is not None
    objective = float(audit.objective)
    shortfall = sign_of(model) * (outcome.objective - objective)
    allowed = TOLERANCE * max(abs(objective), outcome.scale) + ROUNDING * audit.stake
    require(shortfall <= allowed, f"it is worth {objective}, not the {outcome.objective} claimed")


def _check_proof(case: Case, status: str, audit: Audit, bound: float | None, scale: float) -> None:
    """Raise VerificationError unless the bound holds, and bears out the status."""
    is_called_optimal = status == Status.OPTIMAL
    if audit.is_estimate:
        require(bound is None, "an estimate has no proven bound")
    elif bound is None:
        require(not is_called_optimal, "it is called optimal without a bound")
    elif not _differs_by_rounding(audit, bound):
        gap = relative_gap(case.model, audit.objective, bound, scale)
        require(gap >= -TOLERANCE, f"it is worth {audit.objective}, beyond the bound {bound}")
        is_proven = gap <= case.settings.gap + TOLERANCE
        require(is_proven or not is_called_optimal, f"it is called optimal at a gap of {gap:.3g}")


def _differs_by_rounding(audit: Audit, bound: float) -> bool:
    return abs(bound - audit.objective) <= ROUNDING * audit.stake


def plain_values(values: dict[str, Any]) -> dict[str, Any]:
    """Measures in the types that JSON has."""
    return {name: _plain(value) for name, value in values.items()}


def _plain(value: Any) -> Any:
    """A NumPy scalar as a Python one; an infinite bound as no bound; -0.0 as 0.0."""
    if hasattr(value, "item"):
        value = value.item()
    if not isinstance(value, float):
        return value
    if math.isinf(value):
        return None
    return value + 0.0


def _without_negative_zeros(values: dict[str, float]) -> dict[str, float]:
    return {name: value + 0 for name, value in values.items()}
