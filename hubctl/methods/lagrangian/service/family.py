"""The primal heuristic and the leaves of Alibeyg's models."""

import math

import numpy as np

from hubctl.methods.common.incumbent import Audited
from hubctl.methods.lagrangian.algorithm import Bounds
from hubctl.methods.lagrangian.family import Progress
from hubctl.methods.lagrangian.service.groups import Groups
from hubctl.methods.lagrangian.service.relaxation import ServiceRelaxation
from hubctl.methods.lagrangian.service.routing import route, write
from hubctl.methods.lagrangian.service.submip import solve_submip

THRESHOLDS = 0.5, 0.2, 0.02  # the values in the LP from which an option is rounded up, in turn
FEW_ROUTES = 3000  # under capacities, a MILP finishes a node that leaves no more


class ServiceFamily:
    """Rounds the LP's values to designs, and solves the nodes that are small."""

    dives = 0.1

    def __init__(self, groups: Groups, incumbent: Audited) -> None:
        self.groups = groups
        self.incumbent = incumbent
        self.unit = float(groups.cost.sum())
        self._can_serve: dict[bytes, bool] = {}  # by design tried

    def round(self, relaxation: ServiceRelaxation, progress: Progress) -> None:
        """Round up from ever lower values, until a design keeps the commitment."""
        if relaxation.temperature >= progress.gap:  # the values are still too blurred
            return
        values = relaxation.values
        at_least = self.groups.from_here_on(values)
        support = None  # the relaxation over the options with a value, made at most once
        for threshold in THRESHOLDS:
            design = self.groups.last((values > 0) & (at_least >= threshold))
            key = np.packbits(design).tobytes()
            if key not in self._can_serve:
                support = support or relaxation.within(values > 0)
                fixed = support.within(design)
                self._can_serve[key] = fixed.can_serve
                if fixed.can_serve and self._is_promising(fixed):
                    self._offer(fixed)
            if self._can_serve[key]:
                return

    def finish(self, relaxation: ServiceRelaxation) -> float:
        """A bound from solving a node outright, if it is one design or small; else infinity."""
        if not relaxation.free.any():
            return self._offer(relaxation)
        if self.groups.has_capacities and len(relaxation.lists.routes.profit) <= FEW_ROUTES:
            return solve_submip(relaxation, self.incumbent)
        return math.inf

    def _is_promising(self, fixed: ServiceRelaxation) -> bool:
        """Whether to route a design. Under capacities that takes an LP, which a bound may spare."""
        if not self.groups.has_capacities:
            return True
        return Bounds.of(fixed.evaluate(0.0)).profit > self.incumbent.cutoff

    def _offer(self, fixed: ServiceRelaxation) -> float:
        """Route one design and offer it to the incumbent. Returns a bound on its profit."""
        routing = route(fixed, self.incumbent.control)
        if routing.profit > self.incumbent.value:
            self.incumbent.check(write(fixed, routing))
        return routing.bound
