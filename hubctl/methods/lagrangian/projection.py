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
PASSES = 4  # over the multipliers, at most, to find the shifts
ACCURACY = 0.03  # of the shifts, in steps
PAID, PAYERS, TOP = range(3)  # the columns of a tally


class Multipliers(NamedTuple):
    """Those of pair c lie from `start[c]` to `start[c + 1]`. They are for each unit of its flow."""

    start: Indices
    coupling: ShortIndices  # twice the resource; plus one if it is needed at the destination
    trial: Vector
    previous: ShortVector  # the multiplier before the last round

    @classmethod
    def none(cls, pairs: int) -> "Multipliers":
        start = np.zeros(pairs + 1, np.int64)
        return cls(start, np.zeros(0, np.uint32), np.zeros(0), np.zeros(0, np.float32))

    def renumbered(self, kept: Indices, resources: int) -> "Multipliers":
        """For the resources `kept` of so many. The multipliers of all others are zero."""
        couplings, lost = np.zeros((resources, 2), np.uint32), np.full((resources, 2), -np.inf)
        couplings[kept], lost[kept] = np.arange(2 * len(kept)).reshape(-1, 2), 0.0
        return self._replace(
            coupling=couplings.take(self.coupling), trial=self.trial + lost.take(self.coupling)
        )


class Rows(NamedTuple):
    """Over the free resources: sum(weight * resource) <= limit. Weights are about 1 at most."""

    start: Indices
    resource: Indices
    weight: Vector
    limit: Vector
    is_equality: Mask  # its price may then be negative

    def first(self, count: int) -> "Rows":
        end = self.start[count]
        start, resource, weight, limit, is_equality = self
        return Rows(
            start[: count + 1], resource[:end], weight[:end], limit[:count], is_equality[:count]
        )

    def charges(self, prices: Vector, resources: int) -> Vector:
        """By resource. Zero unless it is free: the limits are net of the open resources."""
        charged = self.weight * np.repeat(prices, np.diff(self.start))
        return np.bincount(self.resource, charged, resources).astype(float)


class Projection(NamedTuple):
    """The outcome of the last one. A value below exp(-depth) counts as none."""

    depth: float
    logs: Vector  # of the resources' values in the LP
    shifts: Vector
    row_prices: Vector

    @classmethod
    def first(cls, resources: int, rows: int, depth: float, shift: float) -> "Projection":
        return cls(depth, np.full(resources, -depth), np.full(resources, shift), np.zeros(rows))

    @property
    def values(self) -> Vector:
        return np.exp(np.minimum(self.logs, 0)) * (self.logs > 1e-6 - self.depth)

    @property
    def floors(self) -> Vector:
        """The least logs after the next round. What is unpaid there stays so, which saves work."""
        return np.clip(self.logs - FALL, -self.depth, -FALL)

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
        """For a step of this size. `tallies` adds up the pairs' `flows` at given shifts.

        Where `highest` holds a shift down, the resource is paid more than it costs.
        """
        shifts, prices = np.where(free, size * self.logs, self.shifts), self.row_prices.copy()
        costs, flow = costs + rows.charges(prices, len(costs)), flows.sum()
        highest = np.full(len(costs), np.inf) if highest is None else highest
        search = _Search(np.flatnonzero(free), size * self.floors, highest, shifts, costs, prices)
        for _ in range(PASSES):
            error = _adjust(search, tallies(shifts), rows, size, flows.mean() if flow else 1.0)
            if error < ACCURACY * size * flow:
                break
        return Projection(self.depth, np.where(free, shifts / size, 0.0), shifts, prices)


class _Search(NamedTuple):
    """By resource, but for `free` and the rows' prices. The last three change in place."""

    free: Indices
    lowest: Vector  # shift
    highest: Vector
    shifts: Vector
    costs: Vector  # with the rows' prices
    row_prices: Vector


@kernel
def tally(
    flows: Vector, multipliers: Multipliers, shifts: Vector, sums: Matrix, afresh: bool
) -> None:
    """Add up, by resource: what is paid at its shift, the flow that pays, and the highest trial."""
    for resource in range(len(shifts) if afresh else 0):
        sums[resource, PAID], sums[resource, PAYERS], sums[resource, TOP] = 0.0, 0.0, -np.inf
    for pair, flow in enumerate(flows):
        for at in range(np.uint64(multipliers.start[pair]), np.uint64(multipliers.start[pair + 1])):
            resource, trial = np.uint64(multipliers.coupling[at] >> 1), multipliers.trial[at]
            price = trial - shifts[resource]
            sums[resource, PAID] += flow * max(price, 0.0)
            sums[resource, PAYERS] += flow * (price > 0)
            sums[resource, TOP] = max(sums[resource, TOP], trial)


