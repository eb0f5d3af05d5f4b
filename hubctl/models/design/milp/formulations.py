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
    kind: type[PairFormulation | AlumurFormulation | TaherkhaniFormulation] = PairFormulation
    if problem.settings.formulation == "thesis" and _fits_its_thesis(problem):
        kind = AlumurFormulation if problem.minimises else TaherkhaniFormulation
    require_room(kind.nonzeros(problem), control)
    return kind(problem, control, shared)


def _fits_its_thesis(problem: DesignProblem) -> bool:
    """Flows by origin do not tell which route a pair takes, and some parts need to know."""
    commodities, resources = problem.commodities, problem.resources
    if not problem.is_plain or problem.has_rows_on_flows:
        return False
    if commodities.deadlines or resources.link_types:
        return False
    if not problem.minimises:
        return True
    return (
        problem.serves_all
        and resources.direct_cost is None
        and (commodities.transit or not problem.load_limits)
    )
