"""Branch and cut while few hubs open, and then the Lagrangian method."""

from collections.abc import Sequence

from hubctl.core.arrays import Mask
from hubctl.core.control import Control
from hubctl.methods.benders import solve as benders
from hubctl.methods.benders.loop import Benders
from hubctl.methods.benders.proposals import one_tree
from hubctl.methods.capacity.switching import POOR_PLAN, has_room, patience, search_first
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.lagrangian.capacity.family import CapacityFamily
from hubctl.methods.lagrangian.capacity.lists import State
from hubctl.methods.lagrangian.capacity.warm_start import break_even_prices
from hubctl.methods.transportation.phase_one import MANY_HUBS
from hubctl.models.capacity.problem import CapacityProblem


def solve(problem: CapacityProblem, control: Control) -> Outcome:
    return benders.solve(problem, control, Hybrid)


class Hybrid(Benders):
    # Where an earlier sample of the same problem ended, and after the run where this one did
    starts: Sequence[Mask] = ()
    multipliers: State | None = None

    def _search(self) -> None:
        best, master = self.best, self.master
        starts = self.starts or search_first(best)
        for hubs in one_tree(master, best, starts, eliminate=not self.keep):
            cuts = len(self.history) / (2 if self.keep else 1)  # kept ones pay off again later
            if cuts >= self._patience(hubs) and has_room(best, master):
                return self._switch(hubs)
            self._add_cut(hubs)
        return None

    def _patience(self, proposal: Mask) -> float:
        return patience(self.best, self.master, proposal)

    def _switch(self, proposal: Mask) -> None:
        best, master = self.best, self.master
        if proposal.sum() > MANY_HUBS and best.leader.hubs.sum() < POOR_PLAN:
            # The multipliers start from the best plan, so that should have enough hubs.
            best.consider(proposal, break_even_prices(self.sample))
        best.tighten(max(master.bound, best.left_open))
        family = CapacityFamily(best, self._record)
        self.multipliers, master.alive = family.search(master.root, self.multipliers)
