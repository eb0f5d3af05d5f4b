"""The arrays that the kernels pass to each other.

An *item* is a class of a commodity, or all its classes that pay well enough to be served in any
case. A *slot* is an item's price for one hub: the hub's capacity price plus a multiplier. A *group*
is some demand scenarios that share their prices, and a *chunk* is a range of commodities.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubctl.core.arrays import (
    Cube,
    IndexMatrix,
    Indices,
    Matrix,
    ShortIndices,
    ShortVector,
    Vector,
)

NodeIndices = Annotated[NDArray[np.uint16], "uint16", 1]

NO_ITEM = -1  # for a class of a commodity that has no demand, or no route under its horizon


class PricedLegs(NamedTuple):
    """Unit costs by position among `hubs`, with a floor under each hub's price."""

    hubs: Indices
    floors: Vector  # at most the capacity prices, so that a list outlasts a fall in them
    leeway: Vector  # by how much a second hub may fail to pay, for the same reason
    collect: Matrix  # by origin and first hub, with its floor
    transfer: Matrix  # on the diagonal, minus the floor: a lone hub is paid once
    deliver: Matrix  # by destination and last hub, with its floor
    to_last: Matrix  # by origin and last hub: the least collection and transfer
    from_first: Matrix  # by destination and first hub: the least transfer and delivery


class GroupDemand(NamedTuple):
    """The demand of one group, by class and commodity."""

    amount: Matrix
    revenue: Matrix
    horizon: Matrix  # at most the revenue; no threshold rises above it
    threshold: Matrix  # the last one found, which the subproblem overwrites


class Slots(NamedTuple):
    """The slots of one chunk, in the order of their items."""

    first_commodity: int
    item: IndexMatrix  # by commodity of the chunk and class; it may be NO_ITEM
    start: Indices  # by item, and one more: its first slot
    hub: NodeIndices
    price: ShortVector
    drift: ShortVector  # the price's last change

    @classmethod
    def with_room(cls, first_commodity: int, commodities: int, classes: int, room: int) -> "Slots":
        """Arrays for up to `room` slots, yet to be filled."""
        return cls(
            first_commodity=first_commodity,
            item=np.empty((commodities, classes), np.int64),
            start=np.empty(commodities * classes + 1, np.int64),
            hub=np.empty(room, np.uint16),
            price=np.empty(room, np.float32),
            drift=np.empty(room, np.float32),
        )

    @classmethod
    def without_items(cls, first_commodity: int, commodities: int, classes: int) -> "Slots":
        """A chunk that has no multipliers yet."""
        slots = cls.with_room(first_commodity, commodities, classes, room=0)
        slots.item[:] = NO_ITEM
        slots.start[0] = 0
        return slots

    @property
    def nbytes(self) -> int:
        arrays = (self.item, self.start, self.hub, self.price, self.drift)
        return sum(array.nbytes for array in arrays)

    def trimmed(self, items: int) -> "Slots":
        """The filled part, copied so that the rest can be freed."""
        used = self.start[items]
        return self._replace(
            start=self.start[: items + 1],
            hub=self.hub[:used].copy(),
            price=self.price[:used].copy(),
            drift=self.drift[:used].copy(),
        )


class ListedRoutes(NamedTuple):
    """The routes of one chunk that are near their item's threshold.

    Costs and horizons count from that threshold, and costs leave out prices.
    """

    amount: Vector  # by item
    horizon: Vector  # by item
    start: Indices  # by item, and one more: its first route
    first: ShortIndices  # the slot of the route's first hub
    last: ShortIndices  # that of its last, which is the same for a lone hub
    cost: ShortVector

    @classmethod
    def with_room(cls, items: int, room: int) -> "ListedRoutes":
        """Arrays for up to `room` routes, yet to be filled."""
        return cls(
            amount=np.empty(items),
            horizon=np.empty(items),
            start=np.empty(items + 1, np.int64),
            first=np.empty(room, np.uint32),
            last=np.empty(room, np.uint32),
            cost=np.empty(room, np.float32),
        )

    def trimmed(self, items: int) -> "ListedRoutes":
        """The filled part, copied so that the rest can be freed."""
        used = self.start[items]
        return ListedRoutes(
            amount=self.amount[:items],
            horizon=self.horizon[:items],
            start=self.start[: items + 1],
            first=self.first[:used].copy(),
            last=self.last[:used].copy(),
            cost=self.cost[:used].copy(),
        )


class TrialPrices(NamedTuple):
    """The price that each slot proposes in a round, in the order of hubs and then of groups."""

    start: Indices  # by hub and group, and one more: its first slot
    amount: ShortVector  # of the slot's item
    value: ShortVector


class Shifts(NamedTuple):
    """What the hubs answer to the trial prices."""

    shift: Vector  # by node: the step times the logarithm of how far it is open
    full: Matrix  # by group and node: the shift under which the trial prices would fill it
    price: Matrix  # of capacity, by group and node

    def copy(self) -> "Shifts":
        return Shifts(self.shift.copy(), self.full.copy(), self.price.copy())


class Multipliers(NamedTuple):
    """All that a relaxation starts from. Prices are per unit of flow, so they fit any demand."""

    flow: float  # served
    temperature: float
    opening: Vector  # by node: how far it is open in the LP
    shifts: Shifts
    thresholds: Cube  # by group, class and commodity
    slots: list[list[Slots]]  # by group and chunk

    @property
    def nbytes(self) -> int:
        return self.thresholds.nbytes + sum(chunk.nbytes for group in self.slots for chunk in group)

    def repeated(self, groups: int) -> "Multipliers":
        """These multipliers of one group, for each of several."""
        shifts = Shifts(
            shift=self.shifts.shift,
            full=self.shifts.full.repeat(groups, axis=0),
            price=self.shifts.price.repeat(groups, axis=0),
        )
        thresholds = self.thresholds.repeat(groups, axis=0)
        return self._replace(shifts=shifts, thresholds=thresholds, slots=self.slots * groups)
