"""Projection: shift each resource's trial multipliers, so that they add up to its cost.

A multiplier is what its trial value exceeds the resource's shift by, and exp(shift / step) is the
resource's value in the LP. Side constraints on the resources are *rows*. A row has a price, which
adds to the costs of its resources, and is set here so that their values keep the row.
"""

# mypy: disable-error-code="arg-type, assignment"

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Indices, Mask, Matrix, ShortIndices, ShortVector, Vector
from hubctl.methods.common.jit import kernel, step

FALL = 3.0  # the most that the log of a value falls in one round
PASSES = 4  # the most passes over the multipliers to find the shifts
ACCURACY = 0.03  # of the shifts, in steps
ROW_ITERATIONS = 40  # the most steps of Newton's method for one row's price
ROW_TOLERANCE = 1e-3  # how far a row may miss its limit
GREATEST_LOG = 20.0  # of a value that counts in a row, against overflow

PAID, PAYERS, TOP = range(3)  # the columns of a tally
AT_ORIGIN, AT_DESTINATION = range(2)  # the sides of a coupling


@step
def coupling_of(resource: int, side: int) -> int:
    """The number of a relaxed constraint "a pair uses this resource only if it is open".

    A pair may need a resource at each of its ends. All other resources count as `AT_ORIGIN`.
    """
    return 2 * resource + side


@step
def resource_of(coupling: int) -> int:
    return coupling >> 1


@step
def side_of(coupling: int) -> int:
    return coupling & 1


class Multipliers(NamedTuple):
    """The pairs' multipliers per unit of flow, as a sparse table by pair and coupling."""

    start: Indices  # the entries of pair c lie from start[c] to start[c + 1]
    coupling: ShortIndices  # see `coupling_of`
    trial: Vector  # the multiplier before its resource's shift is taken off
    previous: ShortVector  # the multiplier before the last round

    @classmethod
    def none(cls, pairs: int) -> "Multipliers":
        """A table in which no pair pays anything."""
        return cls(
            start=np.zeros(pairs + 1, np.int64),
            coupling=np.zeros(0, np.uint32),
            trial=np.zeros(0),
            previous=np.zeros(0, np.float32),
        )

    @classmethod
    def joined(cls, tables: list["Multipliers"]) -> "Multipliers":
        """One table with the pairs of all these, in their order."""
        starts, *columns = zip(*tables, strict=True)
        counts = np.concatenate([np.diff(start) for start in starts])
        return cls(np.append(0, counts.cumsum()), *map(np.concatenate, columns))

    def renumbered(self, kept: Indices, resources: int) -> "Multipliers":
        """The table once only `kept` are left of so many resources. The others' become zero."""
        # Both are by resource and side, so an old coupling is a flat index into them.
        new_couplings = np.zeros((resources, 2), np.uint32)
        new_couplings[kept] = np.arange(2 * len(kept)).reshape(-1, 2)
        trial_changes = np.full((resources, 2), -np.inf)
        trial_changes[kept] = 0.0
        return self._replace(
            coupling=new_couplings.take(self.coupling),
            trial=self.trial + trial_changes.take(self.coupling),
        )


class Rows(NamedTuple):
    """Sparse rows over the free resources: sum(weight * resource) <= limit.

    They are scaled so that weights are about 1 at most.
    """

    start: Indices  # the entries of row r lie from start[r] to start[r + 1]
    resource: Indices  # by entry
    weight: Vector  # by entry
    limit: Vector
    is_equality: Mask  # such a row's price may be negative

    def first(self, count: int) -> "Rows":
        """The first `count` rows alone."""
        end = self.start[count]
        return Rows(
            start=self.start[: count + 1],
            resource=self.resource[:end],
            weight=self.weight[:end],
            limit=self.limit[:count],
            is_equality=self.is_equality[:count],
        )

    def charges(self, prices: Vector, resources: int) -> Vector:
        """What the rows' prices add to the cost of each of so many resources.

        It is zero unless the resource is free: the limits are net of the open resources.
        """
        if not prices.any():
            return np.zeros(resources)
        by_entry = self.weight * prices.repeat(self.start[1:] - self.start[:-1])
        return np.bincount(self.resource, weights=by_entry, minlength=resources).astype(float)


