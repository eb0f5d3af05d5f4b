"""The uncertain models of Taherkhani (2019), chapter 5.

Hubs are chosen before the demand is known. Flows are chosen after it, but before the revenue is.
Write P(H, x, r) for the profit of hubs H with flows x at revenue r, as in the capacity model, and E
for the mean over the demand.

    stochastic   maximise over H:  E[ max over x of P(H, x, r) ]
    maxmin       maximise over H:  E[ max over x of min over r of P(H, x, r) ]
                 where r is the nominal revenue with up to `budget` items lowered by their deviation
    regret       minimise over H:  E[ min over x of max over s of (Z[s] - P(H, x, r[s])) ]
                 where Z[s] is the best profit of any hubs for that demand, in revenue scenario s
    comparison   all three on one sample, judged on random revenues (section 5.3.4.3)

Over a sample of demands each is a `Sample`, whose MILP is in `models/capacity/milp.py`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from statistics import NormalDist
from typing import Any

import numpy as np

from hubctl.core.arrays import Cube, Matrix, Vector
from hubctl.core.errors import SettingError
from hubctl.core.network import Network
from hubctl.models.capacity import problem as capacity
from hubctl.models.capacity.problem import CapacityProblem
from hubctl.models.capacity.streams import Stream
from hubctl.models.common.sites import Sites, flow_unit
from hubctl.models.uncertain.revenue import read_intervals, read_revenue_scenarios
from hubctl.models.uncertain.settings import ComparisonSettings, MaxminSettings, RegretSettings

BATCH = 250  # the number of evaluation scenarios that come from one random stream


class Criterion(Enum):
    """What the hubs are chosen for."""

    EXPECTED_PROFIT = auto()
    WORST_CASE_PROFIT = auto()
    REGRET = auto()


class BestProfitKind(StrEnum):
    """What a regret is measured against. The values are those of settings and stored solutions."""

    EXACT = "exact"
    APPROXIMATE = "approximate"  # the best of a shortlist of hub sets, so it may be too low
    UPPER_BOUNDS = "ceilings"  # stand-ins for those that a stopped run has not proven


@dataclass(frozen=True)
class UncertainProblem:
    """The data of one case of an uncertain model."""

    nominal: CapacityProblem
    scenarios: Matrix | None  # the demand scenarios, if they are given and not drawn
    deviation: Matrix  # by class and commodity
    budget: int
    revenues: Cube  # by revenue scenario, class and commodity

    @property
    def settings(self) -> Any:
        return self.nominal.settings

    @property
    def sites(self) -> Sites:
        return self.nominal.sites

    @property
    def is_comparison(self) -> bool:
        return isinstance(self.settings, ComparisonSettings)

    @property
    def criterion(self) -> Criterion:
        """What the model chooses its hubs for. A comparison names each criterion itself."""
        if self.is_regret:
            return Criterion.REGRET
        if isinstance(self.settings, MaxminSettings):
            return Criterion.WORST_CASE_PROFIT
        return Criterion.EXPECTED_PROFIT

    @property
    def is_regret(self) -> bool:
        return isinstance(self.settings, RegretSettings)

    @property
    def is_sampled(self) -> bool:
        """Whether demands are drawn, which makes every answer an estimate."""
        return self.scenarios is None

    @property
    def expected_flows(self) -> Vector:
        """The mean demand. Drawn flows are cut at zero, so it is above the nominal one."""
        if self.scenarios is not None:
            return self.scenarios.mean(axis=0)
        nu = self.settings.nu
        normal = NormalDist()
        return self.nominal.flows * (normal.cdf(1 / nu) + nu * normal.pdf(1 / nu))

    def sample_flows(self, replication: int = 0) -> Matrix:
        """The demand scenarios of one replication, or the given ones."""
        if self.scenarios is not None:
            return self.scenarios
        return self.draw(Stream.SAMPLE, replication, self.settings.samples)

    def draw(self, stream: Stream, index: int, count: int) -> Matrix:
        """The first `count` demand scenarios of a random stream, all at once."""
        return next(self.draws(stream, index, count, rows=count))

    def draws(self, stream: Stream, index: int, count: int, rows: int) -> Iterator[Matrix]:
        """The first `count` demand scenarios of a random stream, some `rows` at a time.

        A flow is normal about its nominal value, and cut at zero. `correlation` is the share of
        its variance that comes from its two nodes, half from each.
        """
        size = self.nominal.size
        correlation = self.settings.correlation
        pair_random = self.nominal.random(stream, index)
        node_random = self.nominal.random(Stream.NODE_DEMAND, stream, index)
        for done in range(0, count, rows):
            now = min(rows, count - done)
            noise = pair_random.standard_normal((now, size * size))
            if correlation:
                shared = _noise_of_ends(node_random.standard_normal((now, size)))
                noise = math.sqrt(1 - correlation) * noise + math.sqrt(correlation) * shared
            yield self.nominal.flows * np.maximum(1 + self.settings.nu * noise, 0)


def _noise_of_ends(by_node: Matrix) -> Matrix:
    """Standard normal noise for each commodity, made of that of its origin and its destination."""
    count, size = by_node.shape
    sums = by_node[:, :, None] + by_node[:, None]
    variances = 2 + 2 * np.eye(size)  # a flow within a node has the same draw twice
    return (sums / np.sqrt(variances)).reshape(count, size * size)


def pose(network: Network, settings: Any) -> UncertainProblem:
    nominal = _pose_nominal(network, settings)
    scenarios = _given_scenarios(network, nominal)
    demanded = nominal.flows if scenarios is None else scenarios.sum(axis=0)
    intervals = read_intervals(nominal, demanded)
    revenues = read_revenue_scenarios(network, nominal, intervals)
    if isinstance(settings, RegretSettings) and not nominal.revenue.any():
        nominal = replace(nominal, revenue=revenues.mean(axis=0))
    return UncertainProblem(
        nominal=nominal,
        scenarios=scenarios,
        deviation=intervals.deviation,
        budget=intervals.budget,
        revenues=revenues,
    )


def _pose_nominal(network: Network, settings: Any) -> CapacityProblem:
    """The problem without uncertainty. Listed revenue scenarios make `revenue` optional."""
    is_regret = isinstance(settings, RegretSettings)
    lists_revenues = is_regret and isinstance(settings.revenue_scenarios, tuple)
    has_revenue = settings.revenue is not None or "revenue" in network.matrices
    if lists_revenues and not has_revenue:
        settings = settings.model_copy(update={"revenue": 0.0})
    return capacity.pose(network, settings)


def _given_scenarios(network: Network, nominal: CapacityProblem) -> Matrix | None:
    """The instance's own demand scenarios, or the one of a certain demand; None to draw them."""
    settings = nominal.settings
    if network.scenarios is not None:
        if settings.correlation:
            raise SettingError("correlation", "the instance has its own scenarios; none are drawn")
        return network.scenarios.reshape(-1, network.size**2) / flow_unit(network, settings)
    if settings.nu == 0:
        return nominal.flows[None]
    return None
