"""When `auto` stops making cuts, and the Lagrangian method takes over.

Cuts at whole hub sets close the gap fast only while few hubs open. The relaxation starts dearer, by
about fifty cuts on a large network, and gets cheaper with each hub that they eliminate. Its size is
counted in *slots*: commodities times candidates.
"""

from hubctl.core.arrays import Mask
from hubctl.core.machine import free_memory
from hubctl.methods.benders.master import Master
from hubctl.methods.lagrangian.capacity.family import WARM_UP_SIZE
from hubctl.methods.transportation.phase_one import MANY_HUBS
from hubctl.methods.transportation.plans import BestPlan

CUTS = (60, 60, 60, 60, 60, 24, 8, 3)  # by the count of the best plan's hubs

# On a large network
WIDE_GAP = 0.02  # of the profit
FEW_CUTS = 8  # at most, while the gap is wide
MORE_CUTS = 50  # at least, once it is narrow
SLOTS_PER_CUT = 4e5  # and then one cut for so many slots, if that is more
HUGE = 1e7  # slots, from which even a wide gap counts as narrow

# Against an adversary the relaxation is looser, as it must allow for any level of attack.
ROBUST_CUTS = 150  # at least, with few hubs or few candidates
ROBUST_HUBS = 5
ROBUST_CANDIDATES = 12

MOST_SLOTS = 1.3e8
SLOT_BYTES = 50


def patience(best: BestPlan, master: Master, proposal: Mask) -> float:
    """The number of cuts after which none is made at the proposed hubs."""
    cuts = _usual_patience(best, master, proposal)
    if not best.sample.budget or proposal.sum() > MANY_HUBS:
        return cuts
    is_small = best.leader.hubs.sum() <= ROBUST_HUBS or master.alive.sum() <= ROBUST_CANDIDATES
    return max(cuts, ROBUST_CUTS) if is_small else cuts


def _usual_patience(best: BestPlan, master: Master, proposal: Mask) -> float:
    slots = _slots(best, master)
    hubs = best.leader.hubs.sum()
    has_wide_gap = master.bound - best.value > WIDE_GAP * abs(best.value) and slots < HUGE
    if proposal.sum() > MANY_HUBS and (has_wide_gap or hubs > MANY_HUBS):
        return 0
    by_hubs = CUTS[min(hubs, len(CUTS) - 1)]
    if slots <= WARM_UP_SIZE:
        return by_hubs
    if has_wide_gap:
        return min(by_hubs, FEW_CUTS)
    return max(MORE_CUTS, slots / SLOTS_PER_CUT)


def has_room(best: BestPlan, master: Master) -> bool:
    """Whether the relaxation over the remaining candidates would fit into memory."""
    slots = _slots(best, master)
    gigabytes = best.control.memory_limit or free_memory()
    return slots <= MOST_SLOTS and slots * SLOT_BYTES < 1e9 * gigabytes


def _slots(best: BestPlan, master: Master) -> int:
    return best.sample.commodity_count * int(master.alive.sum())
