"""The PuLP model of a case. Some need a simpler problem solved first, so it is built here."""

from typing import Any

from hubctl.core.control import Control
from hubctl.core.errors import SettingError, SolverError
from hubctl.methods import METHODS, find_method
from hubctl.models import FAMILIES, ModelFamily


def formulate(model: str, problem: Any, control: Control) -> Any:
    """The `pulp.LpProblem` of any model's problem."""
    if FAMILIES[model] is ModelFamily.UNCERTAIN:
        return _extensive_form(problem, control)
    return build(model, problem, control).model


def build(model: str, problem: Any, control: Control) -> Any:
    """The `Formulation` of a model that does not sample."""
    if FAMILIES[model] is ModelFamily.COVERING:
        problem = _with_beta(problem, control)
    elif FAMILIES[model] is ModelFamily.SERVICE:
        problem = _on_its_basis(problem, control)
    return METHODS[model]["milp"].load().formulate(problem, control)


def _with_beta(problem: Any, control: Control) -> Any:
    """A covering problem with its beta as a number, which may take a solve of `center`."""
    from hubctl.methods.derived.beta import at_beta_of, center_problem

    if problem.beta is not None or problem.is_center:
        return problem
    center = find_method("center", "auto")(center_problem(problem), control)
    if center.solution is None:
        raise SolverError(f"no beta could be derived: {center.message}")
    return at_beta_of(problem, center.solution)


def _on_its_basis(problem: Any, control: Control) -> Any:
    """A service problem with its beta and capacities as numbers, which may take a solve."""
    if problem.basis is None:
        return problem
    basis = find_method(problem.basis.model, "auto")(problem.basis, control)
    return problem.based_on(basis.solution or {})


def _extensive_form(problem: Any, control: Control) -> Any:
    """An uncertain model as one MILP, over the given scenarios or else the first sample."""
    import pulp

    from hubctl.methods.sampling.hindsight import Hindsight
    from hubctl.methods.sampling.solver import make_sample
    from hubctl.models.capacity.milp import SampleFormulation

    if problem.is_comparison:
        raise SettingError("model", "a comparison is three models; export them one at a time")
    flows = problem.sample_flows()
    is_regret = problem.is_regret
    best_profits = Hindsight(problem, control).solve_first(flows).values if is_regret else None
    sample = make_sample(problem, problem.criterion, flows, best_profits)
    model = SampleFormulation(sample, control).model
    if is_regret:  # back from Taherkhani's (5.44) to the regret itself
        model.objective *= -1
        model.sense = pulp.LpMinimize
    return model
