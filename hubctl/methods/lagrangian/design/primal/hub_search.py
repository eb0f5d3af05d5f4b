"""Iterated local search over the hubs: open one, close one, or swap one for another."""

from collections import deque
from collections.abc import Iterable, Iterator

import numpy as np

from hubctl.methods.lagrangian.design.hub_set import Plan
from hubctl.methods.lagrangian.design.primal.estimates import Estimates
from hubctl.methods.lagrangian.design.primal.greedy import affordable
from hubctl.methods.lagrangian.design.primal.moves import NONE, Sketch, moved
from hubctl.methods.lagrangian.design.primal.trials import Trials
from hubctl.network.arrays import Indices, Matrix

# For each unit of a search's width: the candidates that a hub may be swapped for,
NEAR, ELSEWHERE = 12, 6
TRIES = 2  # and how many of either kind are costed in full
DISTURBED = 4  # hubs around a change, which are looked at again
ERRORS = 30  # the latest ones of the estimates, which tell how far to trust them
GAIN = 1e-12  # of the score: less is rounding


class HubSearch:
    def __init__(self, trials: Trials, estimates: Estimates, random: np.random.Generator) -> None:
        self.trials, self.estimates, self.random = trials, estimates, random
        self.problem, self.work = trials.problem, trials.work
        self.likely = self._promising = np.zeros(0, int)  # by the LP's values, and by estimates
        self._errors: deque[float] = deque([np.inf], ERRORS)

    def descend(self, plan: Plan, width: int = 1, around: Iterable[int] | None = None) -> Plan:
        """Take gains while there are any: first anywhere or `around` some sites, then nearby."""
        waiting = deque([NONE, *plan.hubs] if around is None else self._near(plan, around))
        paths = self.trials.paths(plan)
        while waiting and not self.work.is_spent:
            if (hub := waiting.popleft()) != NONE and hub not in plan.hubs:
                continue
            if better := self._better(plan, paths, hub, width):
                disturbed = self._near(better, np.setxor1d(plan.hubs, better.hubs))
                waiting.extend([each for each in disturbed if each not in waiting])
                plan, paths = better, self.trials.paths(better)
        return plan

    def restart(self, plan: Plan) -> Plan:
        """Move a few hubs at random, and descend from there."""
        sketch = Sketch(plan.hubs, plan.links, plan.uses)
        for old, new in self._kicks(plan):
            if new not in sketch.hubs:
                sketch = moved(self.problem, sketch, old, new)
        kicked = self.trials.designed(sketch)
        return self.descend(kicked, around=np.setxor1d(plan.hubs, kicked.hubs))

    def _near(self, plan: Plan, sites: Iterable[int]) -> list[int]:
        """The hubs at these sites come last, so that a change is not undone before it can pay."""
        distances, hubs = self.problem.distances, plan.hubs
        ranks = [hubs[np.argsort(distances[site, hubs])[:DISTURBED]] for site in sites]
        nearest = np.array(ranks, int).reshape(len(ranks), min(len(hubs), DISTURBED))
        order = np.roll(nearest, -1, axis=1).T.ravel().tolist()
        return [*dict.fromkeys(order), *[NONE] * (len(hubs) < self.problem.most_hubs)]

    def _better(self, plan: Plan, paths: Matrix, old: int, width: int) -> Plan | None:
        enough = plan.score + GAIN * abs(plan.score) if plan.score > -np.inf else plan.score
        for gain, new in sorted(self._moves(plan, paths, old, width), reverse=True):
            if gain + max(self._errors) <= 0 or self.work.is_spent:
                break
            sketch = moved(self.problem, Sketch(plan.hubs, plan.links, plan.uses), old, new)
            if trial := self.trials.fresh(sketch, enough):
                self._errors.append(trial.score - plan.score - gain if enough > -np.inf else np.inf)
                if trial.score > enough:
                    return self.trials.completed(trial)
        return None

    def _moves(
        self, plan: Plan, paths: Matrix, old: int, width: int
    ) -> Iterator[tuple[float, int]]:
        """The likeliest ones that close this hub: the estimated gain, and the hub that opens."""
        problem, hubs, kept = self.problem, plan.hubs, plan.hubs != old
        per_hub = self.trials.link_costs(plan) / max(len(hubs), 2)
        if old == NONE:
            closed = affordable(self.estimates, hubs, self.random, width)
            costs = self.estimates.costs(hubs, paths, kept, closed)
            gains = costs[-1] - costs[:-1] - per_hub
            self._promising = self._apart(hubs, closed, gains)
            if len(hubs) < problem.most_hubs:
                best = self._promising[: TRIES * width]
                yield from zip(gains[np.searchsorted(closed, best)], best, strict=True)
        elif not problem.sites.required[old]:
            near, elsewhere = self._shortlists(hubs, old, width)
            costs = self.estimates.costs(
                hubs, paths, kept, np.concatenate([near, elsewhere, [old]])
            )
            for sites, own in zip(
                (near, elsewhere), np.split(costs[:-2], [len(near)]), strict=True
            ):
                best = np.argsort(own)[: TRIES * width]
                yield from zip(costs[-2] - own[best], sites[best], strict=True)
            if len(hubs) > problem.fewest_hubs:
                yield costs[-2] - costs[-1] + per_hub, NONE

    def _shortlists(self, hubs: Indices, old: int, width: int) -> tuple[Indices, Indices]:
        candidates, is_left = self.problem.sites.candidates, self.problem.sites.allowed.copy()
        is_left[hubs] = False
        by_distance = candidates[np.argsort(self.problem.distances[old, candidates])]
        near = by_distance[is_left[by_distance]][: NEAR * width]
        is_left[near] = False
        elsewhere = np.union1d(self._promising[: ELSEWHERE * width], self.likely)
        return near, elsewhere[is_left[elsewhere]]

    def _apart(self, hubs: Indices, closed: Indices, gains: np.ndarray) -> Indices:
        """By gain, but first the best around each hub, since neighbours gain much the same."""
        closed = closed[np.argsort(-gains, kind="stable")]
        if not len(hubs):
            return closed
        nearest = self.problem.distances[closed[:, None], hubs].argmin(axis=1)
        is_best = np.zeros(len(closed), bool)
        is_best[np.unique(nearest, return_index=True)[1]] = True
        return np.append(closed[is_best], closed[~is_best])

    def _kicks(self, plan: Plan) -> Iterator[tuple[int, int]]:
        """One hub opens, closes or goes anywhere; or a few neighbours each move a little."""
        problem, random, hubs = self.problem, self.random, plan.hubs
        closed = np.setdiff1d(problem.sites.candidates, hubs, assume_unique=True)
        movable = random.permutation(hubs[~problem.sites.required[hubs]])
        weight = problem.outflow[closed] + problem.inflow[closed]
        busy = closed[np.argsort(random.exponential(size=len(closed)) / (weight + 1e-300))]
        olds = [*movable[:1], *[NONE] * (len(hubs) < problem.most_hubs)]
        news = [*busy[:1], *[NONE] * (len(hubs) > problem.fewest_hubs)]
        kicks = [(old, new) for old in olds for new in news if old != new]
        if kicks and (random.random() < 0.6 or not len(movable) or not len(closed)):
            yield kicks[random.integers(len(kicks))]
        elif kicks:
            for old in movable[np.argsort(problem.distances[movable[0], movable])[:3]]:
                around = np.argsort(problem.distances[old, closed])[: len(closed) // len(hubs) + 2]
                yield old, closed[random.choice(around)]
