"""When `auto` stops making cuts, and the Lagrangian method takes over.

Cuts at whole hub sets close the gap fast only while few hubs open. The relaxation starts dearer, by
about fifty cuts on a large network, and gets cheaper with each hub that they eliminate.
"""

from hubctl.core.arrays import Mask
from hubctl.core.machine import free_memory
from hubctl.methods.benders.master import Master
from hubctl.methods.lagrangian.capacity.family import WARM_UP_SIZE
from hubctl.methods.lagrangian.capacity.trials import search_hubs
from hubctl.methods.transportation.phase_one import MANY_HUBS
from hubctl.methods.transportation.plans import BestPlan

CUTS = (60, 60, 60, 60, 60, 24, 8, 3)  # by the count of the best plan's hubs
POOR_PLAN = 8  # hubs; too few to start from, where the cuts call for dozens
WIDE_GAP = 0.02  # of the profit
FEW_CUTS = 8  # at most, on a large network with a wide gap
MORE_CUTS = 50  # at least, on one with a narrow gap,
SLOTS_PER_CUT = 4e5  # and one for so many commodities times candidates
HUGE = 1e7  # commodities times candidates, from which even a wide gap counts as narrow
SEARCH, LEAST_SEARCH, MOST_SEARCH = 150.0, 3e7, 6e9  # effort: for each slot, and in all
MOST_SLOTS = 1.3e8
SLOT_BYTES = 50


def patience(best: BestPlan, master: Master, proposal: Mask) -> float:
    """The number of cuts after which none is made at the proposed hubs."""
    slots, hubs = _slots(best, master), best.leader.hubs.sum()
    usual = CUTS[min(hubs, len(CUTS) - 1)]
    is_urgent = master.bound - best.value > WIDE_GAP * abs(best.value) and slots < HUGE
    if proposal.sum() > MANY_HUBS and (is_urgent or hubs > MANY_HUBS):
        return 0
    if slots <= WARM_UP_SIZE:
        return usual
    return min(usual, FEW_CUTS) if is_urgent else max(MORE_CUTS, slots / SLOTS_PER_CUT)


def has_room(best: BestPlan, master: Master) -> bool:
    slots, gigabytes = _slots(best, master), best.control.memory_limit or free_memory()
    return slots <= MOST_SLOTS and slots * SLOT_BYTES < 1e9 * gigabytes


def _slots(best: BestPlan, master: Master) -> int:
    return best.sample.flows.shape[1] * int(master.alive.sum())


def search_first(best: BestPlan) -> list[Mask]:
    """Local search, for a small part of what the bounds will take. Small networks go without."""
    effort = SEARCH * best.sample.flows.shape[1] * best.sample.problem.sites.allowed.sum()
    if effort < LEAST_SEARCH:
        return []
    search_hubs(best, min(effort, MOST_SEARCH), patience=1.0)
    return [best.leader.hubs]
