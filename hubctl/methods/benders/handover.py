"""When `auto` stops making cuts, and the cost sharing takes over.

Cuts at whole hub sets close the gap fast only while few hubs open. The cost sharing starts dearer,
by about fifty cuts on a large network, and gets cheaper with each hub that they eliminate.
"""

import numpy as np

from hubctl.methods.benders.annealing import WARM_UP_SIZE
from hubctl.methods.benders.master import Master
from hubctl.methods.benders.phase_one import MANY_HUBS
from hubctl.methods.benders.plans import BestPlan
from hubctl.methods.benders.rounding import spread
from hubctl.network.arrays import Mask
from hubctl.solvers.resources import free_memory

CUTS = (40, 40, 40, 40, 30, 12, 8, 3)  # by the count of the best plan's hubs
# Against an adversary the cost sharing is loose, as all hub sets meet one use of the budget.
ROBUST_CUTS = 150  # at least, with up to so many hubs or else candidates:
ROBUST_HUBS, ROBUST_CANDIDATES = 5, 12
POOR_PLAN = 8  # hubs; too few to start from, where the cuts call for dozens
WIDE_GAP = 0.02  # of the profit
FEW_CUTS = 8  # at most, on a large network with a wide gap
MORE_CUTS = 50  # at least, on one with a narrow gap,
SLOTS_PER_CUT = 4e5  # and one for so many commodities times candidates
HUGE = 1e7  # commodities times candidates, from which even a wide gap counts as narrow
EARLY_HUBS = 1, 3
MOST_SLOTS = 1.3e8
SLOT_BYTES = 50


def is_due(best: BestPlan, master: Master, proposal: Mask, cuts: float) -> bool:
    """Whether to hand over rather than make a cut at the proposed hubs."""
    slots = best.sample.flows.shape[1] * master.alive.sum()
    patience: float = CUTS[min(best.leader.hubs.sum(), len(CUTS) - 1)]
    is_urgent = master.bound - best.value > WIDE_GAP * abs(best.value) and slots < HUGE
    if proposal.sum() > MANY_HUBS and (is_urgent or best.leader.hubs.sum() > MANY_HUBS):
        patience = 0
    elif slots > WARM_UP_SIZE and is_urgent:
        patience = min(patience, FEW_CUTS)
    elif slots > WARM_UP_SIZE:
        patience = max(MORE_CUTS, slots / SLOTS_PER_CUT)
    is_small = best.leader.hubs.sum() <= ROBUST_HUBS or master.alive.sum() <= ROBUST_CANDIDATES
    if best.sample.budget and is_small and proposal.sum() <= MANY_HUBS:
        patience = max(patience, ROBUST_CUTS)
    if cuts < patience or slots > MOST_SLOTS:
        return False
    return bool(slots * SLOT_BYTES < 1e9 * (best.control.memory_limit or free_memory()))


def early_plans(best: BestPlan) -> None:
    """Where even the first cuts take seconds: try a few spread hubs."""
    sample, sites = best.sample, best.sample.problem.sites
    if len(sample) > 1 or sample.flows.shape[1] * sites.allowed.sum() < HUGE:
        return
    for count in EARLY_HUBS:
        hubs = sites.required | spread(sample, sites.allowed, count)
        best.consider(hubs, np.zeros(len(hubs)))
