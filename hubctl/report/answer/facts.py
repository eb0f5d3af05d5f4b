"""One solution in a planner's terms."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Mask, Matrix, Vector
from hubctl.core.errors import VerificationError
from hubctl.core.notes import plain_notes
from hubctl.core.text import some, tidy
from hubctl.models.common.base import Design, Usage
from hubctl.models.common.routes import Route
from hubctl.models.common.sites import read_capacity, read_flows
from hubctl.report.amounts import of_limit
from hubctl.report.paths import ShortPaths
from hubctl.solving.cases import Case
from hubctl.solving.ignored import ignored_data
from hubctl.solving.networks import named_files
from hubctl.solving.result import Result
from hubctl.study.store.files import DamagedFile

LISTED = 8  # names before "and n more"
FITTING = 20  # characters of a name in a list or on a map; a longer one gives way to its code


class HubUse(NamedTuple):
    hub: int
    flow: float
    users: list[int]


@dataclass
class Answer:
    case: Case
    result: Result

    @cached_property
    def design(self) -> Design:
        try:
            return self.case.model.describe(self.case.pose(), self.result.solution or {})
        except (KeyError, IndexError, TypeError, ValueError, VerificationError) as error:
            cause = f"the stored solution is damaged ({error!r}); run its config again"
            raise DamagedFile(f"case {self.case.key}: {cause}") from None

    @cached_property
    def paths(self) -> ShortPaths:
        """Those of the instance and of the files that the settings name."""
        settings = self.case.settings
        return ShortPaths([settings.instance, *(name for _, name in named_files(settings))])

    @property
    def message(self) -> str:
        return self.paths.in_message(self.result.message)

    @property
    def notes(self) -> list[str]:
        """What was assumed in reading the data, other than the warnings."""
        return [self.paths.in_message(note) for note in plain_notes(self.case.network.notes)]

    @cached_property
    def names(self) -> list[str]:
        return [tidy(name) for name in self.case.network.display_names]

    @cached_property
    def codes(self) -> list[str] | None:
        """What the flows call the nodes, if that is not their names."""
        codes = [tidy(name) for name in self.case.network.names]
        return None if codes == self.names else codes

    @cached_property
    def short_names(self) -> list[str]:
        """Where many names are too long, codes throughout read better than a mixture."""
        codes, are_long = self.codes or self.names, [len(name) > FITTING for name in self.names]
        is_known_by_code = not any(map(str.isdecimal, codes))
        if sum(are_long) > max(len(codes) / 4, LISTED) and is_known_by_code:
            return codes
        trios = zip(self.names, codes, are_long, strict=True)
        return [min(code, name, key=len) if is_long else name for name, code, is_long in trios]

    @cached_property
    def traffic(self) -> Vector:
        return self.demand.sum(axis=0) + self.demand.sum(axis=1)

    @cached_property
    def demand(self) -> Matrix:
        if self.design.demand is not None:
            return self.design.demand
        return read_flows(self.case.network, self.case.settings)

    @cached_property
    def served(self) -> Matrix:
        return self.design.routes.by_pair(len(self.demand))

    @cached_property
    def link_flows(self) -> Counter[tuple[int, int]]:
        flows: defaultdict = defaultdict(float, dict.fromkeys(self.design.links, 0.0))
        for path, flow in self.design.routes.by_path().items():
            for link in pairwise(path):
                flows[link] += flow
        return Counter(flows)

    def link_kind(self, k: int, l: int) -> str:
        return "hub link" if {(k, l), (l, k)}.isdisjoint(self.design.air_links) else "air link"

    def link_type(self, k: int, l: int) -> str | None:
        """A two-way link is listed in one direction only, here and in `link_load`."""
        return self.design.link_types.get((k, l)) or self.design.link_types.get((l, k))

    def link_load(self, k: int, l: int) -> Usage | None:
        return self.design.link_loads.get((k, l)) or self.design.link_loads.get((l, k))

    @cached_property
    def slowest_route(self) -> Route | None:
        """None unless routes have times."""
        routes = self.design.routes
        if routes.time is None or not len(routes):
            return None
        return next(iter(routes.only(np.array([routes.time.argmax()]))))

    @cached_property
    def spoke_flows(self) -> dict[tuple[int, int], float]:
        """Both ways, between each node and each other node that it uses as first or last hub."""
        routes, size = self.design.routes.only(self.design.routes.hub_at(0) >= 0), len(self.names)
        flows = routes.by_ends(routes.origin, routes.hub_at(0), size)
        flows += routes.by_ends(routes.destination, routes.hub_at(-1), size)
        return {
            (node, hub): flows.item(node, hub)
            for node, hub in np.argwhere(flows).tolist()
            if node != hub
        }

    @property
    def spokes(self) -> set[tuple[int, int]]:
        return set(self.spoke_flows)

    @cached_property
    def hubs_in_use(self) -> list[list[int]]:
        """By node: the hubs at which its flow enters or leaves. A hub has itself."""
        own = [[node] * (node in self.design.hubs) for node in range(len(self.names))]
        for node, hub in self.spoke_flows:
            own[node].append(hub)
        return [sorted(hubs) for hubs in own]

    @cached_property
    def hubs(self) -> list[HubUse]:
        handled: defaultdict[int, float] = defaultdict(float)
        for path, flow in self.design.routes.by_path().items():
            for hub in path:
                handled[hub] += flow
        return [
            HubUse(hub, handled[hub], [node for node, used in self.spoke_flows if used == hub])
            for hub in self.design.hubs
        ]

    @cached_property
    def money(self) -> dict[str, float]:
        """The parts that are not zero, and their sum."""
        parts = {name: value for name, value in self.design.money.items() if value}
        if not parts:
            return {}
        total = sum(parts.values())
        if "revenue" in self.design.money:
            return parts | {"profit": total}
        return {name: -value for name, value in parts.items()} | {"total cost": -total + 0.0}

    @cached_property
    def unserved(self) -> Matrix:
        left = self.demand - self.served
        return np.where(left > 1e-9 * self.demand, left, 0)

    @property
    def served_pct(self) -> float:
        return 100 * float(1 - self.unserved.sum() / (self.demand.sum() or 1))

    @cached_property
    def has_demand(self) -> Mask:
        return self.traffic > 0

    @property
    def unserved_nodes(self) -> list[int]:
        idle = ~(self.served.any(axis=0) | self.served.any(axis=1))
        return [node for node in np.flatnonzero(idle).tolist() if node not in self.design.hubs]

    @cached_property
    def warnings(self) -> list[str]:
        """Doubts about the data that could change the hubs."""
        ignored = ignored_data(self.case.network, self.case.settings)
        if "capacity" in ignored and self.result.solution and (over := self._over_capacity()):
            ignored["capacity"] += f". Over theirs: {some(over, LISTED)}"
        return self._after_those_of_the_reading(ignored.values())

    @property
    def warnings_on_data(self) -> list[str]:
        """The same without what depends on the solution, so that cases can share them."""
        ignored = ignored_data(self.case.network, self.case.settings)
        return self._after_those_of_the_reading(ignored.values())

    def _after_those_of_the_reading(self, others: Iterable[str]) -> list[str]:
        warnings = (*self.case.network.warnings, *others)
        return [tidy(self.paths.in_message(warning)) for warning in warnings]

    def _over_capacity(self) -> list[str]:
        """By what `capacity: instance` would count."""
        room = read_capacity(self.case.network, self.case.settings, "instance")
        loads: defaultdict[int, float] = defaultdict(float)
        for path, flow in self.design.routes.by_path().items():
            for hub in path[:-1] if self.case.settings.model == "profit" else path[:1]:
                loads[hub] += flow
        over = [hub for hub in sorted(loads) if loads[hub] > room[hub] * (1 + 1e-9)]
        return [
            f"{self.short_names[hub]} with {of_limit(Usage(loads[hub], room[hub]))}" for hub in over
        ]

    def some(self, nodes: list[int]) -> str:
        """Of too many, the busiest."""
        nodes = sorted(nodes, key=lambda node: -self.traffic[node] * (len(nodes) > LISTED))
        more = f" and {len(nodes) - LISTED} more" if len(nodes) > LISTED else ""
        return ", ".join(self.short_names[node] for node in nodes[:LISTED]) + more
