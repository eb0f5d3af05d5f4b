"""How much local search may still do.

It is counted in rough nanoseconds and not read off a clock, so that all runs take one course.
"""

from dataclasses import dataclass

from hubctl.core.control import Control

SHARE = 0.25  # of the work that goes into bounds
MOST = 1.5e9  # between two bounds: where they are that slow, the bound is what lags
ALONE = 2e10  # what `method: heuristic` may do
CALL = 1e4  # what Python spends around a kernel


def round_effort(pairs: int, hubs: int) -> float:
    """Of a shortest path for each pair. Among many hubs, most are too far off its way to count."""
    return 20 * CALL + pairs * (200 + hubs * min(hubs, 60) / 2)


@dataclass
class WorkLimit:
    control: Control
    left: float = 0.0

    @property
    def is_spent(self) -> bool:
        return self.left <= 0 or self.control.expired

    def earn(self, effort: float) -> None:
        self.left += min(SHARE * effort, MOST)

    def spend(self, networks: int, nodes: int, hubs: int) -> None:
        self.left -= CALL + networks * hubs * (hubs + nodes) ** 2 / 4

    def spend_on_lp(self, columns: int) -> None:
        self.left -= 200 * CALL + 5e3 * columns
