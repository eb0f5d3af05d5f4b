"""The hubs, links and allocations of a stored solution, checked for what every network must be."""

from dataclasses import dataclass

from hubctl.core.arrays import Matrix
from hubctl.models.common.base import Solution
from hubctl.models.common.checks import checked_links, positions, require
from hubctl.models.design.verify.terms import Terms, TypeTerms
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
        return cls(hubs, links, arcs, types, hubs_of, transfer + terms.handling_cost)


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
    hubs_of = checked_allocation(solution, hubs, terms.size, terms.hubs_per_node)
    require(terms.is_profit or all(hubs_of), "a node has no hub")
    return hubs_of
