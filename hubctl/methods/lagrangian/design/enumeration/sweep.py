"""One pass over the networks of a domain, for all that earn more than a level.

Its methods are generators. Each yields the work that it has just done, so that it can be paused.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Vector
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.enumeration import allocations
from hubctl.methods.lagrangian.design.enumeration.hub_sets import TooMany
from hubctl.methods.lagrangian.design.enumeration.networks import Networks
from hubctl.methods.lagrangian.design.enumeration.prices import Network
from hubctl.methods.lagrangian.design.evaluation.flows import Router
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.primal.allocation import completed_allocation
from hubctl.methods.lagrangian.design.tree.domain import OPEN, Domain
from hubctl.methods.local_search.work import CALL, WorkLimit

MOST_WORK = 2e9  # for one hub set
SLICE = 2e7  # the work between two pauses

Work = Iterator[float]


class HubSets(NamedTuple):
    """Hub sets of one size, the likeliest first."""

    networks: Networks
    hubs: IndexMatrix  # positions among the domain's
    bounds: Vector  # on the profit

    @classmethod
    def ranked(
        cls, domain: Domain, hubs: IndexMatrix, bounds: Vector
    ) -> Generator[float, None, "HubSets"]:
        """These sets, with bounds that are at least as good as those given."""
        nodes, size = domain.problem.size, hubs.shape[1]
        networks = Networks(domain.problem, size)
        bounds = bounds.copy()
        for chunk in networks.chunks(len(hubs)):
            bounds[chunk] = np.minimum(bounds[chunk], networks.quick_bounds(domain, hubs[chunk]))
            yield 20 * CALL + len(bounds[chunk]) * (2 * nodes * (nodes + 2 * size**2) + size**4)
        order = np.argsort(-bounds, kind="stable")
        return cls(networks, hubs[order], bounds[order])


class Sweep:
    def __init__(self, incumbent: Incumbent[Plan], level: float) -> None:
        self.incumbent = incumbent
        self._level = level

    @property
    def level(self) -> float:
        """The profit that a network must exceed. It rises as better ones are found."""
        return max(self._level, self.incumbent.cutoff)

    def over(self, domain: Domain, hub_sets: HubSets) -> Work:
        """Offer the incumbent the best network above the level. Raises TooMany if it gives up."""
        networks, sets, bounds = hub_sets
        for chunk in networks.chunks(len(sets)):
            is_above = bounds[chunk] > self.level
            if not is_above.any():
                return
            yield from self._over_sets(domain, networks, sets[chunk][is_above])

    def _over_sets(self, domain: Domain, networks: Networks, sets: IndexMatrix) -> Work:
        for hubs, (network, fixed_cost) in zip(sets, networks.of(domain, sets), strict=True):
            spent = 0.0
            for work in self._over_set(domain, networks, hubs, network, fixed_cost):
                spent += work
                if spent > MOST_WORK:
                    raise TooMany
                yield work

    def _over_set(
        self, domain: Domain, networks: Networks, hubs: Indices, network: Network, fixed_cost: float
    ) -> Work:
        """Most sets have no allocation at all. Only the others are worth a domain of their own."""
        search = Allocations(networks, network)
        hub_of = yield from search.next_below(-self.level - fixed_cost)
        if hub_of is not None and (own := _with_hubs(domain, hubs)):
            yield from self._over_links(own, networks)

    def _over_links(self, domain: Domain, networks: Networks) -> Work:
        """Branch on the links of a hub set, as long as some allocation may do with all of them."""
        yield 40 * CALL
        every_hub = np.arange(len(domain.hubs))[None]
        ((network, fixed_cost),) = networks.of(domain, every_hub)
        search = Allocations(networks, network)
        while (hub_of := (yield from search.next_below(-self.level - fixed_cost))) is not None:
            if domain.blocks(domain.free).links.any():
                for child in _by_busiest_link(domain, network, hub_of):
                    yield from self._over_links(child, networks)
                return
            yield self._offer(domain, networks, hub_of)

    def _offer(self, domain: Domain, networks: Networks, hub_of: Indices) -> float:
        """Route a network's flows and offer it, and return the work that took."""
        work = WorkLimit(self.incumbent.control)
        hub_set = HubSet(domain.problem, domain.hubs, work)
        uses = completed_allocation(hub_set, networks.as_mask(hub_of))
        plan = hub_set.plan(domain.linked(OPEN), uses)
        if not plan.violation:
            Router(hub_set, plan).offer_the_best(self.incumbent)
        return 30 * CALL - work.left


class Allocations:
    """The search over one network's allocations, with an account of its work."""

    def __init__(self, networks: Networks, network: Network) -> None:
        self._network = network
        self._tests = networks.load_tests
        self._search: allocations.Search | None = None

    def next_below(self, budget: float) -> Generator[float, None, Indices | None]:
        """The next allocation that may cost less than the budget; None if there is no other."""
        network = self._network
        (nodes, hubs), tests = network.access.shape, len(self._tests) + 2
        if budget == -np.inf:
            return None
        if self._search is None:
            self._search = allocations.begin(network, self._tests, budget)
            yield 2 * CALL + 10 * nodes * (nodes + hubs**2) + 2 * tests * hubs**4
        step_effort = nodes * hubs * tests + 100
        ending = allocations.PAUSED
        while ending == allocations.PAUSED:
            most_steps = int(SLICE / step_effort) + 1
            ending, steps = allocations.advance(self._search, network, budget, most_steps)
            yield CALL + steps * step_effort
        return allocations.found_allocation(self._search) if ending == allocations.FOUND else None


def _with_hubs(domain: Domain, hubs: Indices) -> Domain | None:
    closed, opened = np.zeros((2, len(domain.states)), bool)
    domain.blocks(opened).hubs[hubs] = True
    domain.blocks(closed).hubs[:] = ~domain.blocks(opened).hubs
    return domain.decided(closed, opened)


def _by_busiest_link(domain: Domain, network: Network, hub_of: Indices) -> Iterator[Domain]:
    """The networks with and without the free link between whose ends most flow passes."""
    members = hub_of[:, None] == np.arange(len(domain.hubs))
    between = members.T @ network.flows @ members
    flows = np.zeros(len(domain.states))
    domain.blocks(flows).links[0] = 1 + between + between.T
    none = np.zeros(len(flows), bool)
    busiest = np.arange(len(flows)) == (flows * domain.free).argmax()
    return filter(None, [domain.decided(none, busiest), domain.decided(busiest, none)])
