"""A method's best objective and bound over time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

TICK = 1e-4  # seconds; times are rounded up to this
PERIOD_GROWTH = 1.2  # each period of time ends this many times later than the one before
SAME_VALUE = 1e-9  # the share by which two computations of one value may differ


class Moment(NamedTuple):
    """The best objective and bound that a method had after so many seconds; None if it had none."""

    seconds: float
    objective: float | None
    bound: float | None


class Timeline:
    """The moments at which a method's objective or bound improved.

    Of each period it keeps two at most: the last better objective, and the last better bound.
    The periods grow, so a solve of a day has a hundred or so.
    """

    def __init__(self, *, maximise: bool) -> None:
        self._sign = 1 if maximise else -1
        self._latest = Moment(0.0, None, None)
        self._new_objectives: dict[int, Moment] = {}  # by period
        self._new_bounds: dict[int, Moment] = {}

    def note(self, seconds: float, objective: float | None, bound: float | None) -> None:
        """Take what a method knows now. What is no better than before is left out."""
        latest = self._latest
        has_new_objective = _improves(objective, latest.objective, self._sign)
        has_new_bound = _improves(bound, latest.bound, -self._sign)
        if not has_new_objective and not has_new_bound:
            return
        self._latest = Moment(
            seconds,
            objective if has_new_objective else latest.objective,
            bound if has_new_bound else latest.bound,
        )
        kept = self._new_objectives if has_new_objective else self._new_bounds
        kept[int(math.log(max(seconds, TICK) / TICK, PERIOD_GROWTH))] = self._latest

    def until(self, end: Moment) -> list[Moment]:
        """The moments up to the time of `end`, and then that one. Another thread may ask."""
        moments = [*self._new_objectives.copy().values(), *self._new_bounds.copy().values()]
        earlier = [moment for moment in moments if moment.seconds <= end.seconds]
        return [*sorted(earlier, key=lambda moment: moment.seconds), end]


def borne_out(moments: Sequence[Moment], end: Moment, *, maximise: bool) -> list[Moment]:
    """The moments before a verified end, without any claim beyond it, and then that end.

    A solver's bound may be withdrawn later, for lack of precision.
    """
    sign = 1 if maximise else -1
    kept = [Moment(0.0, None, None)]
    for moment in moments:
        objective = _up_to(end.objective, moment.objective, sign, otherwise=kept[-1].objective)
        bound = _up_to(end.bound, moment.bound, -sign, otherwise=kept[-1].bound)
        if (objective, bound) != (kept[-1].objective, kept[-1].bound):
            kept.append(Moment(_rounded_up(moment.seconds), objective, bound))
    return [*kept[1:], end._replace(seconds=_rounded_up(end.seconds))]


def _improves(value: float | None, best: float | None, sign: int) -> bool:
    if value is None or not math.isfinite(value):
        return False
    return best is None or sign * (value - best) > 0


def _up_to(
    final: float | None, value: float | None, sign: int, otherwise: float | None
) -> float | None:
    """A value, if it is no better than the final one. Within rounding, it is the final one."""
    if final is None or value is None or not math.isfinite(value):
        return otherwise
    if math.isclose(value, final, rel_tol=SAME_VALUE):
        return final
    return float(value) + 0.0 if sign * (final - value) > 0 else otherwise


def _rounded_up(seconds: float) -> float:
    """A time in whole ticks. It is never zero, which a logarithmic axis could not show."""
    return round(max(math.ceil(seconds / TICK), 1) * TICK, 4)
