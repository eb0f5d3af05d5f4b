"""The one Benders loop, behind every method of the capacity and the uncertain models."""

from collections.abc import Iterator, Sequence

from hubctl.methods.benders.annealing import break_even_prices
from hubctl.methods.benders.cuts import UnitPrices
from hubctl.methods.benders.handover import POOR_PLAN, early_plans, is_due
from hubctl.methods.benders.master import Master
from hubctl.methods.benders.phase_one import MANY_HUBS
from hubctl.methods.benders.plans import BestPlan, Listener, unheard
from hubctl.methods.benders.proposals import in_rounds, one_tree
from hubctl.methods.benders.split import State
from hubctl.methods.benders.subproblem import Subproblem
from hubctl.methods.benders.tree import Tree
from hubctl.models.capacity.sample import Sample
from hubctl.network.arrays import Mask
from hubctl.solvers.clock import Stopped
from hubctl.solvers.control import Control, Status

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
        self.control = control
        self.method = method
        self.keep = keep
        self.subproblem = Subproblem(sample, control, method, keep=keep)
        self.best = BestPlan(sample, control, listener)
        self.master = Master(sample.problem.sites, self.best.scores, control)
        self.master.known = self.best.known
        if method != "auto":  # Algorithm 1 makes a cut at the required hubs too
            self.best.known.clear()
        if reuse:
            self.master.add([prices.cut(sample) for prices in reuse])
        self.history: list[dict[str, float]] = []
        self.split: State | None = None  # if the cost sharing took over: where its root ended

    def run(self, starts: Sequence[Mask] = (), split: State | None = None) -> Status:
        """`starts` and `split` are where an earlier sample of the same problem ended."""
        best, master = self.best, self.master
        try:
            if self.method == "auto":
                early_plans(best)
            if not self._add_cuts(starts):
                tree = Tree(best, self._record)
                tree.run(master.root, master.bound, split)
                self.split, master.alive = tree.root_state, tree.alive
        except Stopped:
            best.leave_open(master.bound)
        status = best.conclude()
        if self.history:
            self.history[-1] |= {"lower": best.value, "upper": best.bound}
        return status

    @property
    def eliminated_pct(self) -> float:
        allowed, kept = self.sample.problem.sites.allowed, self.master.alive | self.best.leader.hubs
        return 100 * (allowed & ~kept).sum() / max(allowed.sum(), 1)

    def _add_cuts(self, starts: Sequence[Mask]) -> bool:
        """Return whether that settled it, or else should be left to the cost sharing."""
        master, best, scored = self.master, self.best, 0
        for hubs in self._proposals(starts):
            cuts = len(self.history) / (2 if self.keep else 1)  # kept ones pay off again later
            if self.method == "auto" and is_due(best, master, hubs, cuts):
                if hubs.sum() > MANY_HUBS and best.leader.hubs.sum() < POOR_PLAN:
                    # The split starts from the best plan, so that should have enough hubs.
                    best.consider(hubs, break_even_prices(self.sample))
                return False
            # A plan that is priced roughly is under this value, so it never becomes the best.
            plan, cut = self.subproblem.solve(hubs, master.alive, best.value + best.cost(hubs))
            master.add([cut])
            if plan:
                best.take(plan)
                scored += 1
            if plan and len(self.sample) > 1 and scored > PATIENCE:
                if not self.keep:  # a cut for each scenario is dear, so thin the hubs first
                    master.probe(master.eliminate(best).point == 0, best)
                master.add([self.subproblem.tight_cut(plan, master.alive)])
            self._record(master.bound, int(master.alive.sum()))
        return True

    def _proposals(self, starts: Sequence[Mask]) -> Iterator[Mask]:
        if self.method == "auto":
            return one_tree(self.master, self.best, starts, eliminate=not self.keep)
        settings = self.sample.problem.settings
        return in_rounds(self.master, self.best, self.sample.capacity, settings.p_q, settings.n_q)

    def _record(self, bound: float, candidates: int) -> None:
        best = self.best
        best.tighten(max(bound, best.left_open))
        _, lower, upper, _ = best.standing
        self.history.append(
            {"lower": float(lower), "upper": float(upper), "candidates": candidates}
        )
