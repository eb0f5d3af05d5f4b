"""Phase I for many open hubs and certain revenue, where cutting planes would take too long.

With thousands of commodities the upper bound of `pricing` is nearly smooth in the prices, so a
quasi-Newton method gets close. While no price then moves by more than a radius, a commodity can
only switch to a choice within four radii of its best. The LP of those `switches` is small, and it
is the whole problem unless a price ends at the edge. Both bounds are again computed directly.
"""

from contextlib import suppress

import numpy as np
from scipy import sparse

from hubctl.core.arrays import Vector
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.methods.transportation.priced import Priced
from hubctl.methods.transportation.pricing import Answer, answer, new_scratch
from hubctl.methods.transportation.switches import Choices, near_choices, switch
from hubctl.methods.transportation.transport import DemandScenario, HubLegs

FIRST_RADIUS = 5e-3  # of a unit's mean cost
ROUNDS = 16  # LPs, at most
# The choices within so many radii of the best enter the LP. Prices seldom move against each other,
# so the usual width does for as long as the bound falls.
USUAL_WIDTH = 1.5
SAFE_WIDTH = 4.0


class _UnderCutoff(Exception):
    """Ends the quasi-Newton method once the hubs are known to be of no use."""


class ManyHubs:
    """A search for the prices of one demand scenario. It keeps the best prices that it tries."""

    def __init__(
        self, legs: HubLegs, capacity: Vector, demand: DemandScenario, control: Control
    ) -> None:
        self._legs = legs
        self._capacity = capacity
        self._demand = demand
        self._control = control
        self._scratch = new_scratch(demand)
        self._target = demand.targets[0]
        self._prices = np.zeros(len(capacity))
        self._gross = np.inf  # the upper bound of those prices, before the target
        self._unit_cost = 0.0  # of the flow that is served at them

    def estimate(self, start: Vector, cutoff: float) -> tuple[float, Vector]:
        """An upper bound on the score that is right but for the last digits, and its prices."""
        with suppress(_UnderCutoff):
            self._descend(start, cutoff + self._target)
        return self._upper, self._prices

    def price(self, start: Vector, accuracy: float, cutoff: float) -> Priced | None:
        """Both bounds, which may stay rough under the cutoff; None if the numbers defeat the LP."""
        self.estimate(start, cutoff)
        shape = (self._demand.revenues[0].size, len(start) ** 2 + 1)
        flows = sparse.csr_array(shape)  # by item and route
        earned = 0.0
        radius = FIRST_RADIUS * self._price_size
        width = USUAL_WIDTH
        for _ in range(ROUNDS):
            if self._upper < cutoff or self._gross - earned <= accuracy * self._gross:
                return self._priced(earned, flows)
            centre = self._prices
            choices = near_choices(self._legs, self._demand, centre, width * radius)
            switched = switch(choices, self._capacity, centre, radius, self._control)
            if switched is None:
                check_clock(self._control)
                return None

            amounts = self._within_capacity(choices, switched.amounts)
            earnings = amounts @ (choices.margin + centre @ choices.passes)
            if earnings > earned:
                earned = earnings
                flows = sparse.csr_array((amounts, (choices.item, choices.route)), shape=shape)
                flows.eliminate_zeros()

            gross_before = self._gross
            has_fallen = self._try(switched.prices).gross < gross_before
            width = USUAL_WIDTH if has_fallen else SAFE_WIDTH
            radius *= 2
        return None

    @property
    def _upper(self) -> float:
        return self._gross - self._target

    @property
    def _price_size(self) -> float:
        """The typical size of a price."""
        return self._unit_cost or self._gross / (self._capacity.sum() or 1.0)

    def _within_capacity(self, choices: Choices, amounts: Vector) -> Vector:
        """The amounts that are served, all scaled down if the LP has bought capacity."""
        loads = choices.passes @ amounts
        is_over = loads > self._capacity * (1 + 1e-12)
        fit = (self._capacity[is_over] / loads[is_over]).min(initial=1)
        is_served = choices.route < len(loads) ** 2
        return np.where(is_served, fit * amounts, 0.0)

    def _priced(self, earned: float, flows: sparse.csr_array) -> Priced:
        lower = min(earned - self._target, self._upper)
        served_by_item = flows.sum(axis=1)
        return Priced(
            lower=lower,
            upper=self._upper,
            weights=np.ones(1),
            prices=self._prices,
            served=served_by_item.reshape(len(self._demand.shares), -1).sum(axis=1),
            earnings=lower + self._demand.targets,
            flows=flows,
        )

    def _try(self, prices: Vector) -> Answer:
        """Find the best routing at these prices, and keep them if their bound is the least."""
        check_clock(self._control)
        duals = np.append(1.0, prices)
        found = answer(self._legs, self._capacity, self._demand, duals, self._scratch)
        if found.gross <= self._gross:
            self._prices = prices
            self._gross = found.gross
            self._unit_cost = found.unit_cost
        return found

    def _descend(self, start: Vector, gross_cutoff: float) -> None:
        """Lower the upper bound by L-BFGS."""
        from scipy.optimize import minimize

        capacity = self._capacity
        first = self._try(start)
        if not capacity.any() or first.gross == 0:
            return
        # In these units the bound's curvature is about the same for every hub, and near one.
        sizes = np.maximum(capacity, 1e-3 * capacity.mean())
        mean_unit = 0.1 * self._price_size
        price_units = mean_unit * np.sqrt(sizes.mean() / sizes)
        money_unit = mean_unit * sizes.mean()

        def value_and_slope(scaled_prices: Vector) -> tuple[float, Vector]:
            found = self._try(scaled_prices * price_units)
            if found.gross < gross_cutoff:
                raise _UnderCutoff
            value = (found.gross - first.gross) / money_unit
            slope = (capacity - found.loads) * price_units / money_unit
            return value, slope

        minimize(
            value_and_slope,
            start / price_units,
            jac=True,
            method="L-BFGS-B",
            bounds=[(0, None)] * len(start),
            options={"maxfun": 100, "maxcor": 30, "ftol": 1e-6, "maxls": 8},
        )
