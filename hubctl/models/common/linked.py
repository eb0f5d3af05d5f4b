"""The part of a PuLP formulation that chooses links between the hubs."""

from itertools import combinations, permutations

from pulp import LpVariable, lpSum

from hubctl.models.common.formulation import Formulation


class LinkedFormulation(Formulation):
    """link[k, l], with k < l if it runs both ways."""

    def link_hubs(self, *, two_way: bool) -> None:
        ends = (combinations if two_way else permutations)(self.candidates, 2)
        self.link = self.binaries("link", ends)
        self.arcs = [arc for link in self.link for arc in (link, link[::-1])[: 1 + two_way]]
        for link, z in self.link.items():
            for end in link:  # Taherkhani's (3.6) and (3.7); Alumur's (4.2) and (4.3)
                self.require("link_needs_hub", (*link, end), z <= self.hub[end])

    def link_of(self, k: int, l: int) -> LpVariable:
        return self.link[(k, l) if (k, l) in self.link else (l, k)]

    def count(self, hubs: int | None, links: int | None, *, fewest_hubs: int) -> None:
        opened = lpSum(self.hub.values())
        if hubs is not None or fewest_hubs:
            self.require("hub_count", (), opened >= fewest_hubs if hubs is None else opened == hubs)
        if links is not None and self.link:
            self.require("link_count", (), lpSum(self.link.values()) == links)

    def connect_hubs(self) -> None:
        """Every hub can be reached from every other: each takes a unit of flow from one root."""
        count = len(self.candidates)
        root, spread = self.binaries("root", self.candidates), self.amounts("spread", self.arcs)
        self.require("one_root", (), lpSum(root.values()) == 1)
        for arc in self.arcs:
            self.require("spread_needs_link", arc, spread[arc] <= count * self.link_of(*arc))
        for k in self.candidates:
            received = lpSum(spread[l, k] - spread[k, l] for l in self.candidates if l != k)
            self.require("hub_is_reached", k, received + count * root[k] >= self.hub[k])