class Projection(NamedTuple):
    """The outcome of a projection: the resources' shifts and values, and the rows' prices."""

    depth: float  # a value below exp(-depth) counts as none
    logs: Vector  # of the resources' values in the LP
    shifts: Vector
    row_prices: Vector

    @classmethod
    def first(cls, resources: int, rows: int, depth: float, shift: float) -> "Projection":
        """The state before the first round, in which no resource has a value."""
        return cls(
            depth=depth,
            logs=np.full(resources, -depth),
            shifts=np.full(resources, shift),
            row_prices=np.zeros(rows),
        )

    @property
    def values(self) -> Vector:
        """The resources' values in the LP, from 0 to 1."""
        has_value = self.logs > 1e-6 - self.depth
        return np.where(has_value, np.exp(np.minimum(self.logs, 0)), 0.0)

    @property
    def floors(self) -> Vector:
        """The least logs after the next round. What is unpaid there stays so, which saves work."""
        return np.minimum(np.maximum(self.logs - FALL, -self.depth), -FALL)  # quicker than clip

    def advanced(
        self,
        size: float,
        free: Mask,
        costs: Vector,
        rows: Rows,
        tallies: Callable[[Vector], Cube],
        flows: Vector,
        highest: Vector | None = None,
    ) -> "Projection":
        """The next projection, after the multipliers have taken a step of this size.

        `tallies` runs `tally` over the pairs at given shifts, and returns the sums of each lane of
        threads. `flows` are those pairs'. Where `highest` holds a shift down, the resource is paid
        more than it costs.
        """
        if highest is None:
            highest = np.full(len(costs), np.inf)
        search = _Search(
            free=free.nonzero()[0],
            lowest=size * self.floors,
            highest=highest,
            shifts=np.where(free, size * self.logs, self.shifts),
            costs=costs + rows.charges(self.row_prices, len(costs)),
            row_prices=self.row_prices.copy(),
        )
        total_flow = flows.sum()
        typical_flow = total_flow / len(flows) if total_flow else 1.0
        for _ in range(PASSES):
            error = _adjust(search, tallies(search.shifts), rows, size, typical_flow)
            if error < ACCURACY * size * total_flow:
                break
        return Projection(
            depth=self.depth,
            logs=np.where(free, search.shifts / size, 0.0),
            shifts=search.shifts,
            row_prices=search.row_prices,
        )


class _Search(NamedTuple):
    """The state of the search for shifts and row prices. The last three change in place."""

    free: Indices  # the resources whose shifts are sought
    lowest: Vector  # by resource: the least shift
    highest: Vector  # by resource: the greatest shift
    shifts: Vector
    costs: Vector  # by resource, with the rows' prices
    row_prices: Vector


@kernel
def tally(
    flows: Vector, multipliers: Multipliers, shifts: Vector, sums: Matrix, afresh: bool
) -> None:
    """Add up, by resource: what is paid at its shift, the flow that pays, and the highest trial."""
    if afresh:
        for resource in range(len(shifts)):
            sums[resource, PAID] = 0.0
            sums[resource, PAYERS] = 0.0
            sums[resource, TOP] = -np.inf
    for pair, flow in enumerate(flows):
        # Unsigned indices spare Numba's check for negative ones.
        for at in range(np.uint64(multipliers.start[pair]), np.uint64(multipliers.start[pair + 1])):
            resource = np.uint64(resource_of(multipliers.coupling[at]))
            trial = multipliers.trial[at]
            price = trial - shifts[resource]
            sums[resource, PAID] += flow * max(price, 0.0)
            sums[resource, PAYERS] += flow * (price > 0)  # a branch here would be unpredictable
            sums[resource, TOP] = max(sums[resource, TOP], trial)


@step
def _shift(search: _Search, sums: Matrix, resource: int, cost: float) -> float:
    """The shift at which a resource is paid this cost, by one Newton step from its tally."""
    payers = sums[resource, PAYERS]
    top = sums[resource, TOP]
    highest = search.highest[resource]
    if cost <= 0:  # it opens unpaid
        return min(top - cost / payers, max(top, 0.0), highest)
    overpaid = sums[resource, PAID] - cost
    shift = min(search.shifts[resource], top) + overpaid / payers
    return max(min(shift, top, highest), search.lowest[resource])


