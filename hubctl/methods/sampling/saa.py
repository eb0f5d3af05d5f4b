"""Sample average approximation: replicate, choose a candidate, and evaluate it.

The source is Taherkhani (2019), section 5.2.1.1. At every step there is an answer for the case that
the run is stopped.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.methods.capacity.auto import search_first
from hubctl.methods.common.outcome import Outcome, explain, progress_line
from hubctl.methods.sampling.evaluation import (
    Evaluation,
    FindBestProfits,
    evaluation_scenarios,
    profits,
    rows_in_memory,
)
from hubctl.methods.sampling.hindsight import Hindsight, Votes, has_own_hubs, most_voted
from hubctl.methods.sampling.shortlist import Shortlist
from hubctl.methods.sampling.solution import expected_sample, mean_value_hubs
from hubctl.methods.sampling.solver import Solver, make_sample
from hubctl.methods.sampling.stopped import Replication, hurried_outcome, outcome_so_far
from hubctl.methods.transportation.plans import BestPlan, Standing
from hubctl.models.capacity.sample import Sample
from hubctl.models.capacity.streams import Stream
from hubctl.models.common.base import numbered
from hubctl.models.uncertain.problem import BATCH, BestProfitKind, Criterion, UncertainProblem

FINALISTS = 5  # the most frequent hub sets, which are screened
SCREENING = 2 * BATCH  # the most scenarios on which they are

# For regret
FEWEST_CORRECTED = 50  # evaluation scenarios whose best profits are also solved exactly
MOST_CORRECTED = 100
CORRECTION_ERROR = 0.01  # of the regret; a standard error that needs no more than the fewest
FORESEEN = 5  # of those scenarios, solved before the replications; one more follows each
ROWS = 50  # evaluation scenarios between two answers


class Approximation:
    """One run of the method. It resumes from the replications that the control has saved."""

    def __init__(self, problem: UncertainProblem, control: Control) -> None:
        self.problem = problem
        self.settings = problem.settings
        self.control = control
        self.replications: list[Replication] = list(control.saved or [])

        # For regret
        self.hindsight = Hindsight(problem, control) if problem.is_regret else None
        self._is_approximate = (
            problem.is_regret
            and BestProfitKind(self.settings.best_profit) is BestProfitKind.APPROXIMATE
        )
        self._first_best_profits: Matrix | None = None  # of the first replication
        self._find_best_profits: FindBestProfits | None = None  # of all other scenarios
        self._foreseen: list[Vector] = []  # the best profits of the first evaluation scenarios
        self._unforeseen = evaluation_scenarios(problem, self.settings.evaluation, rows=1)

        self._suggest(np.flatnonzero(problem.nominal.sites.required))

    def run(self) -> Outcome:
        try:
            self._guess()
            if self.hindsight:
                self._prepare_best_profits(self.hindsight)
            self._replicate()
            evaluation = self._evaluate(self._choose())
        except Stopped:
            return replace(self._so_far(), status=self.control.status(proven=False))
        status = Status.OPTIMAL if self._is_precise else Status.UNPROVEN
        outcome = outcome_so_far(evaluation, self.replications)
        return replace(outcome, status=status, message=explain(status))

    @property
    def _is_precise(self) -> bool:
        if self.hindsight and not self.hindsight.is_precise:
            return False
        return not any(each.get("unproven") for each in self.replications)

    def _guess(self) -> None:
        """Find first hubs by local search on the expected demand, if the network is large."""

        def suggest(standing: Standing) -> None:
            self._suggest(standing.plan.open_hubs)

        search_first(BestPlan(expected_sample(self.problem), self.control, suggest))

    def _prepare_best_profits(self, hindsight: Hindsight) -> None:
        """Solve the first replication's best profits, and settle how the others are found."""
        first = hindsight.solve_first(self.problem.sample_flows(), self._suggest)
        self._first_best_profits = first.values
        if self._is_approximate:
            shortlist = Shortlist(self.problem, hindsight.favourites())
            self._find_best_profits = partial(shortlist.best_profits, control=self.control)
        else:
            self._find_best_profits = hindsight.exact
        self._foresee(hindsight, FORESEEN + len(self.replications))

    def _foresee(self, hindsight: Hindsight, count: int) -> None:
        """Do some of the evaluation's exact solves early, so that a stopped run can use them."""
        count = min(count, FEWEST_CORRECTED - len(self._foreseen))
        for flows in islice(self._unforeseen, count):
            self._foreseen.append(hindsight.exact(flows)[0])
            self._suggest(self._suggested_hubs, self._unfinished)

    def _replicate(self) -> None:
        wanted = self.settings.replications
        done = len(self.replications)
        cuts = self.hindsight.cuts if self.hindsight else []
        solver = Solver(self.problem, self.control, reuse=self.settings.reuse_cuts, cuts=cuts)
        if 0 < done < wanted and solver.reuses:  # resuming: get the first one's cuts back
            solver.solve(self._replication(0)).require_finished()

        for index in range(done, wanted):
            self.control.report(f"replication {index + 1} of {wanted}")
            result = solver.solve(self._replication(index), self._listen)
            self._listen(result.standing)
            result.require_finished()

            record = self._record(result.standing, index)
            record["iterations"] = len(result.history)
            if not solver.is_precise:
                record["unproven"] = True
            self.replications.append(record)
            self.control.save(self.replications)
            self._suggest(result.hubs)
            if self.hindsight:
                self._foresee(self.hindsight, 1)

    def _listen(self, standing: Standing) -> None:
        """Until a replication is finished, make the first one's best plan the answer so far."""
        if self.replications:
            return
        record = self._record(standing, 0)
        self.control.report(f"replication 1: {progress_line(record['value'], record['bound'])}")
        if has_own_hubs(self.problem, standing):
            self._suggest(standing.plan.open_hubs, unfinished=[record])

    def _record(self, standing: Standing, index: int) -> Replication:
        """A replication's stored form, in the model's own terms."""
        hubs = numbered(standing.plan.open_hubs)
        if not self.problem.is_regret:
            return {"value": standing.value, "bound": standing.bound, "hubs": hubs}
        return {
            "value": -standing.value,
            "bound": -standing.bound,
            "hubs": hubs,
            "is_approximate": self._is_approximate and index > 0,
        }

    def _replication(self, index: int) -> Sample:
        flows = self.problem.sample_flows(index)
        if self.problem.is_regret and index == 0:
            return make_sample(self.problem, Criterion.REGRET, flows, self._first_best_profits)
        return self._sample(flows)

    def _sample(self, flows: Matrix) -> Sample:
        best_profits = self._find_best_profits(flows) if self._find_best_profits else None
        return make_sample(self.problem, self.problem.criterion, flows, best_profits)

    def _finalists(self) -> list[Indices]:
        """The hub sets that most replications chose."""
        votes = Votes(tuple(each["hubs"]) for each in self.replications)
        return [numbers - 1 for numbers in most_voted(votes, FINALISTS)]

    def _choose(self) -> Indices:
        """The best finalist, on scenarios of their own so that the evaluation stays unbiased."""
        finalists = self._finalists()
        if len(finalists) == 1:
            return finalists[0]
        self.control.report(f"screening {len(finalists)} hub sets")
        count = min(SCREENING, self.settings.evaluation)
        totals = np.zeros(len(finalists))
        for flows in self.problem.draws(Stream.SCREENING, 0, count, rows_in_memory(self.problem)):
            sample = self._sample(flows)
            totals += [profits(sample, hubs, self.control).sum() for hubs in finalists]
        return finalists[totals.argmax()]

    def _evaluate(self, hubs: Indices) -> Evaluation:
        wanted = self.settings.evaluation
        rival = mean_value_hubs(self.problem, self.control)
        evaluation = Evaluation(self.problem, hubs, rival)
        rows = ROWS if self.problem.is_regret else BATCH
        for flows in evaluation_scenarios(self.problem, wanted, rows):
            self.control.report(f"evaluating scenario {len(evaluation.values) + 1:,} of {wanted:,}")
            find_exactly = None
            if self.hindsight and self._is_approximate and _needs_correcting(evaluation):
                find_exactly = self.hindsight.exact
            evaluation = evaluation.extended(
                flows, self.control, self._find_best_profits, find_exactly
            )
            self._publish(partial(outcome_so_far, evaluation, self.replications))
        return evaluation

    def _suggest(self, hubs: Indices, unfinished: Sequence[Replication] = ()) -> None:
        """Make these the hubs of the answer so far, unless replications have voted for others."""
        if self.replications:
            hubs = self._finalists()[0]
        self._suggested_hubs = hubs
        self._unfinished = unfinished
        replications = list(self.replications or unfinished)
        foreseen = list(self._foreseen)
        self._publish(partial(hurried_outcome, self.problem, hubs, replications, foreseen))

    def _publish(self, so_far: Callable[[], Outcome]) -> None:
        self._so_far = so_far
        self.control.publish(so_far)


def _needs_correcting(evaluation: Evaluation) -> bool:
    """Whether the next scenarios' best profits should also be solved exactly."""
    corrected = len(evaluation.corrections)
    has_stopped_correcting = corrected < len(evaluation.values)
    if has_stopped_correcting or corrected >= MOST_CORRECTED:
        return False
    if corrected < FEWEST_CORRECTED:
        return True
    standard_error = np.std(evaluation.corrections) / np.sqrt(corrected)
    return bool(standard_error > CORRECTION_ERROR * evaluation.objective)
