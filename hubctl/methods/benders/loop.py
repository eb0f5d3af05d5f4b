"""The Benders loop: draw hubs from the master, solve the subproblem, add its cut."""

from collections.abc import Sequence

from hubctl.core.arrays import Mask
from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.methods.benders.cuts import UnitPrices
from hubctl.methods.benders.master import Master
from hubctl.methods.benders.proposals import in_rounds
from hubctl.methods.benders.subproblem import Subproblem
from hubctl.methods.transportation.plans import BestPlan, Listener, unheard
from hubctl.models.capacity.sample import Sample

# Hub sets scored over a whole sample before the mean demand's cuts count as too loose.
PATIENCE = 4


class Benders:
    def __init__(
        self,
        sample: Sample,
        control: Control,
        method: str = "auto",
        *,
        reuse: Sequence[UnitPrices] = (),
        keep: bool = False,
        listener: Listener = unheard,
    ) -> None:
        """Cuts to `keep` must hold for every candidate, so no hub is then eliminated."""
        self.sample = sample
        self.keep = keep
        self.subproblem = Subproblem(sample, control, method, keep=keep)
        self.best = BestPlan(sample, control, listener)
        self.master = Master(sample.problem.sites, self.best.scores, control)
        self.master.known = self.best.known
        if reuse:
            self.master.add([prices.cut(sample) for prices in reuse])
        self.history: list[dict[str, float]] = []
        self._scored = 0

    def run(self) -> Status:
        try:
            self._search()
        except Stopped:
            self.best.leave_open(self.master.bound)
        status = self.best.conclude()
        if self.history:
            self.history[-1] |= {"lower": self.best.value, "upper": self.best.standing.bound}
        return status

    @property
    def eliminated_pct(self) -> float:
        allowed, kept = self.sample.problem.sites.allowed, self.master.alive | self.best.leader.hubs
        return 100 * (allowed & ~kept).sum() / max(allowed.sum(), 1)

    def _search(self) -> None:
        """Algorithm 1, which makes a cut at the required hubs too."""
        settings, capacity = self.sample.problem.settings, self.sample.capacity
        self.best.known.clear()
        for hubs in in_rounds(self.master, self.best, capacity, settings.p_q, settings.n_q):
            self._add_cut(hubs)

    def _add_cut(self, hubs: Mask) -> None:
        master, best = self.master, self.best
        # A plan that is priced roughly is under this value, so it never becomes the best.
        plan, cut = self.subproblem.solve(hubs, master.alive, best.value + best.cost(hubs))
        master.add([cut])
        if plan:
            best.take(plan)
            self._scored += 1
        if plan and len(self.sample) > 1 and self._scored > PATIENCE:
            if not self.keep:  # a cut for each scenario is dear, so thin the hubs first
                master.probe(master.eliminate(best).point == 0, best)
            master.add([self.subproblem.tight_cut(plan, master.alive)])
        best.tighten(max(master.bound, best.left_open))
        self._record(master.alive)

    def _record(self, alive: Mask) -> None:
        _, lower, upper, _ = self.best.standing
        self.history.append(
            {"lower": float(lower), "upper": float(upper), "candidates": int(alive.sum())}
        )
