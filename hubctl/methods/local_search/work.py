"""How much local search may still do.

Work is counted in rough nanoseconds and not read off a clock, so that all runs take one course.
"""

from dataclasses import dataclass

from hubctl.core.control import Control

SHARE = 0.25  # the work that local search earns, as a share of the work that goes into bounds
MOST = 1.5e9  # the most that one bound earns: where bounds are that slow, they are what lags
ALONE = 2e10  # the work that `method: heuristic` may do
CALL = 1e4  # the work that Python spends around one call of a kernel


def round_effort(pairs: int, hubs: int) -> float:
    """The work of one round of multipliers, which finds a shortest path for each pair."""
    near_hubs = min(hubs, 60)  # among many hubs, most are too far off a pair's way to count
    return 20 * CALL + pairs * (200 + hubs * near_hubs / 2)


@dataclass
class WorkLimit:
    """An account of work, which bounds pay into and local search draws on."""

    control: Control
    left: float = 0.0

    @property
    def is_spent(self) -> bool:
        return self.left <= 0 or self.control.expired

    def earn(self, effort: float) -> None:
        """Credit local search with its share of the effort that a bound took."""
        self.left += min(SHARE * effort, MOST)

    def spend(self, networks: int, nodes: int, hubs: int) -> None:
        """Charge for costing so many networks of this size."""
        self.left -= CALL + networks * hubs * (hubs + nodes) ** 2 / 4

    def spend_on_lp(self, columns: int) -> None:
        """Charge for solving an LP with so many columns."""
        self.left -= 200 * CALL + 5e3 * columns
