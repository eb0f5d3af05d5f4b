"""Which formulation states a problem."""

from hubctl.core.control import Control
from hubctl.models.common.formulation import ByName
from hubctl.models.design.milp.alumur import AlumurFormulation
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.milp.by_pair import PairFormulation
from hubctl.models.design.milp.taherkhani import TaherkhaniFormulation
from hubctl.models.design.problem import DesignProblem
from hubctl.solvers.milp import require_room


def formulate(
    problem: DesignProblem, control: Control, shared: ByName | None = None
) -> DesignFormulation:
    kind = formulation_for(problem)
    require_room(kind.nonzeros(problem), control)
    return kind(problem, control, shared)


def formulation_for(
    problem: DesignProblem,
) -> type[PairFormulation | AlumurFormulation | TaherkhaniFormulation]:
    """The one that the settings ask for, if it can state the problem."""
    if problem.settings.formulation == "thesis" and _fits_its_thesis(problem):
        return AlumurFormulation if problem.minimises else TaherkhaniFormulation
    return PairFormulation


def compact(problem: DesignProblem, control: Control) -> DesignFormulation:
    """The smallest formulation, for a problem whose hubs are given."""
    kind = AlumurFormulation if AlumurFormulation.fits(problem) else PairFormulation
    require_room(kind.nonzeros(problem), control)
    return kind(problem, control)


def _fits_its_thesis(problem: DesignProblem) -> bool:
    if not problem.is_plain:
        return False
    if problem.minimises:
        return AlumurFormulation.fits(problem)
    needs_routes = problem.commodities.deadlines or problem.resources.link_types
    return not (needs_routes or problem.has_rows_on_flows)
