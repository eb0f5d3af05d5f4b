"""Performance profiles (Dolan and Moré, 2002): the share of cases that each method does well."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hubctl.core.text import tidy
from hubctl.report.figures.contest import Contest
from hubctl.report.figures.style import finish_axes, styled
from hubctl.report.rows import is_infeasible, is_proven, measure_of, reaches_best
from hubctl.study.comparison import SECONDS_TO_BEST, gaps_to_best
from hubctl.study.store.files import Row

SHORTEST_TIME = 1e-3  # seconds; anything faster counts as this, since the clock cannot tell

Scores = dict[str, list[float]]  # of each method's cases; less is better, and infinity is failure


class Profile(NamedTuple):
    """One panel of the figure."""

    title: str
    scores: Scores
    are_ratios: bool  # to the fastest; otherwise they are percentages


def profiles_of(contest: Contest) -> list[Profile]:
    """The profiles of quality and of the two times, less any in which no case succeeded."""
    profiles = [
        Profile("Final objective", _gaps(contest), are_ratios=False),
        Profile("Time to the best objective", _ratios(contest, _time_to_best), are_ratios=True),
        Profile("Time to a proof", _ratios(contest, _time_to_proof), are_ratios=True),
    ]
    return [profile for profile in profiles if _finite(profile.scores)]


@styled
def draw_profiles(contest: Contest, profiles: list[Profile]) -> Figure:
    """The profiles side by side, with a line for each method."""
    figure = Figure(figsize=(max(2.5 * len(profiles), 5.5), 3.2), layout="constrained")
    (panels,) = figure.subplots(1, len(profiles), sharey=True, squeeze=False)
    legend: dict[str, Line2D] = {}
    for axes, profile in zip(panels, profiles, strict=True):
        legend |= _draw_panel(axes, contest, profile)
    panels[0].set(ylabel="Share of cases (%)", ylim=(-3, 103))
    figure.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=4)
    figure.suptitle(textwrap.fill(tidy(contest.run.title), width=30 * max(len(profiles), 2)))
    return figure


def _draw_panel(axes: Axes, contest: Contest, profile: Profile) -> dict[str, Line2D]:
    """Draw each method's share of cases up to each score, and return the lines by method."""
    greatest = max(_finite(profile.scores))
    if profile.are_ratios:
        left, right = 1.0, max(1.5 * greatest, 10)
        axes.set(xscale="log", xlabel="Multiple of the fastest")
    else:
        left, right = 0.0, 1.1 * greatest or 1.0
        axes.set_xlabel("Gap to the best (%)")

    lines = {}
    for method in contest.methods:
        scores = np.sort(profile.scores[method])
        steps = np.unique([left, *scores[np.isfinite(scores)], right])
        shares = 100 * np.searchsorted(scores, steps, side="right") / len(scores)
        style = contest.style_of(method)
        (lines[method],) = axes.step(
            steps, shares, style.dash, where="post", color=style.colour, linewidth=1.4
        )
    axes.set(title=profile.title, xlim=(left, right))
    finish_axes(axes)
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    return lines


def _gaps(contest: Contest) -> Scores:
    gaps = gaps_to_best(contest.run.rows)
    scores = defaultdict(list)
    for problem in contest.problems:
        for row in problem:
            without_network = 0.0 if is_infeasible(row) else math.inf
            scores[contest.method_of(row)].append(gaps.get(row["number"], without_network))
    return scores


def _ratios(contest: Contest, seconds_of: Callable[[Row], float]) -> Scores:
    """Each case's time over the least on its problem."""
    scores = defaultdict(list)
    for problem in contest.problems:
        times = [max(seconds_of(row), SHORTEST_TIME) for row in problem]
        for row, seconds in zip(problem, times, strict=True):
            ratio = seconds / min(times) if math.isfinite(seconds) else math.inf
            scores[contest.method_of(row)].append(ratio)
    return scores


def _time_to_best(row: Row) -> float:
    if is_infeasible(row):
        return float(row["seconds"])
    seconds = measure_of(row, SECONDS_TO_BEST)
    return seconds if seconds is not None and reaches_best(row) else math.inf


def _time_to_proof(row: Row) -> float:
    return float(row["seconds"]) if is_proven(row) else math.inf


def _finite(scores: Scores) -> list[float]:
    return [score for own in scores.values() for score in own if math.isfinite(score)]
