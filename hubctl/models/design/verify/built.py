"""The hubs, links and allocations of a stored solution, checked for what every network must be."""

from dataclasses import dataclass

from hubctl.core.arrays import Matrix
from hubctl.models.common.base import Solution
from hubctl.models.common.checks import checked_links, positions, require
from hubctl.models.common.planning import HubChanges
from hubctl.models.design.verify.terms import SizeTerms, Terms, TypeTerms
from hubctl.models.incomplete.verify import checked_allocation, shortest_over

Link = tuple[int, int]


@dataclass(frozen=True)
class Built:
    """Nodes count from 0."""

    hubs: list[int]
    links: list[Link]
    arcs: set[Link]  # the links in each direction that they run
    types: dict[Link, TypeTerms]  # of the links that have one
    hubs_of: list[list[int]] | None  # None if only the routes tell the allocation
    transfer: Matrix  # the unit cost of each arc at its type, with the handling at its far end
    sizes: dict[int, SizeTerms]  # of every hub, or of none
    direct_links: set[Link] | None  # None if only the routes tell them

    @classmethod
    def of(cls, terms: Terms, solution: Solution) -> "Built":
        hubs = positions(solution["hubs"], terms.size)
        require(len(set(hubs)) == len(hubs), "a hub is listed twice")
        links = checked_links(solution["links"], hubs, terms.size)
        arcs = set(links)
        if not terms.is_profit:
            require(all(k < l for k, l in links), "a link is not written smaller node first")
            arcs |= {(l, k) for k, l in links}
        types = _types(terms, links, solution)
        transfer = terms.transfer.copy()
        for (k, l), link_type in types.items():
            transfer[k, l] = link_type.transfer[k, l]
            if not terms.is_profit:
                transfer[l, k] = link_type.transfer[l, k]
        hubs_of = _allocation(terms, hubs, solution)
        if not terms.is_profit:
            joined = shortest_over(hubs, arcs, transfer)
            require(len(joined) == len(hubs) ** 2, "the links do not join all hubs")
        return cls(
            hubs=hubs,
            links=links,
            arcs=arcs,
            types=types,
            hubs_of=hubs_of,
            transfer=transfer + terms.handling_cost,
            sizes=_sizes(terms, hubs, solution),
            direct_links=_direct_links(terms, hubs, solution),
        )

    def changes_from(self, current_hubs: set[int]) -> HubChanges:
        hubs = set(self.hubs)
        return HubChanges(opened=sorted(hubs - current_hubs), closed=sorted(current_hubs - hubs))


def _sizes(terms: Terms, hubs: list[int], solution: Solution) -> dict[int, SizeTerms]:
    sizes = {}
    for node, number in solution.get("sizes", ()):
        [hub] = positions([node], terms.size)
        require(hub in hubs, "a node that is no hub has a size")
        require(hub not in sizes, "a hub has two sizes")
        require(1 <= number <= len(terms.hub_sizes), f"there is no hub size {number}")
        sizes[hub] = terms.hub_sizes[number - 1]
    require(not terms.hub_sizes or len(sizes) == len(hubs), "a hub has no size")
    return sizes


def _direct_links(terms: Terms, hubs: list[int], solution: Solution) -> set[Link] | None:
    if not terms.settings.scenarios:
        return None
    listed = solution["direct_links"]
    pairs = {(i, j) for i, j in (positions(pair, terms.size) for pair in listed)}
    require(len(pairs) == len(listed), "a direct link is listed twice")
    require(terms.settings.direct or not pairs, "direct links are not allowed")
    require(set().union(*pairs).isdisjoint(hubs), "a direct link ends at a hub")
    return pairs


def _types(terms: Terms, links: list[Link], solution: Solution) -> dict[Link, TypeTerms]:
    types = {}
    for *ends, number in solution.get("link_types", ()):
        k, l = positions(ends, terms.size)
        require((k, l) in links, "a link that is not built has a type")
        require((k, l) not in types, "a link has two types")
        require(1 <= number <= len(terms.link_types), f"there is no link type {number}")
        types[k, l] = terms.link_types[number - 1]
    return types


def _allocation(terms: Terms, hubs: list[int], solution: Solution) -> list[list[int]] | None:
    if terms.is_profit and "routes" in solution and "allocation" not in solution:
        return None
    hubs_of = checked_allocation(
        solution, hubs, terms.size, terms.hubs_per_node, terms.displaced_hubs
    )
    require(terms.is_profit or all(hubs_of), "a node has no hub")
    return hubs_of
