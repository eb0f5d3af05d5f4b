"""Keep every journey within beta: r(k) + alpha * d(k, l) + r(l), for all hubs k and l.

Each node has one hub. The *radius* r(k) is the longest time between hub k and one of its nodes.
d(k, l) is the least time between two hubs over the links, and alpha is the discount on it.
`milp.py` has the formulations.

covering: the least cost of hubs and links for a given beta.
three-stop: the same with at most one hub between k and l, where trucks wait for its own nodes.
center: the least beta with p hubs and q links.
"""

from dataclasses import dataclass, replace
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import PlainValidator

from hubctl.core.arrays import Matrix
from hubctl.core.errors import ChoiceError, SettingError
from hubctl.core.network import Network
from hubctl.models.common.notation import Quantity
from hubctl.models.common.sites import Sites, read_factor, read_flows, read_sites, scaled
from hubctl.models.common.traits import NEVER, Dial, Limit, Tally
from hubctl.models.common.values import Count, Positive, Whole, amount_or
from hubctl.models.incomplete.problem import LinkCost, TimedSettings, read_link_cost, read_times


def _inequality_letters(value: object) -> str:
    if value == "none" or (isinstance(value, str) and set(value) <= set("ABCD")):
        return value
    raise ChoiceError("expected letters from ABCD, or 'none'", ["none"])


class _Common(TimedSettings):
    needs_flows: ClassVar[bool] = False

    allocation: Literal["single"] = "single"
    inequalities: Annotated[str, PlainValidator(_inequality_letters)] = "A"


class CoveringSettings(_Common):
    """The settings of `covering` and `three-stop`."""

    beta: Annotated[
        float | str, PlainValidator(amount_or("center")), Limit(NEVER, Dial(), Quantity.TIME)
    ]
    beta_hubs: Count | None = None
    beta_scale: Positive = 1.0
    link_cost: LinkCost | None = None


class CenterSettings(_Common):
    """The settings of `center`."""

    p: Count
    q: Annotated[Whole | None, Limit(off=None, adjusted=Tally())] = None


@dataclass(frozen=True)
class CoveringProblem:
    """The data of one case of `covering`, `three-stop` or `center`."""

    settings: CoveringSettings | CenterSettings
    flows: Matrix  # only to describe a solution
    times: Matrix
    alpha: float
    sites: Sites
    link_cost: Matrix
    beta: float | None  # None: to be minimised, or yet to be found from `beta_hubs`
    hub_count: int | None = None
    link_count: int | None = None

    @property
    def is_center(self) -> bool:
        """Whether beta is minimised, for given numbers of hubs and links."""
        return self.hub_count is not None

    @property
    def is_three_stop(self) -> bool:
        """Whether a journey may pass three hubs at most."""
        return self.settings.model == "three-stop" and not self.is_center

    @property
    def legs(self) -> Matrix:
        """The discounted times between hubs."""
        return scaled(self.alpha, self.times)

    @property
    def longest_possible(self) -> float:
        """An upper bound on the time of every journey that is possible at all."""
        longest_leg = float(self.times[self.times < np.inf].max())
        return (2 + self.alpha * len(self.times)) * longest_leg

    def as_center(self, hubs: int, links: int | None = None) -> "CoveringProblem":
        """The `center` problem on these times, with so many hubs, and by default all links."""
        return replace(
            self,
            sites=replace(self.sites, cost=np.zeros(len(self.times))),
            link_cost=np.zeros_like(self.times),
            beta=None,
            hub_count=hubs,
            link_count=hubs * (hubs - 1) // 2 if links is None else links,
        )


def pose(network: Network, settings: CoveringSettings | CenterSettings) -> CoveringProblem:
    sites = read_sites(network, settings, priced=isinstance(settings, CoveringSettings))
    times = read_times(network, settings)
    alpha = read_factor(network, settings, "alpha")
    problem = CoveringProblem(
        settings=settings,
        flows=read_flows(network, settings),
        times=times,
        alpha=alpha,
        sites=sites,
        link_cost=np.zeros_like(times),
        beta=None,
    )
    if isinstance(settings, CenterSettings):
        return problem.as_center(settings.p, settings.q)
    if (settings.beta == "center") != (settings.beta_hubs is not None):
        raise SettingError("beta_hubs", "`beta: center` and `beta_hubs` go together")
    beta = None if isinstance(settings.beta, str) else settings.beta * settings.beta_scale
    return replace(problem, link_cost=read_link_cost(network, settings.link_cost, sites), beta=beta)
