"""One solution in a planner's terms: names, flows on hubs and links, and who is served."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.core.control import Status
from hubctl.core.errors import VerificationError
from hubctl.core.notes import plain_notes
from hubctl.core.text import tidy
from hubctl.models.common.base import Design, Scenario, Usage
from hubctl.models.common.notation import Quantity
from hubctl.models.common.planning import Leg, LegVehicles
from hubctl.models.common.routes import Route, Routes
from hubctl.models.common.sites import read_flows
from hubctl.models.common.traits import fixed_parts
from hubctl.models.common.violations import Violation
from hubctl.report.answer.money import statement
from hubctl.report.answer.names import MOST_LISTED, short_names
from hubctl.report.answer.service import Service
from hubctl.report.paths import ShortPaths
from hubctl.report.wording import Wording, heading
from hubctl.solving.cases import Case
from hubctl.solving.networks import named_files
from hubctl.solving.result import Result
from hubctl.study.store.files import DamagedFile

ROUNDING = 1e-9  # a relative difference between two flows that means nothing

Link = tuple[int, int]


def undirected(start: int, end: int) -> Link:
    """The one form that a link has in both its directions: the lower node first."""
    return min(start, end), max(start, end)


class LinkKind(StrEnum):
    """What a line between two nodes stands for."""

    ALLOCATION = "allocation"
    DIRECT = "direct link"
    HUB = "hub link"
    AIR = "air link"


class NodeRole(StrEnum):
    """The part that a node plays in a solution."""

    HUB = "hub"
    SERVED = "served node"
    UNSERVED = "unserved node"
    WITHOUT_DEMAND = "node without demand"


class HubChange(StrEnum):
    """What happens at a site, against the current hubs."""

    OPENS = "opens"
    STAYS = "stays"
    CLOSES = "closes"


class HubUse(NamedTuple):
    """The flow that passes a hub, and the other nodes whose flow enters or leaves there."""

    hub: int
    flow: float
    users: list[int]


@dataclass
class Answer:
    """A case with its result, and the facts that follow from them. Nodes count from 0."""

    case: Case
    result: Result
    violations: tuple[Violation, ...] = ()  # of a network that was given
    scenario: Scenario | None = None  # the one that it is about, if not all together

    def in_scenario(self, scenario: Scenario) -> "Answer":
        """The answer for one of the design's scenarios alone."""
        return Answer(self.case, self.result, scenario=scenario)

    @cached_property
    def design(self) -> Design:
        """The solution's hubs, links and routes, as its model describes them."""
        if self.scenario:
            return self.scenario.design
        try:
            return self.case.model.describe(self.case.pose(), self.result.solution or {})
        except (KeyError, IndexError, TypeError, ValueError, VerificationError) as error:
            cause = f"the stored solution is damaged ({error!r}); run its config again"
            raise DamagedFile(f"case {self.case.key}: {cause}") from None

    @cached_property
    def money(self) -> dict[str, float]:
        """The parts of the profit or the cost that are not zero, and their sum."""
        return {part.name: part.value for part in statement(self.design)}

    @cached_property
    def wording(self) -> Wording:
        return Wording.of(self.case.settings)

    @property
    def fixed_parts(self) -> list[str]:
        """The parts of the network that the user has fixed, such as "hubs" and "links"."""
        settings = self.case.settings
        return fixed_parts(type(settings), lambda key: getattr(settings, key))

    @property
    def objective(self) -> float | None:
        """The objective of its scenario, or else of the whole result."""
        return float(self.scenario.objective) if self.scenario else self.result.objective

    @property
    def is_given(self) -> bool:
        """Whether the network was given to be priced, and not sought."""
        return self.result.status in (Status.FEASIBLE, Status.VIOLATED)

    def objective_in_words(self, value: float) -> str:
        """A value of the objective, or a difference of two, with its unit."""
        if self.case.model.objective_is_time:
            return self.wording.time(value)
        return self.wording.money(value)

    @property
    def objective_heading(self) -> str:
        """The name of a column of objectives, with their unit."""
        quantity = Quantity.TIME if self.case.model.objective_is_time else Quantity.MONEY
        unit = self.wording.unit_of(quantity) if self.wording.units.named else ""
        return heading(self.case.objective_name.capitalize(), unit)

    # Names

    @cached_property
    def names(self) -> list[str]:
        """Each node's full name."""
        return [tidy(name) for name in self.case.network.display_names]

    @cached_property
    def codes(self) -> list[str] | None:
        """What the file of flows calls the nodes. None if it uses their names."""
        codes = [tidy(name) for name in self.case.network.names]
        return None if codes == self.names else codes

    @cached_property
    def short_names(self) -> list[str]:
        """What each node is called in lists and on maps."""
        return short_names(self.names, self.codes or self.names)

    def listed(self, nodes: list[int]) -> list[str]:
        """The short names of some nodes. Of many, the busiest come first."""
        in_order = self.busiest_first(nodes) if len(nodes) > MOST_LISTED else nodes
        return [self.short_names[node] for node in in_order]

    def pair_name(self, start: int, end: int) -> str:
        """A link or a pair of nodes in words, such as "Boston to Denver"."""
        return f"{self.short_names[start]} to {self.short_names[end]}"

    # Demand and service

    @cached_property
    def demand(self) -> Matrix:
        """The flow that each pair asks for."""
        if self.design.demand is not None:
            return self.design.demand
        return read_flows(self.case.network, self.case.settings)

    @cached_property
    def traffic(self) -> Vector:
        """The demand from and to each node."""
        return self.demand.sum(axis=0) + self.demand.sum(axis=1)

    def busiest_first(self, nodes: Iterable[int]) -> list[int]:
        """Some nodes in the order of falling traffic."""
        return sorted(nodes, key=lambda node: -self.traffic[node])

    @cached_property
    def served(self) -> Matrix:
        """The flow that is carried for each pair."""
        return self.design.routes.by_pair(len(self.demand))

    @cached_property
    def unserved(self) -> Matrix:
        """The demand of each pair that is not carried."""
        shortfall = self.demand - self.served
        return np.where(shortfall > ROUNDING * self.demand, shortfall, 0)

    @property
    def served_pct(self) -> float:
        """The share of all demand that is carried, in percent."""
        unserved_share = self.unserved.sum() / (self.demand.sum() or 1)
        return 100 * float(1 - unserved_share)

    @cached_property
    def roles(self) -> list[NodeRole]:
        """The part that each node plays."""
        carried = self.served.sum(axis=0) + self.served.sum(axis=1)
        roles = []
        for node in range(len(self.names)):
            if node in self.design.hubs:
                roles.append(NodeRole.HUB)
            elif carried[node] > 0:
                roles.append(NodeRole.SERVED)
            elif self.traffic[node] > 0:
                roles.append(NodeRole.UNSERVED)
            else:
                roles.append(NodeRole.WITHOUT_DEMAND)
        return roles

    def nodes_in_role(self, role: NodeRole) -> list[int]:
        return [node for node, own_role in enumerate(self.roles) if own_role is role]

    @cached_property
    def slowest_route(self) -> Route | None:
        """The route that takes longest in any scenario. None unless routes have times."""
        slowest: list[Route] = []
        for routes in self.routes_of_each_scenario:
            if routes.time is not None and len(routes):
                slowest += routes.only(np.array([routes.time.argmax()]))
        return max(slowest, key=lambda route: route.time or 0.0, default=None)

    @property
    def routes_of_each_scenario(self) -> list[Routes]:
        """The routes of each scenario, whatever its probability, or else the only ones."""
        return [each.design.routes for each in self.design.scenarios] or [self.design.routes]

    @cached_property
    def service(self) -> Service:
        return Service(self.design, len(self.names))

    # Hubs and links

    @cached_property
    def hubs(self) -> list[HubUse]:
        """How each open hub is used."""
        handled: defaultdict[int, float] = defaultdict(float)
        for path, flow in self.design.routes.by_path().items():
            for hub in path:
                handled[hub] += flow
        users = defaultdict(list)
        for node, hub in self.spoke_flows:
            users[hub].append(node)
        return [HubUse(hub, handled[hub], users[hub]) for hub in self.design.hubs]

    @cached_property
    def hubs_in_use(self) -> list[list[int]]:
        """For each node, the hubs at which its flow enters or leaves. A hub uses itself."""
        used: list[list[int]] = [[] for _ in self.names]
        for hub in self.design.hubs:
            if hub not in self.design.failed_hubs:
                used[hub].append(hub)
        for node, hub in self.spoke_flows:
            used[node].append(hub)
        return [sorted(hubs) for hubs in used]

    @cached_property
    def spoke_flows(self) -> dict[Link, float]:
        """The flow, both ways, between a node and another that is its first or last hub."""
        size = len(self.names)
        has_hubs = self.design.routes.hub_at(0) >= 0
        routes = self.design.routes.only(has_hubs)
        collected = routes.by_ends(routes.origin, routes.hub_at(0), size)
        delivered = routes.by_ends(routes.destination, routes.hub_at(-1), size)
        flows = collected + delivered
        return {
            (node, hub): flows.item(node, hub)
            for node, hub in np.argwhere(flows).tolist()
            if node != hub
        }

    @cached_property
    def link_flows(self) -> Counter[Link]:
        """The flow from hub to hub on each link. An open link without flow has 0."""
        flows = dict.fromkeys(self.design.links, 0.0)
        for path, flow in self.design.routes.by_path().items():
            for link in pairwise(path):
                flows[link] = flows.get(link, 0.0) + flow
        return Counter(flows)

    # The design lists a two-way link in one direction only, so these look in both.

    def link_kind(self, k: int, l: int) -> LinkKind:
        """Whether the link between two hubs is an air link or an ordinary one."""
        air_links = self.design.air_links
        if (k, l) in air_links or (l, k) in air_links:
            return LinkKind.AIR
        return LinkKind.HUB

    def link_type(self, k: int, l: int) -> str | None:
        """The name of the type of the link between two hubs. None unless links have types."""
        types = self.design.link_types
        return types.get((k, l)) or types.get((l, k))

    def link_load(self, k: int, l: int) -> Usage | None:
        """The load and the capacity of the link between two hubs. None unless links have one."""
        loads = self.design.link_loads
        return loads.get((k, l)) or loads.get((l, k))

    # Sizes, changes and vehicles

    def size_of(self, node: int) -> str | None:
        """The name of a hub's size. None for other nodes, and unless hubs have sizes."""
        size = self.design.hub_sizes.get(node)
        return size and tidy(size)

    @property
    def closed_hubs(self) -> list[int]:
        """The current hubs that the solution closes."""
        changes = self.design.hub_changes
        return [] if changes is None else changes.closed

    def change_at(self, node: int) -> HubChange | None:
        """None at a node that neither is nor was a hub, and unless the current hubs are given."""
        changes = self.design.hub_changes
        if changes is None:
            return None
        if node in self.design.hubs:
            return HubChange.OPENS if node in changes.opened else HubChange.STAYS
        return HubChange.CLOSES if node in changes.closed else None

    def vehicles_on(self, *legs: Leg) -> list[LegVehicles]:
        """The vehicles that serve some legs. Those of a round trip come once."""
        if self.design.has_round_trips:
            legs += tuple(leg.reverse for leg in legs)
        by_leg = self._vehicles_by_leg
        return [by_leg[leg] for leg in dict.fromkeys(legs) if leg in by_leg]

    @cached_property
    def _vehicles_by_leg(self) -> dict[Leg, LegVehicles]:
        return {each.leg: each for each in self.design.vehicles}

    # Remarks, without the folders of the user's files

    @cached_property
    def paths(self) -> ShortPaths:
        """Short forms of the paths of the instance and of the files that the settings name."""
        settings = self.case.settings
        files = [path for _, path in named_files(settings)]
        own = [
            value
            for value in (settings.method, settings.start, settings.rows)
            if isinstance(value, str)
        ]
        return ShortPaths([settings.instance, *files, *own])

    @property
    def message(self) -> str:
        """What the solve had to say, such as why the case is infeasible."""
        return self.paths.in_message(self.result.message)

    @property
    def notes(self) -> list[str]:
        """What was assumed in reading the data, other than the warnings."""
        return [self.paths.in_message(note) for note in plain_notes(self.case.network.notes)]
