"""The value of one limit, nearest to the given one, at which a case has a network."""

import math
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from hubctl.analysis.infeasibility.probes import Prober, Undecided
from hubctl.models.common.base import Solution
from hubctl.models.common.notation import Notation, Quantity
from hubctl.models.common.traits import Dial, Tally, quantity_of
from hubctl.solving.cases import Case

DIGITS = 5  # of the value that is told
MOST_COUNTS = 50  # tried on either side


def nearest_value(case: Case, key: str, adjusted: Dial | Tally, loose: Case, prober: Prober) -> str:
    """A sentence, or nothing if the value is no number. `loose` is the case without the limit."""
    if isinstance(adjusted, Tally):
        return _nearest_count(case, key, adjusted, prober)
    given = getattr(case.settings, key)
    if not isinstance(given, float) and not (given == "instance" and adjusted.scales):
        return ""
    return _nearest_amount(_Axis(case, key, adjusted), loose, prober)


def _nearest_count(case: Case, key: str, tally: Tally, prober: Prober) -> str:
    given = getattr(case.settings, key)
    for step in range(1, MOST_COUNTS):
        counts = (given + step, given - step) if tally.is_exact else (given + step,)
        for count in counts:
            if count >= tally.least and prober.network_of(case.but(**{key: count})):
                return f"{key}={count} is the nearest value that works"
    return ""


@dataclass(frozen=True)
class _Axis:
    """A limit's values as positions that grow as it loosens.

    For the instance's own values, a position is a factor on them.
    """

    case: Case
    key: str
    dial: Dial

    @property
    def _scaled(self) -> tuple[str, str] | None:
        return self.dial.scales if getattr(self.case.settings, self.key) == "instance" else None

    @property
    def _sign(self) -> int:
        return 1 if self.dial.loosens_upward else -1

    @property
    def given(self) -> float:
        return 1.0 if self._scaled else self._sign * getattr(self.case.settings, self.key)

    @property
    def loosest(self) -> float:
        return math.inf if self.dial.loosens_upward else 0.0

    def case_at(self, position: float) -> Case:
        if not self._scaled:
            return self.case.but(**{self.key: self._sign * position})
        name, _ = self._scaled
        network = self.case.network
        return replace(
            self.case, network=replace(network, **{name: position * getattr(network, name)})
        )

    def need(self, solved: Case, solution: Solution | None, at_most: float) -> float:
        """The least position that lets a network of the case `solved` pass."""
        if self.dial.need is None or solution is None:
            return at_most
        design = solved.model.describe(solved.pose(), solution)
        need = self.dial.need(self.case.pose(), design)
        return at_most if need is None else min(_rounded(need, ROUND_CEILING), at_most)

    def amount(self, position: float) -> str:
        """The limit's value in the user's units, or else the factor."""
        quantity = None if self._scaled else quantity_of(self.case.settings, self.key)
        return Notation.of(self.case.settings).as_setting(abs(position), quantity or Quantity.COUNT)

    def worded(self, position: float) -> str:
        value = self.amount(position)
        return f"{value} times the {self._scaled[1]}" if self._scaled else f"{self.key}={value}"


def _nearest_amount(axis: _Axis, loose: Case, prober: Prober) -> str:
    """Bisection, which jumps to what each network that it finds needs."""
    fails = axis.given
    works = axis.need(loose, prober.network_of(loose), axis.loosest)
    tries_just_below = False
    try:
        while (just_below := _just_below(works)) > fails:
            trial = just_below if tries_just_below else min(_between(fails, works), just_below)
            if solution := prober.network_of(case := axis.case_at(trial)):
                works = axis.need(case, solution, trial)
            else:
                fails = trial
            # A network's own need is often the least. If not, such steps alone would creep.
            tries_just_below = not tries_just_below and works < trial
        claim = "is the nearest value that works"
    except Undecided:
        claim = f"works, and {axis.amount(fails)} does not"
    return "" if works == math.inf else f"{axis.worded(works)} {claim}"


def _between(fails: float, works: float) -> float:
    middle = (fails + works) / 2 if works < math.inf else 2 * fails or 1.0
    return _rounded(middle, ROUND_CEILING)


def _rounded(value: float, way: str) -> float:
    return float(Context(DIGITS, way).create_decimal(f"{value:.12g}"))


def _just_below(value: float) -> float:
    if value in (0, math.inf):
        return value - 10.0**-DIGITS
    decimal = Context(DIGITS).create_decimal(repr(value))
    return float(Context(DIGITS, ROUND_FLOOR).next_minus(decimal))
