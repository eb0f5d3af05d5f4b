"""Kernels: writing the next round's table of multipliers, pair after pair.

A trial is the pair's present multiplier, plus momentum, plus the step times the log of its usage.
The table is sparse: a pair gets a trial for what it pays for now, and for what it uses enough.
Steps take the table's next free index `at`, and return it. Indices are unsigned where that spares
Numba's check for negative ones.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, ShortIndices, Vector
from hubctl.methods.common.jit import routine, step
from hubctl.methods.lagrangian.projection import Multipliers, resource_of


class Held(NamedTuple):
    """What the pair at hand pays now. Entry 0 stands for any coupling that it pays nothing for."""

    entry: ShortIndices  # by coupling; 0 again once its next trial is written
    coupling: ShortIndices  # by entry
    price: Vector  # by entry
    carried: Vector  # by entry: the price with momentum


class Writer(NamedTuple):
    """All that writing a trial needs, and no more: compilation slows with a step's arguments."""

    table: Multipliers
    held: Held
    least_usage: Vector  # by resource: the usage above which a pair gets a new multiplier
    least_log_usage: Vector  # its logarithm
    step_size: float


@routine
def make_held(resources: int, most_entries: int) -> Held:
    """Room for one pair's present multipliers."""
    return Held(
        entry=np.zeros(2 * resources, np.uint32),
        coupling=np.zeros(most_entries, np.uint32),
        price=np.zeros(most_entries),
        carried=np.zeros(most_entries),
    )


@routine
def make_table(start: Indices, size: int) -> Multipliers:
    """A table with room for so many trials."""
    return Multipliers(
        start=start,
        coupling=np.empty(size, np.uint32),
        trial=np.empty(size),
        previous=np.empty(size, np.float32),
    )


@routine
def enlarged(table: Multipliers, used: int, size: int) -> Multipliers:
    """A table with room for `size` trials, that starts with the first `used` of this one."""
    larger = make_table(table.start, size)
    for at in range(used):
        larger.coupling[at] = table.coupling[at]
        larger.trial[at] = table.trial[at]
        larger.previous[at] = table.previous[at]
    return larger


@step
def hold(held: Held, multipliers: Multipliers, pair: int, shifts: Vector, momentum: float) -> int:
    """Take up a pair's positive multipliers, and return one past its last entry."""
    start, couplings, trial, previous = multipliers
    entry = np.uint64(1)
    for at in range(np.uint64(start[pair]), np.uint64(start[pair + 1])):
        price = max(trial[at] - shifts[np.uint64(resource_of(couplings[at]))], 0.0)
        # Write each entry and keep only some, since a branch here would be unpredictable.
        held.coupling[entry] = couplings[at]
        held.price[entry] = price
        held.carried[entry] = price + momentum * (price - previous[at])
        entry += np.uint64(price > 0)
    return int(entry)


@step
def keep(table: Multipliers, at: int, before: Multipliers, pair: int) -> int:
    """Write a pair's trials as they were before, but for those whose resource is gone."""
    slot = np.uint64(at)
    for old in range(np.uint64(before.start[pair]), np.uint64(before.start[pair + 1])):
        table.coupling[slot] = before.coupling[old]
        table.trial[slot] = before.trial[old]
        table.previous[slot] = before.previous[old]
        slot += np.uint64(before.trial[old] > -np.inf)
    return int(slot)


@step
def write_log_usage(writer: Writer, at: int, coupling: int, log_usage: float) -> int:
    """Write the trial for a coupling from the log of its usage, if it is worth keeping."""
    table, held = writer.table, writer.held
    slot = np.uint64(at)
    entry = held.entry[np.uint64(coupling)]
    held.entry[np.uint64(coupling)] = 0
    table.coupling[slot] = coupling
    table.previous[slot] = held.price[entry]
    table.trial[slot] = held.carried[entry] + writer.step_size * log_usage
    # The next trial overwrites one that is not kept, since a branch here would be unpredictable.
    is_used = log_usage > writer.least_log_usage[np.uint64(resource_of(coupling))]
    is_kept = (entry > 0) | is_used
    return at + is_kept


@step
def write_usage(writer: Writer, at: int, coupling: int, usage: float) -> int:
    """Write the trial for a coupling from its usage, if it is worth keeping."""
    is_used = usage > writer.least_usage[resource_of(coupling)]
    if is_used or (usage > 0 and writer.held.entry[coupling]):
        return write_log_usage(writer, at, coupling, np.log(usage))
    return at
