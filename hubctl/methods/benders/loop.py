"""The Benders loop: draw hubs from the master, solve the subproblem, add its cut."""

from collections.abc import Sequence

from hubctl.core.arrays import Mask
from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.methods.benders.cuts import UnitPrices
from hubctl.methods.benders.kernels import prepare_kernels
from hubctl.methods.benders.master import Master
from hubctl.methods.benders.proposals import in_rounds
from hubctl.methods.benders.subproblem import CutKind, Subproblem
from hubctl.methods.transportation.plans import BestPlan, Listener, Plan, unheard
from hubctl.models.capacity.sample import Sample

# Hub sets scored over a whole sample before the mean demand's cuts count as too loose.
PATIENCE = 4


class Benders:
    """One run of the decomposition on one sample.

    It starts with the cuts to `reuse` from other samples. Its own cuts can be kept for them with
    `keep`. They must then hold for every candidate, so no hub is eliminated.
    """

    def __init__(
        self,
        sample: Sample,
        control: Control,
        kind: CutKind = CutKind.RAISED_KNAPSACKS,
        *,
        reuse: Sequence[UnitPrices] = (),
        keep: bool = False,
        listener: Listener = unheard,
    ) -> None:
        prepare_kernels(kind)
        self.sample = sample
        self.keep = keep
        self.subproblem = Subproblem(sample, control, kind, keep=keep)
        self.best = BestPlan(sample, control, listener)
        self.master = Master(self.best)
        if reuse:
            self.master.add([prices.cut(sample) for prices in reuse])
        self.history: list[dict[str, float]] = []  # the bounds after each iteration
        self._scored = 0

    def run(self) -> Status:
        """Search until the best plan is proven or time is up. The answer is left in `best`."""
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
        """The percentage of the candidates that were proven useless."""
        allowed = self.sample.problem.sites.allowed
        eliminated = allowed & ~self.master.alive & ~self.best.leader.hubs
        return 100 * eliminated.sum() / max(allowed.sum(), 1)

    def _search(self) -> None:
        """Follow Algorithm 1 of the thesis."""
        self.best.known.clear()  # it makes a cut at the required hubs too
        settings = self.sample.problem.settings
        proposals = in_rounds(
            self.master,
            self.best,
            self.sample.capacity,
            suspect_share=settings.p_q,
            subsets=settings.n_q,
        )
        for hubs in proposals:
            self._add_cut(hubs)

    def _add_cut(self, hubs: Mask) -> None:
        """Do one iteration at these hubs."""
        master = self.master
        best = self.best
        # A plan that is priced roughly scores less than this, so it never becomes the best.
        score_to_beat = best.value + best.cost(hubs)
        plan, cut = self.subproblem.solve(hubs, master.alive, score_to_beat)
        master.add([cut])
        if plan is not None:
            best.take(plan)
            self._scored += 1
            if len(self.sample) > 1 and self._scored > PATIENCE:
                self._add_tight_cut(plan)
        self._publish_bound()
        self._record(master.alive)

    def _add_tight_cut(self, plan: Plan) -> None:
        if not self.keep:  # a cut for each scenario is dear, so thin the hubs first
            relaxed = self.master.eliminate(self.best)
            self.master.probe(relaxed, self.best)
        self.master.add([self.subproblem.tight_cut(plan, self.master.alive)])

    def _publish_bound(self) -> None:
        self.best.tighten(max(self.master.bound, self.best.left_open))

    def _record(self, alive: Mask) -> None:
        standing = self.best.standing
        self.history.append(
            {
                "lower": float(standing.value),
                "upper": float(standing.bound),
                "candidates": int(alive.sum()),
            }
        )
