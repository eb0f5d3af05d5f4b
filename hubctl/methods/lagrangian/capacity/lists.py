"""The arrays that the kernels pass to each other.

An item is a class of a commodity, or all its classes that pay well enough to be served in any case.
A slot is an item's price for one hub: the hub's capacity price plus a multiplier.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubctl.core.arrays import Cube, IndexMatrix, Indices, Matrix, Vector

Singles = Annotated[NDArray[np.float32], "float32", 1]
Places = Annotated[NDArray[np.uint32], "uint32", 1]
Shorts = Annotated[NDArray[np.uint16], "uint16", 1]


class PricedLegs(NamedTuple):
    """Unit costs by position among `hubs`, with a floor under each hub's price."""

    hubs: Indices
    floors: Vector  # at most the capacity prices, so that a list outlasts a fall in them
    leeway: Vector  # by how much a second hub may fail to pay, for the same reason
    lead: Matrix  # by origin and first hub
    transfer: Matrix  # on the diagonal, minus the floor: a lone hub is paid once
    trail: Matrix  # by destination and last hub
    reach: Matrix  # by origin and last hub: the least lead and transfer
    onward: Matrix  # by destination and first hub: the least transfer and trail


class Demand(NamedTuple):
    """By class and commodity."""

    amount: Matrix
    revenue: Matrix
    horizon: Matrix  # at most the revenue; no threshold rises above it
    threshold: Matrix  # the last one found, which the subproblem overwrites


class Slots(NamedTuple):
    """Of a range of commodities."""

    first: int  # commodity
    item: IndexMatrix  # by commodity in the range and class; -1 if there is no route
    start: Indices  # by item, and one more
    hub: Shorts
    price: Singles
    drift: Singles  # the price's last change

    def trimmed(self, items: int) -> "Slots":
        used = slice(self.start[items])
        hub, price, drift = self.hub[used].copy(), self.price[used].copy(), self.drift[used].copy()
        return Slots(self.first, self.item, self.start[: items + 1], hub, price, drift)


class Routes(NamedTuple):
    """Those near each item's threshold. Costs leave out prices, and count from the threshold."""

    amount: Vector  # by item
    horizon: Vector
    start: Indices  # by item, and one more
    first: Places  # slots; the same twice for a lone hub
    last: Places
    cost: Singles

    def trimmed(self, items: int) -> "Routes":
        used, start = slice(self.start[items]), self.start[: items + 1]
        first, last, cost = self.first[used].copy(), self.last[used].copy(), self.cost[used].copy()
        return Routes(self.amount[:items], self.horizon[:items], start, first, last, cost)


class Trials(NamedTuple):
    """All slots, in the order of hubs and then of demand scenarios."""

    start: Indices  # by hub and scenario, and one more
    amount: Singles
    value: Singles


class Shifts(NamedTuple):
    """What the hubs answer to the trials."""

    shift: Vector  # by node: the step times the logarithm of how far it is open
    full: Matrix  # by scenario and node: the shift under which the trials would fill it
    price: Matrix  # of capacity


class State(NamedTuple):
    """All that a relaxation starts from. Prices are per unit of flow, so they fit any demand."""

    flow: float  # served
    temperature: float
    opening: Vector  # by node, as in the LP
    shifts: Shifts
    thresholds: Cube  # by group, class and commodity
    slots: list[list[Slots]]  # by group and chunk

    @property
    def nbytes(self) -> int:
        arrays = (array for group in self.slots for slots in group for array in slots[1:])
        return self.thresholds.nbytes + sum(array.nbytes for array in arrays)

    def repeated(self, count: int) -> "State":
        """From one group of scenarios to several."""
        shift, full, price = self.shifts
        shifts = Shifts(shift, full.repeat(count, axis=0), price.repeat(count, axis=0))
        thresholds = self.thresholds.repeat(count, axis=0)
        return self._replace(shifts=shifts, thresholds=thresholds, slots=self.slots * count)


def empty_slots(first: int, rows: int, classes: int, most: int) -> Slots:
    item, start = np.empty((rows, classes), np.int64), np.empty(rows * classes + 1, np.int64)
    return Slots(first, item, start, np.empty(most, np.uint16), *np.empty((2, most), np.float32))


def empty_routes(items: int, most: int) -> Routes:
    (first, last), start = np.empty((2, most), np.uint32), np.empty(items + 1, np.int64)
    return Routes(np.empty(items), np.empty(items), start, first, last, np.empty(most, np.float32))
