"""Accept a claim only as far as the verifier confirms it."""

import math
from dataclasses import replace
from typing import Any

from hubctl.core.control import Status
from hubctl.methods.common.outcome import Outcome
from hubctl.models.common.base import Audit
from hubctl.models.common.checks import TOLERANCE, require
from hubctl.solving.cases import Case
from hubctl.solving.result import Result

ROUNDING = 1e-11  # of the money at stake


def unsolved(case: Case, status: Status, message: str, seconds: float = 0.0) -> Result:
    settings = case.settings.model_dump(mode="json")
    return Result(settings, status.value, seconds=round(seconds, 3), message=message)


def recheck(case: Case, result: Result) -> None:
    """Raise VerificationError unless a stored result is what its solution makes it."""
    if result.solution is None:
        require(result.status != Status.OPTIMAL, "an optimal case has no solution")
        require(result.objective is None, "there is an objective but no solution")
        return
    audit = case.model.audit(case.pose(), result.solution)
    scale = result.measures.get("gap_scale", 0)
    found = {"objective": audit.objective} | audit.measures
    for name, stored in ({"objective": result.objective} | result.measures).items():
        value = found.get(name, stored)
        if isinstance(value, float) and isinstance(stored, int | float):
            size = 100 if name.endswith("_pct") else max(abs(audit.objective), audit.stake, scale)
            # Intervals use Student's quantiles, on which SciPy's versions agree to eight digits.
            share, floor = (1e-7, 1e-9) if name.startswith(("ci95", "ci99")) else (1e-9, 1e-14)
            if math.isclose(value, stored, rel_tol=share, abs_tol=floor * size):
                continue
        require(value == stored, f"{name} is stored as {stored}, but comes to {value}")
    require(result.hubs == result.solution["hubs"], "the hubs differ from the solution's")
    # No gap is a share of zero, and format 1 stored no scale in its place.
    _check_proof(
        case, result.status, audit, result.bound, scale or audit.stake * (not audit.objective)
    )


def verified(case: Case, problem: Any, outcome: Outcome, seconds: float) -> Result:
    if case.seeks_any_network and outcome.solution is not None:  # its value is without costs
        objective = case.model.audit(problem, outcome.solution).objective
        status = Status.UNPROVEN if outcome.status is Status.OPTIMAL else outcome.status
        outcome = Outcome(status, objective, solution=outcome.solution)
    result = unsolved(case, outcome.status, outcome.message, seconds)
    bound = _plain(outcome.bound)
    measures = {name: _plain(value) for name, value in outcome.statistics.items()}
    if outcome.solution is None:
        require(outcome.status is not Status.OPTIMAL, "the method claims an optimum but has none")
        return replace(result, bound=bound, measures=measures)
    audit = case.model.audit(problem, outcome.solution)
    objective, sign = float(audit.objective), 1 if case.model.maximises else -1
    # A solver stopped early may hold a poor routing of its network, so better than claimed is fine.
    assert outcome.objective is not None
    noise = ROUNDING * audit.stake
    require(
        sign * (outcome.objective - objective)
        <= TOLERANCE * max(abs(objective), outcome.scale) + noise,
        f"it is worth {objective}, not the {outcome.objective} claimed",
    )
    _check_proof(case, outcome.status, audit, bound, outcome.scale)
    gap = None
    if bound is not None:
        distance = sign * (bound - objective)
        size = max(abs(objective), abs(bound), outcome.scale)
        is_rounding = distance <= max(1e-12 * size, noise)
        bound, gap = (objective, 0.0) if is_rounding else (bound, distance / size)
    if outcome.scale > abs(objective):
        measures["gap_scale"] = float(outcome.scale)
    return replace(
        result,
        objective=_plain(objective),
        bound=_plain(bound),
        gap=_plain(gap),
        hubs=outcome.solution["hubs"],
        estimate=audit.is_estimate,
        measures={name: _plain(value) for name, value in audit.measures.items()} | measures,
        solution=outcome.solution,
        history=[{key: value + 0 for key, value in step.items()} for step in outcome.history],
    )


def _check_proof(case: Case, status: str, audit: Audit, bound: float | None, scale: float) -> None:
    if audit.is_estimate:
        require(bound is None, "an estimate has no proven bound")
    elif bound is None:
        require(status != Status.OPTIMAL, "it is called optimal without a bound")
    elif abs(bound - audit.objective) > ROUNDING * audit.stake:
        size = max(abs(audit.objective), abs(bound), scale)
        gap = (bound - audit.objective) / size * (1 if case.model.maximises else -1)
        require(gap >= -TOLERANCE, f"it is worth {audit.objective}, beyond the bound {bound}")
        proven = gap <= case.settings.gap + TOLERANCE
        require(proven or status != Status.OPTIMAL, f"it is called optimal at a gap of {gap:.3g}")


def _plain(value: Any) -> Any:
    """A NumPy scalar as a Python one; an infinite bound as no bound; -0.0 as 0.0."""
    value = value.item() if hasattr(value, "item") else value
    if not isinstance(value, float):
        return value
    return None if math.isinf(value) else value + 0.0
