"""Branch and cut while few hubs open, and then the Lagrangian method."""

from collections.abc import Sequence

from hubctl.core.arrays import Mask
from hubctl.core.control import Control
from hubctl.methods.benders import solve as benders
from hubctl.methods.benders.loop import Benders
from hubctl.methods.benders.proposals import one_tree
from hubctl.methods.capacity import switching
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.lagrangian.capacity.family import CapacityFamily
from hubctl.methods.lagrangian.capacity.lists import Multipliers
from hubctl.methods.lagrangian.capacity.neighbourhood import search_hubs
from hubctl.methods.lagrangian.capacity.warm_start import break_even_prices
from hubctl.methods.transportation.phase_one import MANY_HUBS
from hubctl.methods.transportation.plans import BestPlan
from hubctl.models.capacity.problem import CapacityProblem

POOR_PLAN = 8  # hubs; too few to start the multipliers from, where the cuts call for dozens
# The effort of the first local search
SEARCH = 150.0  # for each commodity and candidate
LEAST_SEARCH = 3e7  # with less, it is left out
MOST_SEARCH = 6e9


def solve(problem: CapacityProblem, control: Control) -> Outcome:
    return benders.solve(problem, control, Hybrid)


class Hybrid(Benders):
    """A Benders run that the Lagrangian method takes over once cuts no longer pay.

    It may be given the `starts` and `multipliers` at which another sample of the problem ended.
    After the run, `multipliers` are its own, if it got that far.
    """

    starts: Sequence[Mask] = ()
    multipliers: Multipliers | None = None

    def _search(self) -> None:
        starts = self.starts or search_first(self.best)
        for hubs in one_tree(self.master, self.best, starts, eliminate=not self.keep):
            if self._should_switch(hubs):
                self._switch(hubs)
                return
            self._add_cut(hubs)

    def _should_switch(self, proposal: Mask) -> bool:
        patience = switching.patience(self.best, self.master, proposal)
        if self.keep:  # kept cuts pay off again on other samples
            patience *= 2
        return len(self.history) >= patience and switching.has_room(self.best, self.master)

    def _switch(self, proposal: Mask) -> None:
        """Finish the search by the Lagrangian method."""
        best = self.best
        if proposal.sum() > MANY_HUBS and best.leader.hubs.sum() < POOR_PLAN:
            # The multipliers start from the best plan, so that should have enough hubs.
            best.consider(proposal, break_even_prices(self.sample))
        self._publish_bound()
        family = CapacityFamily(best, note=self._record)
        self.multipliers, self.master.alive = family.search(self.master.root, self.multipliers)


def search_first(best: BestPlan) -> list[Mask]:
    """Search locally, for a small part of what the bounds will take, and return the hub set found.

    Small networks go without, and get none.
    """
    effort = SEARCH * best.sample.commodity_count * best.sample.problem.sites.allowed.sum()
    if effort < LEAST_SEARCH:
        return []
    search_hubs(best, min(effort, MOST_SEARCH), patience=1.0)
    return [best.leader.hubs]
