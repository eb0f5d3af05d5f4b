"""What the three formulations share: a network, and its operations in each scenario.

A subclass routes the flows over the hubs.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from pulp import LpAffineExpression, lpSum

from hubctl.core.control import Control
from hubctl.core.garbage import without_collection
from hubctl.models.common.base import Solution
from hubctl.models.common.formulation import ByName
from hubctl.models.design.milp.decomposition import NEGLIGIBLE
from hubctl.models.design.milp.network import NetworkFormulation
from hubctl.models.design.milp.operations import Operations
from hubctl.models.design.milp.traffic import Traffic
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import DesignSolution, Operation, Shipment


class DesignFormulation(NetworkFormulation):
    def __init__(
        self, problem: DesignProblem, control: Control, shared: ByName | None = None
    ) -> None:
        super().__init__(problem, control, shared)
        fixed_cost = self.fixed_cost()
        self.scenarios: list[Operations] = []
        with without_collection():
            for number, certain in enumerate(problem.by_scenario, start=1):
                operations = Operations(self, certain, (f"s{number}",) if problem.scenarios else ())
                self._route(operations.traffics)
                operations.complete(fixed_cost)
                self.scenarios.append(operations)
        self.set_objective(self._objective())  # (3.1), (3.14), (3.25), (3.30)

    def solution(self, problem: DesignProblem | None = None) -> Solution:
        """The solution as it is stored, for the formulation's problem or one with further rows."""
        problem = problem or self.problem
        takes_cheapest_routes = problem.is_plain and not (
            problem.load_limits
            or problem.has_rows_on_flows
            or problem.commodities.deadlines
            or problem.limits_direct_links
        )
        return (self.network() if takes_cheapest_routes else self.operated()).write(problem)

    def operated(self) -> DesignSolution:
        """The solution with each scenario's flows and vehicles."""
        network = self.network()
        return replace(
            network, operations=[self._operation(each, network) for each in self.scenarios]
        )

    def economise(self, network: DesignSolution, objective: float) -> None:
        """Turn to the thriftiest operations of a network, among those with this objective."""
        self.hold(network)
        first, allowance = self.model.objective, ROUNDING * abs(objective)
        if self.problem.minimises:
            self.require("keeps_objective", (), first <= objective + allowance)
            self.model.setObjective(lpSum(each.cost for each in self.scenarios))
        else:
            self.require("keeps_objective", (), first >= objective - allowance)
            self.model.setObjective(lpSum(each.revenue - each.cost for each in self.scenarios))

    def _route(self, traffics: list[Traffic]) -> None:
        """Enter one scenario's routes over hubs in its traffics, one for each price."""
        raise NotImplementedError

    def _shipments(self, traffic: Traffic) -> Iterator[Shipment]:
        """The solution's flows over hubs, decomposed into routes."""
        raise NotImplementedError

    def _objective(self) -> LpAffineExpression:
        values = [self._value(operations) for operations in self.scenarios]
        if not self.problem.objective.takes_worst:
            weighted = zip(self.problem.probabilities, values, strict=True)
            return values[0] if len(values) == 1 else lpSum(p * value for p, value in weighted)
        minimises = self.problem.minimises
        worst = self.amounts("worst", [()], low=0 if minimises else None)[()]
        for at, value in enumerate(values):
            self.require("is_worst", at, worst >= value if minimises else worst <= value)
        return 1.0 * worst

    def _value(self, operations: Operations) -> LpAffineExpression:
        if self.problem.minimises:
            return operations.cost
        if self.problem.objective.counts_costs:
            return operations.revenue - operations.cost
        return operations.revenue

    def _operation(self, operations: Operations, network: DesignSolution) -> Operation:
        """Without the traces of flow that a solver leaves on what it has closed."""
        arcs, hubs_of = network.arcs(self.problem), operations.hubs_of()
        direct_links = set(network.direct_links)
        shipments: list[Shipment] = []
        for level, traffic in enumerate(operations.traffics):
            pairs = {pair for pair in traffic.pairs if network.prices.get(pair, 0) == level}
            shipments += [(i, j, 1, []) for i, j in pairs & direct_links]
            pairs -= direct_links
            for i, j, share, path in self._shipments(traffic):
                is_open = path[0] in hubs_of[i] and path[-1] in hubs_of[j]
                is_open = is_open and arcs.issuperset(pairwise(path))
                if is_open and share > NEGLIGIBLE and (i, j) in pairs:
                    shipments.append((i, j, float(share), path))
        own_allocation = hubs_of if self.problem.reallocates else None
        return Operation(sorted(shipments), operations.vehicles.chosen(), own_allocation)