@step
def _excess(
    search: _Search, sums: Matrix, rows: Rows, row: int, rise: float, size: float
) -> tuple[float, float, bool]:
    """The state of a row if its price changes by `rise`.

    Returns how far the row is over its limit, how fast that falls with the price, and whether a
    price further out would move any resource the right way.
    """
    limit = rows.limit[row]
    excess = -limit
    slope = 0.0
    at_floors = 0.0  # what the resources at their lowest shifts add to the row
    # Set with `or`: with `|=` the loop is vectorised, and takes every exponential for all entries.
    may_add = False
    may_subtract = False
    for at in range(rows.start[row], rows.start[row + 1]):
        resource = rows.resource[at]
        weight = rows.weight[at]
        cost = search.costs[resource] + weight * rise
        shift = _shift(search, sums, resource, cost)
        if shift > search.lowest[resource]:
            value = np.exp(min(shift / size, GREATEST_LOG))
            excess += weight * value
            highest = search.highest[resource] if cost > 0 else 0.0
            if shift < highest:
                slope += weight**2 * value / (size * sums[resource, PAYERS])
            may_add = may_add or weight < 0
            may_subtract = may_subtract or weight > 0
        else:
            if sums[resource, TOP] > shift:
                at_floors += weight * np.exp(shift / size)
            may_add = may_add or weight > 0
            may_subtract = may_subtract or weight < 0
    if limit > 0:
        # No price lowers these. If they alone could fill the row, it would rise without end.
        at_floors = min(at_floors, limit / 4)
    excess += at_floors
    may_move = may_subtract if excess > 0 else may_add
    return excess, slope, may_move


@step
def _price_rise(
    search: _Search, sums: Matrix, rows: Rows, row: int, size: float, flow: float
) -> float:
    """The change in a row's price that keeps the row, by Newton's method inside a bracket."""
    limit = rows.limit[row]
    low = -np.inf if rows.is_equality[row] else -search.row_prices[row]
    high = np.inf
    is_low_tried = low == 0 or low == -np.inf
    stride = size * flow  # of the search for the other end of the bracket
    rise = 0.0
    for _ in range(ROW_ITERATIONS):
        excess, slope, may_move = _excess(search, sums, rows, row, rise, size)
        if excess > 0:
            low = rise
            is_low_tried = True
        else:
            high = rise
        is_open_ended = high == np.inf or low == -np.inf
        is_stuck = slope == 0 and is_open_ended and not may_move
        if abs(excess) < ROW_TOLERANCE or low >= high or is_stuck:
            break

        if excess > 0 and limit > 0:  # a sum of exponentials is straighter in its logarithm
            excess = (excess + limit) * np.log(1 + excess / limit)
        rise = rise + excess / slope if slope > 0 else low
        if low < rise < high:
            continue
        if rise <= low and not is_low_tried:
            rise = low
            is_low_tried = True
        elif is_open_ended:
            rise = low + stride if high == np.inf else high - stride
            stride *= 8
        else:
            rise = (low + high) / 2
    return rise


@kernel
def _adjust(search: _Search, tallies: Cube, rows: Rows, size: float, flow: float) -> float:
    """Improve the rows' prices and the shifts, and return the money that the shifts were off by.

    `flow` stands in for the payers of a resource that has none.
    """
    sums = tallies[0]
    for resource in search.free:
        for lane in range(1, len(tallies)):
            sums[resource, PAID] += tallies[lane, resource, PAID]
            sums[resource, PAYERS] += tallies[lane, resource, PAYERS]
            sums[resource, TOP] = max(sums[resource, TOP], tallies[lane, resource, TOP])
        if sums[resource, PAYERS] == 0:
            sums[resource, PAYERS] = flow
        sums[resource, TOP] = max(sums[resource, TOP], search.lowest[resource])

    for row in range(len(rows.limit)):
        rise = _price_rise(search, sums, rows, row, size, flow)
        price = search.row_prices[row] + rise
        search.row_prices[row] = price if rows.is_equality[row] else max(price, 0.0)
        for at in range(rows.start[row], rows.start[row + 1]):
            search.costs[rows.resource[at]] += rows.weight[at] * rise

    error = 0.0
    for resource in search.free:
        top = sums[resource, TOP]
        before = max(search.shifts[resource], search.lowest[resource])
        shift = _shift(search, sums, resource, search.costs[resource])
        error += abs(min(shift, top) - min(before, top)) * sums[resource, PAYERS]
        search.shifts[resource] = shift
    return error
