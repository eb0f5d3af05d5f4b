"""Where the values of a swept setting stand on a curve's horizontal axis."""

import math
from collections.abc import Iterable

from matplotlib.axes import Axes

from hubctl.report.rows import as_number

MOST_OWN_TICKS = 5  # with more values than this, round numbers mark the axis
STEP_TO_INFINITY = 0.25  # of the range of the finite values


def swept_value(cell: str) -> float | None:
    """The number in a cell that holds a number, a percentage or `inf`. None for any other."""
    value = as_number(cell.removesuffix("%"))
    if value is None or math.isnan(value) or value == -math.inf:
        return None
    return value


class Scale:
    """A horizontal axis on which infinity stands a step beyond the greatest finite value."""

    def __init__(self, values: Iterable[float], *, is_logarithmic: bool) -> None:
        self._values = sorted(set(values))
        self._finite = [value for value in self._values if math.isfinite(value)]
        self._is_logarithmic = is_logarithmic

    def place(self, value: float) -> float:
        """Where on the axis a value stands."""
        if math.isfinite(value):
            return value
        greatest = max(self._finite, default=0.0)
        if self._is_logarithmic and greatest > 0:
            least = min(value for value in self._finite if value > 0)
            return greatest * max((greatest / least) ** STEP_TO_INFINITY, 2)
        extent = greatest - min(self._finite, default=0.0)
        return greatest + STEP_TO_INFINITY * (extent or abs(greatest) or 1)

    def set_ticks(self, axes: Axes) -> None:
        """Set the ticks of axes whose scale and number format are final."""
        if len(self._values) <= MOST_OWN_TICKS:
            axes.set_xticks([self.place(value) for value in self._values])
        if math.inf in self._values:
            self._add_tick_at_infinity(axes)

    def _add_tick_at_infinity(self, axes: Axes) -> None:
        infinity = self.place(math.inf)
        least = min(self._finite, default=infinity)
        greatest = max(self._finite, default=-math.inf)
        ticks = [tick for tick in axes.get_xticks() if least <= tick <= greatest]
        labels = axes.xaxis.get_major_formatter().format_ticks(ticks)
        axes.set_xticks([*ticks, infinity], [*labels, "∞"])
        axes.set_xticks([], minor=True)
