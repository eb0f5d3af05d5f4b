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

THRESHOLDS = 0.5, 0.2, 0.02  # of the LP's values, from which an option is rounded up
FEW_ROUTES = 3000  # under capacities, a MILP finishes a node that leaves no more


class ServiceFamily:
    dives = 0.1

    def __init__(self, groups: Groups, incumbent: Audited) -> None:
        self.groups = groups
        self.incumbent = incumbent
        self.unit = float(groups.cost.sum())
        self._can_serve: dict[bytes, bool] = {}  # by design tried

    def round(self, relaxation: ServiceRelaxation, progress: Progress) -> None:
        """Round up from ever lower values, until a design keeps the commitment."""
        groups, values, support = self.groups, relaxation.values, None
        for threshold in THRESHOLDS if relaxation.temperature < progress.gap else ():
            design = groups.last((values > 0) & (groups.from_here_on(values) >= threshold))
            if (key := np.packbits(design).tobytes()) not in self._can_serve:
                support = support or relaxation.within(values > 0)
                fixed = support.within(design)
                self._can_serve[key] = fixed.can_serve
                if fixed.can_serve and self._is_promising(fixed):
                    self._offer(fixed)
            if self._can_serve[key]:
                return

    def finish(self, relaxation: ServiceRelaxation) -> float:
        if not relaxation.free.any():
            return self._offer(relaxation)
        is_small = len(self.groups.limited) and len(relaxation.lists.routes.profit) <= FEW_ROUTES
        return solve_submip(relaxation, self.incumbent) if is_small else math.inf

    def _is_promising(self, fixed: ServiceRelaxation) -> bool:
        """Under capacities routing takes an LP, which their prices can often spare."""
        is_plain = not len(self.groups.limited)
        return is_plain or Bounds.of(fixed.evaluate(0.0)).profit > self.incumbent.cutoff

    def _offer(self, fixed: ServiceRelaxation) -> float:
        """Returns a bound on this design."""
        routing = route(fixed, self.incumbent.control)
        if routing.profit > self.incumbent.value:
            self.incumbent.check(write(fixed, routing))
        return routing.bound
