"""Links have most of the multipliers, so those of all else settle first with free links.

Only speed depends on this.
"""

import numpy as np

from hubctl.core.control import Control
from hubctl.methods.lagrangian.algorithm import update_multipliers
from hubctl.methods.lagrangian.cooling import COOLING
from hubctl.methods.lagrangian.design.pairwise.relaxation import DesignRelaxation
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.tree.root import root_domain

ROUNDS = 15  # at one temperature
# Where rounds with links are dear and allocations have multipliers too, a longer one pays.
LONG_ROUNDS = 10  # at each of these factors on the temperature and the discount
LONG = (5.0, 3.0, 1.8, 1.3)
LEAST_DISCOUNT = 0.2


def warm_up(root: DesignRelaxation, temperature: float, control: Control) -> None:
    problem, hubs = root.domain.problem, root.domain.hubs
    domain = root_domain(problem.with_free_links())
    if not domain or domain.layout != root.domain.layout._replace(levels=0):
        return
    if not np.array_equal(domain.hubs, hubs):
        return
    rounds, temperatures = ROUNDS, [temperature]
    if problem.limits_allocation and domain.has_dear_rounds:
        rounds = LONG_ROUNDS
        temperatures = [temperature * _discount(problem) * factor for factor in LONG]
    easier = DesignRelaxation(domain, root.batches, root.light.first_gap)
    easier.step_rule = easier.step_rule._replace(rounds=rounds)
    for each in temperatures:
        update_multipliers(easier, each, control)
    root.start_from(easier)
    root.temperature = COOLING * temperatures[-1]


def _discount(problem: Presolved) -> float:
    """About alpha. The less a transfer costs, the less a pair gains from other hubs and links."""
    legs = problem.commodities.legs
    access = np.minimum(legs.collect, legs.deliver)
    has_both = np.isfinite(legs.transfer) & np.isfinite(access)
    share = legs.transfer[has_both].sum() / (access[has_both].sum() or 1.0)
    return float(np.clip(share, LEAST_DISCOUNT, 1.0))
