"""A whole certificate for a solved problem, and its text."""

import json
from dataclasses import replace
from fractions import Fraction
from typing import Any

from hubctl.certificate import check
from hubctl.certificate.second_pass import Goal, SecondPass
from hubctl.certificate.statement import FINEST_GAP, choices_of, statement
from hubctl.certificate.translation import Translation
from hubctl.core.control import Control
from hubctl.core.errors import VerificationError
from hubctl.models.common.base import Solution
from hubctl.models.common.sites import scaled
from hubctl.models.design.feasibility import without_costs
from hubctl.models.design.problem import DesignProblem


def certify(
    problem: DesignProblem, solution: Solution | None, bound: float | None, control: Control
) -> dict[str, Any]:
    """The proof of a solution and its bound; without a solution, that there is none.

    Raises VerificationError if the claim is false, and Stopped once time is up.
    """
    certificate = statement(problem)
    certificate["network"] = None if solution is None else choices_of(problem, solution)
    posed = check.Problem(certificate)
    if solution is None or bound is None:
        problem = _without_any_cost(problem)
        goal = Goal(None, check.NO_NETWORK, rounding=0.5)
    else:
        try:
            profit = posed.profit_of(certificate["network"])
        except check.Refusal as refusal:
            raise VerificationError(f"the checker refuses the network: {refusal}") from None
        goal = _goal(posed, profit, posed.sign * Fraction(bound))
        certificate["value"] = float(posed.sign * profit)
        certificate["bound"] = float(posed.sign * goal.bound)
    steps = []
    if whole := posed.everything():
        steps = SecondPass(Translation(problem, posed, whole), goal, control).prove(whole)
    return certificate | {"proof": steps}


def _goal(posed: check.Problem, profit: Fraction, claimed: Fraction) -> Goal:
    """The solver's bound with room for rounding, which is within what the checker allows."""
    gap = posed.case.factor("gap")
    most = profit + gap * abs(profit)
    rounding = (posed.greatest_bound(profit) - most) / 2
    wanted = min(max(claimed, profit + FINEST_GAP * abs(profit)), most)
    bound = check.number(float(wanted + rounding))
    return Goal(float(profit), bound, float(rounding / 2))


def _without_any_cost(problem: DesignProblem) -> DesignProblem:
    """The problem as the checker poses it for a claim that there is no network."""
    problem = without_costs(problem)
    resources = problem.resources
    direct_cost = resources.direct_cost
    return problem.with_resources(
        sites=replace(resources.sites, cost=scaled(0.0, resources.sites.cost)),
        links=resources.links._replace(cost=scaled(0.0, resources.links.cost)),
        link_types=tuple(one._replace(cost=scaled(0.0, one.cost)) for one in resources.link_types),
        direct_cost=None if direct_cost is None else scaled(0.0, direct_cost),
    )


def as_text(certificate: dict[str, Any]) -> str:
    """JSON with a line for each entry and for each step, so that the claim can be read."""

    def packed(value: Any) -> str:
        return json.dumps(value, separators=(",", ":"), allow_nan=False)

    lines = [f'"{key}":{packed(value)}' for key, value in certificate.items() if key != "proof"]
    steps = ",\n".join(map(packed, certificate["proof"]))
    return "{\n" + ",\n".join([*lines, f'"proof":[\n{steps}\n]']) + "\n}\n"
