"""What every model gives the runner and the reports.

Inside a method nodes count from 0. In a solution, which is stored as JSON, they count from 1.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple

from hubctl.core.arrays import Matrix
from hubctl.core.errors import VerificationError
from hubctl.core.network import Network
from hubctl.models.common.planning import HubChanges, LegVehicles, Prices
from hubctl.models.common.routes import Routes
from hubctl.models.common.settings import Settings

Solution = dict[str, Any]
Measures = dict[str, float | int | str | None]

# Why a solution with an infinite objective is refused.
NOT_AVAILABLE = "it uses a link or leg that is not available"


@dataclass(frozen=True)
class Audit:
    """What the verifier finds a solution to be worth."""

    objective: float
    measures: Measures
    is_estimate: bool = False
    stake: float = 0.0  # all revenue on offer: a profit near zero is as uncertain as its rounding


UNTYPED = "base"  # what a link without a type is called


class Usage(NamedTuple):
    """How much of a capacity, a budget or a fleet is used, and how much there is."""

    used: float
    limit: float


@dataclass(frozen=True)
class Design:
    """A solution in the terms that maps and plain-language answers share. Nodes count from 0."""

    hubs: list[int]
    links: list[tuple[int, int]]
    routes: Routes
    money: dict[str, float]  # the parts of the profit; costs are negative
    hub_notes: dict[int, str] = field(default_factory=dict)
    air_links: list[tuple[int, int]] = field(default_factory=list)
    shown_flows: str = ""  # which flows the routes carry, in a model that has several scenarios
    demand: Matrix | None = None  # that the routes are for, if not the network's flows
    link_types: dict[tuple[int, int], str] = field(default_factory=dict)  # of every link, or none
    hub_loads: dict[int, Usage] = field(default_factory=dict)
    link_loads: dict[tuple[int, int], Usage] = field(default_factory=dict)
    investment: Usage | None = None
    transport: dict[str, float] = field(default_factory=dict)  # its cost, by kind of leg
    hub_sizes: dict[int, str] = field(default_factory=dict)
    hub_changes: HubChanges | None = None
    failed_hubs: list[int] = field(default_factory=list)
    vehicles: list[LegVehicles] = field(default_factory=list)
    fleet: dict[str, Usage] = field(default_factory=dict)  # by kind: how many run, and may
    has_round_trips: bool = False
    prices: Prices | None = None
    on_time_pct: float | None = None  # of the served flow, where some may be late
    # With scenarios, the money and flows above are as the objective weighs them. Each load, each
    # leg's vehicles, the fleet and the share on time come from the scenario that tries them most.
    scenarios: list["Scenario"] = field(default_factory=list)

    @property
    def cost(self) -> float:
        """All costs together, as a positive amount."""
        return sum(-amount for part, amount in self.money.items() if part != "revenue")

    @property
    def greatest_hub_load_pct(self) -> float | None:
        """How full the fullest hub is. None unless hubs have capacities."""
        percentages = [
            float(100 * used / limit) if limit else 0.0 for used, limit in self.hub_loads.values()
        ]
        return max(percentages, default=None)

    @property
    def vehicle_count(self) -> int:
        """The number of vehicles that run, of all kinds."""
        return int(sum(usage.used for usage in self.fleet.values()))

    @property
    def vehicle_fill(self) -> Usage:
        """The load of all vehicles against their capacity."""
        load = sum(each.load for each in self.vehicles)
        capacity = sum(each.capacity for each in self.vehicles)
        return Usage(load, capacity)


class Scenario(NamedTuple):
    """How a network is run in one of the futures that it was chosen for."""

    name: str
    probability: float
    objective: float
    design: Design
    # Its weight in the whole objective: the probability, or else 1 for the worst and 0 for others.
    weight: float


@dataclass(frozen=True)
class Model:
    """A model's settings, the way to pose its problem, and its verifier.

    The verifier is the module `verify` of `package`, with the functions `audit` and `describe`.
    """

    package: str
    settings: type[Settings]
    pose: Callable[[Network, Any], Any]  # makes the problem, or raises SettingError
    objective: str = "profit"
    maximises: bool = True
    objective_is_time: bool = False  # and not money
    version: int = field(kw_only=True)  # raised by each correction that may change a stored result
    # Makes a problem that allows the same networks, and in which one is quickly found.
    without_costs: Callable[[Any], Any] = field(default=lambda problem: problem, kw_only=True)

    def audit(self, problem: Any, solution: Solution) -> Audit:
        """What a solution is worth. Raises VerificationError if it breaks a rule."""
        try:
            audit = import_module(f"{self.package}.verify").audit(problem, solution)
        except (KeyError, IndexError, TypeError, ValueError) as error:
            raise VerificationError(f"the solution is malformed ({error!r})") from error
        if not math.isfinite(audit.objective):
            raise VerificationError(NOT_AVAILABLE)
        return audit

    def describe(self, problem: Any, solution: Solution) -> Design:
        """A stored solution in the terms of maps and answers."""
        return import_module(f"{self.package}.verify").describe(problem, solution)


def numbered(nodes: Iterable[Any]) -> list[int]:
    """Positions from 0 as node numbers from 1."""
    return [int(node) + 1 for node in nodes]
