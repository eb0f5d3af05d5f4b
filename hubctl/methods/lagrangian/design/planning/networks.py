"""The best networks of the case so far, each valued by the verifier."""

import math
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from hubctl.core.clock import Stopped
from hubctl.core.control import Control
from hubctl.core.errors import VerificationError
from hubctl.methods.common.best_hub_sets import BestHubSets, Hubs, OneSet, Place
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.evaluation.solutions import solution_of
from hubctl.methods.lagrangian.design.planning.operating import operated
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.restricted import solve_above
from hubctl.methods.milp.thrift import economised
from hubctl.models.common.base import Solution
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.milp.loading import LoadingFormulation
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import DesignSolution
from hubctl.models.design.verify import audit

LOADING_GAP = 2e-3


class Operated(NamedTuple):
    """A network with its operations."""

    stored: Solution
    from_milp: DesignSolution | None = None

    @property
    def hubs(self) -> Hubs:
        return frozenset(number - 1 for number in self.stored["hubs"])


class Networks:
    def __init__(self, problem: DesignProblem, control: Control) -> None:
        self.problem = problem
        self.control = control
        self.best: BestHubSets[Operated] = BestHubSets(
            control, attrgetter("stored"), attrgetter("hubs"), maximise=not problem.minimises
        )
        if control.start is not None:
            self._offer(Operated(control.start))

    def incumbent_of(self, hubs: Hubs) -> OneSet[Operated]:
        """What a network with these hubs has to beat."""
        return OneSet(self.best, hubs, math.inf)

    def try_quickly(self, relaxation: Presolved, plan: Plan) -> DesignSolution:
        """Offer a plan of the relaxation as quick rules operate it, and return its network."""
        network = solution_of(relaxation, plan)
        if relaxation.has_direct_links:
            routed = (one.shipments for one in network.operations)
            shipments = next(routed, None) or network.cheapest_shipments(relaxation.stated)
            network = replace(network, direct_links=[(i, j) for i, j, _, by in shipments if not by])
        self._offer(Operated(operated(self.problem, network).write(self.problem)))
        return network

    @property
    def gains_by_loading(self) -> bool:
        """Whether pairs with given hubs may do better than on their cheapest routes."""
        problem = self.problem
        return problem.is_assignment and bool(problem.fleet or problem.commodities.deadlines)

    def load(self, network: DesignSolution, seconds: float) -> bool:
        """Offer a single allocation with the best operations that are soon found; False if none."""
        hubs = network.hubs
        with suppress(Stopped):
            milp = LoadingFormulation(self.problem.with_hubs(hubs, hubs), self.control, network)
            control = replace(self.control.within(seconds), gap=LOADING_GAP)
            _, is_loaded = solve_above(milp, self.incumbent_of(frozenset(hubs)), control)
            return is_loaded and self.take_from(milp) is not None
        return False

    def take_from(self, milp: DesignFormulation) -> float | None:
        """Offer the solution that a formulation holds, and return its objective if it is valid."""
        solution = milp.operated()
        return self._offer(Operated(solution.write(self.problem), from_milp=solution))

    def economise(self) -> None:
        """Rid the ranked networks of any waste that their objective does not show."""
        best = self.best
        for hubs, (value, (_, solution)) in best.places.items():
            if solution and self.problem.ignores_some_costs:
                thrifty = economised(self.problem, solution, best.sign * value, self.control)
                best.places[hubs] = Place(value, Operated(thrifty.write(self.problem)))

    def _offer(self, one: Operated) -> float | None:
        try:
            objective = float(audit(self.problem, one.stored).objective)
        except VerificationError:
            return None
        if not math.isfinite(objective):
            return None
        self.best.offer(self.best.sign * objective, one)
        return objective
