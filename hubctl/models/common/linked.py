"""The part of a PuLP formulation that chooses links between the hubs."""

from itertools import combinations, permutations

from pulp import LpVariable, lpSum

from hubctl.models.common.formulation import Formulation


class LinkedFormulation(Formulation):
    """A formulation with a binary link[k, l] for each link. A two-way link has k < l."""

    def link_hubs(self, *, two_way: bool) -> None:
        """Add the links' binaries, and list as `arcs` the directions in which they carry flow."""
        pairs_of = combinations if two_way else permutations
        self.link = self.binaries("link", pairs_of(self.candidates, 2))
        self.arcs: list[tuple[int, int]] = []
        for k, l in self.link:
            self.arcs.append((k, l))
            if two_way:
                self.arcs.append((l, k))
        for link, is_built in self.link.items():
            for end in link:  # Taherkhani's (3.6) and (3.7); Alumur's (4.2) and (4.3)
                self.require("link_needs_hub", (*link, end), is_built <= self.hub[end])

    def link_of(self, k: int, l: int) -> LpVariable:
        """The binary of the link that carries flow from hub k to hub l."""
        return self.link[(k, l) if (k, l) in self.link else (l, k)]

    def connect_hubs(self) -> None:
        """Require that the links join all hubs: each takes a unit of flow from one root."""
        count = len(self.candidates)
        root = self.binaries("root", self.candidates)
        spread = self.amounts("spread", self.arcs)
        self.require("one_root", (), lpSum(root.values()) == 1)
        for arc in self.arcs:
            self.require("spread_needs_link", arc, spread[arc] <= count * self.link_of(*arc))
        for k in self.candidates:
            received = lpSum(spread[l, k] - spread[k, l] for l in self.candidates if l != k)
            self.require("hub_is_reached", k, received + count * root[k] >= self.hub[k])
