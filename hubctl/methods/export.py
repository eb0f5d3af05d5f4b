"""The PuLP model of a case. Some need a simpler problem solved first, so it is built here."""

from importlib import import_module
from typing import Any

from hubctl.errors import SettingError, SolverError
from hubctl.methods import find_method
from hubctl.models import find_model
from hubctl.solvers.control import Control


def formulate(model: str, problem: Any, control: Control) -> Any:
    if _family(model) == "uncertain":
        return _extensive_form(problem, control)
    return build(model, problem, control).model


def build(model: str, problem: Any, control: Control) -> Any:
    """The `Formulation` of a model that does not sample."""
    family = _family(model)
    if family in _DERIVATIONS:
        problem = _DERIVATIONS[family](problem, control)
    return import_module(f"hubctl.methods.milp.{family}").formulate(problem, control)


def _family(model: str) -> str:
    return find_model(model).package.rpartition(".")[2]


def _with_beta(problem: Any, control: Control) -> Any:
    from hubctl.methods.derived.beta import at_beta_of, center_problem

    if problem.beta is not None or problem.is_center:
        return problem
    center = find_method("center", "auto")(center_problem(problem), control)
    if center.solution is None:
        raise SolverError(f"no beta could be derived: {center.message}")
    return at_beta_of(problem, center.solution)


def _on_its_basis(problem: Any, control: Control) -> Any:
    if problem.basis is None:
        return problem
    basis = find_method(problem.basis.model, "auto")(problem.basis, control)
    return problem.based_on(basis.solution or {})


_DERIVATIONS = {"covering": _with_beta, "service": _on_its_basis}


def _extensive_form(problem: Any, control: Control) -> Any:
    """Of the given scenarios, or of the first sample."""
    import pulp

    from hubctl.methods.sampling.hindsight import Hindsight
    from hubctl.methods.sampling.solver import make_sample
    from hubctl.models.capacity.milp import SampleFormulation

    name = problem.settings.model
    if name == "comparison":
        raise SettingError("model", "a comparison is three models; export them one at a time")
    flows = problem.sample_flows()
    best = Hindsight(problem, control).solve_first(flows).values if name == "regret" else None
    model = SampleFormulation(make_sample(problem, name, flows, best), control).model
    if name == "regret":  # back from (5.44) to the regret itself
        model.objective *= -1
        model.sense = pulp.LpMinimize
    return model
