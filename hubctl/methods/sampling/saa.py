"""Sample average approximation (section 5.2.1.1): replicate, choose a candidate, evaluate it."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.methods.capacity.switching import search_first
from hubctl.methods.common.outcome import Outcome, explain, progress_line
from hubctl.methods.sampling.evaluation import HELD_FLOWS, Evaluation, Targets, profits, scenarios
from hubctl.methods.sampling.hindsight import Hindsight, Shortlist, ceilings
from hubctl.methods.sampling.solution import OVERSTATED, expected_sample, mean_value_hubs
from hubctl.methods.sampling.solver import Solver, make_sample
from hubctl.methods.transportation.plans import BestPlan, Standing
from hubctl.models.capacity.sample import Sample
from hubctl.models.capacity.streams import Stream
from hubctl.models.common.base import numbered
from hubctl.models.uncertain.problem import BATCH, UncertainProblem

FINALISTS = 5  # the most frequent hub sets, which are screened
CORRECTED = 50, 100  # the fewest and most evaluation scenarios that are also solved exactly
CORRECTION_ERROR = 0.01  # of the regret; a standard error that needs no more than the fewest
FORESEEN = 5  # of those, solved before the replications; one more follows each
ROWS = 50  # evaluation scenarios between two answers, for regret
HURRIED = 200  # the most scenarios that evaluate the hubs of a stopped run,
HURRIED_SECONDS = 0.5  # and the time for them, after the first

Replication = dict[str, Any]


class Approximation:
    def __init__(self, problem: UncertainProblem, control: Control) -> None:
        self.problem = problem
        self.settings = problem.settings
        self.control = control
        self.hindsight = Hindsight(problem, control) if self.settings.model == "regret" else None
        self.replications: list[Replication] = list(control.saved or [])
        self._first_targets: Matrix | None = None
        self._targets: Targets | None = None
        self._unseen = scenarios(problem, Stream.EVALUATION, self.settings.evaluation, 1)
        self._foreseen: list[Vector] = []  # the best profits of the first evaluation scenarios
        self._suggest(np.flatnonzero(problem.nominal.sites.required))

    def run(self) -> Outcome:
        try:
            self._guess()
            self._look_back()
            self._replicate()
            evaluation = self._evaluate(self._choose())
        except Stopped:
            return replace(self._so_far(), status=self.control.status(proven=False))
        is_precise = not any(each.get("unproven") for each in self.replications)
        is_precise &= not self.hindsight or self.hindsight.is_precise
        status = Status.OPTIMAL if is_precise else Status.UNPROVEN
        return replace(
            _outcome(evaluation, self.replications), status=status, message=explain(status)
        )

    def _suggest(self, hubs: Indices, unfinished: Sequence[Replication] = ()) -> None:
        """Make these the hubs of the answer so far, unless replications have voted for others."""
        hubs = self._finalists()[0] if self.replications else hubs
        self._suggested = hubs, unfinished
        replications = list(self.replications or unfinished)
        self._publish(partial(_hurried, self.problem, hubs, replications, list(self._foreseen)))

    def _publish(self, so_far: "partial[Outcome]") -> None:
        self._so_far = so_far
        self.control.publish(so_far)

    def _guess(self) -> None:
        def suggest(standing: Standing) -> None:
            self._suggest(np.flatnonzero(standing.plan.hubs))

        search_first(BestPlan(expected_sample(self.problem), self.control, suggest))

    def _look_back(self) -> None:
        if self.hindsight is None:
            return
        first = self.hindsight.solve_first(self.problem.sample_flows(), self._suggest)
        self._first_targets, self._targets = first.values, self.hindsight.exact
        if self._is_approximate:
            shortlist = Shortlist(self.problem, self.hindsight.favourites())
            self._targets = partial(shortlist.best_profits, control=self.control)
        self._foresee(FORESEEN + len(self.replications))

    def _foresee(self, count: int) -> None:
        """Do some of the evaluation's exact solves early, so that a stopped run can use them."""
        if self.hindsight is None:
            return
        for flows in islice(self._unseen, min(count, CORRECTED[0] - len(self._foreseen))):
            self._foreseen.append(self.hindsight.exact(flows)[0])
            self._suggest(*self._suggested)

    @property
    def _is_approximate(self) -> bool:
        return self.hindsight is not None and self.settings.best_profit == "approximate"

    def _replicate(self) -> None:
        settings, done = self.settings, len(self.replications)
        cuts = self.hindsight.cuts if self.hindsight else []
        solver = Solver(settings.method, self.control, reuse=settings.reuse_cuts, cuts=cuts)
        if 0 < done < settings.replications and solver.reuse and solver.method != "milp":
            solver.solve(self._replication(0)).finished()  # resuming: get its cuts back
        for index in range(done, settings.replications):
            self.control.report(f"replication {index + 1} of {settings.replications}")
            solved = solver.solve(self._replication(index), self._listen)
            self._listen(solved.standing)
            record = self._record(solved.finished().standing, index)
            record |= {"iterations": len(solved.history)}
            self.replications.append(record | ({} if solver.is_precise else {"unproven": True}))
            self.control.save(self.replications)
            self._suggest(solved.hubs)
            self._foresee(1)

    def _listen(self, standing: Standing) -> None:
        """Until a replication is finished, the first one's best plan is the answer so far."""
        if self.replications:
            return
        record = self._record(standing, 0)
        self.control.report(f"replication 1: {progress_line(record['value'], record['bound'])}")
        if (standing.plan.hubs > self.problem.nominal.sites.required).any():
            self._suggest(np.flatnonzero(standing.plan.hubs), [record])

    def _record(self, standing: Standing, index: int) -> Replication:
        plan, value, bound, _ = standing
        record = {"value": value, "bound": bound, "hubs": numbered(np.flatnonzero(plan.hubs))}
        if self.hindsight:
            is_approximate = self._is_approximate and index > 0
            record |= {"value": -value, "bound": -bound, "is_approximate": is_approximate}
        return record

    def _replication(self, index: int) -> Sample:
        flows = self.problem.sample_flows(index)
        if self.hindsight and index == 0:
            return make_sample(self.problem, "regret", flows, self._first_targets)
        return self._sample(flows)

    def _sample(self, flows: Matrix) -> Sample:
        best = self._targets(flows) if self._targets else None
        return make_sample(self.problem, self.settings.model, flows, best)

    def _finalists(self) -> list[Indices]:
        votes = Counter(tuple(each["hubs"]) for each in self.replications)
        return [np.array(hubs, dtype=np.int64) - 1 for hubs, _ in votes.most_common(FINALISTS)]

    def _choose(self) -> Indices:
        """Screening has scenarios of its own, so that the evaluation stays unbiased."""
        finalists = self._finalists()
        if len(finalists) == 1:
            return finalists[0]
        self.control.report(f"screening {len(finalists)} hub sets")
        count, totals = min(2 * BATCH, self.settings.evaluation), np.zeros(len(finalists))
        rows = max(HELD_FLOWS // len(self.problem.nominal.flows), 1)
        for flows in self.problem.draws(Stream.SCREENING, 0, count, rows):
            sample = self._sample(flows)
            totals += [profits(sample, hubs, self.control).sum() for hubs in finalists]
        return finalists[totals.argmax()]

    def _evaluate(self, hubs: Indices) -> Evaluation:
        problem, control, wanted = self.problem, self.control, self.settings.evaluation
        evaluation = Evaluation(problem, hubs, mean_value_hubs(problem, control))
        for flows in scenarios(
            problem, Stream.EVALUATION, wanted, ROWS if self.hindsight else BATCH
        ):
            done = len(evaluation.values)
            control.report(f"evaluating scenario {done + 1:,} of {wanted:,}")
            exact = None
            if self.hindsight and self._is_approximate and _needs_correcting(evaluation):
                exact = self.hindsight.exact
            evaluation = evaluation.extended(flows, control, self._targets, exact)
            self._publish(partial(_outcome, evaluation, self.replications))
        return evaluation


def _needs_correcting(evaluation: Evaluation) -> bool:
    known, (fewest, most) = evaluation.corrections, CORRECTED
    if len(known) < len(evaluation.values) or len(known) >= most:
        return False
    if len(known) < fewest:
        return True
    return bool(np.std(known) > CORRECTION_ERROR * evaluation.objective * np.sqrt(len(known)))


def _outcome(evaluation: Evaluation, replications: list[Replication]) -> Outcome:
    """As of a run that was stopped here."""
    solution = evaluation.write() | {"replications": replications}
    iterations = [each["iterations"] for each in replications if "iterations" in each]
    return Outcome(
        Status.TIME_LIMIT,
        evaluation.objective,
        solution=solution,
        statistics={"avg_iterations": float(np.mean(iterations))} if iterations else {},
        message=f"stopped after {len(iterations)} replications "
        f"and {len(evaluation.values)} evaluations",
    )


def _hurried(
    problem: UncertainProblem,
    hubs: Indices,
    replications: list[Replication],
    foreseen: list[Vector],
) -> Outcome:
    """Evaluate the hubs on as many scenarios as a moment allows.

    A regret is taken against the `foreseen` best profits; while there are none, against ceilings.
    """
    deadline, is_regret = time.monotonic() + HURRIED_SECONDS, problem.settings.model == "regret"
    evaluation, best = Evaluation(problem, hubs), iter(foreseen)

    def targets(flows: Matrix) -> Matrix:
        return next(best)[None] if foreseen else ceilings(problem, flows)

    count = len(foreseen) or min(HURRIED, problem.settings.evaluation)
    for flows in scenarios(problem, Stream.EVALUATION, count, 1):
        evaluation = evaluation.extended(flows, Control(), targets if is_regret else None)
        if time.monotonic() > deadline:
            break
    outcome = _outcome(evaluation, replications)
    if not is_regret:
        return outcome
    # Replications had other best profits than these scenarios, so the two cannot be compared.
    used: dict[str, Any] = {"replications": [], "best_profits": "exact" if foreseen else "ceilings"}
    message = outcome.message if foreseen else f"{outcome.message}; {OVERSTATED}"
    return replace(outcome, solution=(outcome.solution or {}) | used, message=message)