@step
def _shift(search: _Search, sums: Matrix, resource: int, cost: float) -> float:
    """Newton's step from the shift of the tally. A negative cost opens the resource unpaid."""
    paid, payers, top = sums[resource, PAID], sums[resource, PAYERS], sums[resource, TOP]
    if cost <= 0:
        return min(top - cost / payers, max(top, 0.0), search.highest[resource])
    shift = min(search.shifts[resource], top) + (paid - cost) / payers
    return max(min(shift, top, search.highest[resource]), search.lowest[resource])


@step
def _excess(
    search: _Search, sums: Matrix, rows: Rows, row: int, rise: float, size: float
) -> tuple[float, float, bool]:
    """If a row's price rises by this: how far it is over its limit, and how fast that falls.

    Last, whether a price further out would move any resource the right way.
    """
    excess, floors, slope, may_add, may_subtract = -rows.limit[row], 0.0, 0.0, False, False
    for at in range(rows.start[row], rows.start[row + 1]):
        resource, weight = rows.resource[at], rows.weight[at]
        cost = search.costs[resource] + weight * rise
        shift = _shift(search, sums, resource, cost)
        if shift > search.lowest[resource]:
            value = np.exp(min(shift / size, 20.0))
            excess += weight * value
            may_rise = shift < (search.highest[resource] if cost > 0 else 0.0)
            slope += weight**2 * value / (size * sums[resource, PAYERS]) * may_rise
            may_add, may_subtract = may_add or weight < 0, may_subtract or weight > 0
        else:
            may_add, may_subtract = may_add or weight > 0, may_subtract or weight < 0
            floors += weight * np.exp(shift / size) if sums[resource, TOP] > shift else 0.0
    # No price lowers these. If they alone could fill the row, it would rise without end.
    excess += min(floors, rows.limit[row] / 4) if rows.limit[row] > 0 else floors
    return excess, slope, may_subtract if excess > 0 else may_add


@step
def _set_price(
    search: _Search, sums: Matrix, rows: Rows, row: int, size: float, flow: float
) -> None:
    """Newton's method, kept inside a bracket."""
    price, limit = search.row_prices[row], rows.limit[row]
    low, high = -np.inf if rows.is_equality[row] else -price, np.inf
    rise, reach, is_low_tried = 0.0, size * flow, low == 0 or low == -np.inf
    for _ in range(40):
        excess, slope, may_move = _excess(search, sums, rows, row, rise, size)
        is_low_tried |= excess > 0
        low, high = (rise, high) if excess > 0 else (low, rise)
        is_open_ended = high == np.inf or low == -np.inf
        if abs(excess) < 1e-3 or low >= high or (slope == 0 and is_open_ended and not may_move):
            break
        if excess > 0 and limit > 0:  # a sum of exponentials is straighter in its logarithm
            excess = (excess + limit) * np.log(1 + excess / limit)
        rise = rise + excess / slope if slope > 0 else low
        if rise <= low and not is_low_tried:
            rise, is_low_tried = low, True
        elif not low < rise < high and is_open_ended:
            rise, reach = low + reach if high == np.inf else high - reach, 8 * reach
        elif not low < rise < high:
            rise = (low + high) / 2
    search.row_prices[row] = price + rise if rows.is_equality[row] else max(price + rise, 0.0)
    for at in range(rows.start[row], rows.start[row + 1]):
        search.costs[rows.resource[at]] += rows.weight[at] * rise


@kernel
def _adjust(search: _Search, tallies: Cube, rows: Rows, size: float, flow: float) -> float:
    """Improve row_prices and shifts, and return the money that the shifts were off by.

    `flow` stands in for the payers of a resource that has none.
    """
    sums, error = tallies[0], 0.0
    for resource in search.free:
        for lane in range(1, len(tallies)):
            sums[resource, PAID] += tallies[lane, resource, PAID]
            sums[resource, PAYERS] += tallies[lane, resource, PAYERS]
            sums[resource, TOP] = max(sums[resource, TOP], tallies[lane, resource, TOP])
        sums[resource, PAYERS] = sums[resource, PAYERS] or flow
        sums[resource, TOP] = max(sums[resource, TOP], search.lowest[resource])
    for row in range(len(rows.limit)):
        _set_price(search, sums, rows, row, size, flow)
    for resource in search.free:
        shift = _shift(search, sums, resource, search.costs[resource])
        top, before = sums[resource, TOP], max(search.shifts[resource], search.lowest[resource])
        error += abs(min(shift, top) - min(before, top)) * sums[resource, PAYERS]
        search.shifts[resource] = shift
    return error
