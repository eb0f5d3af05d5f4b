"""A plain problem in which every network of the case earns at least as much as it does there.

Scenarios count by any weights if the worst one is asked for, and by their probabilities if not.
`max_cost` gets a price. Vehicles are full, but for those of a node that has one hub. A size costs
what a line below all sizes gives. The limits on loads hold for the weighted flows. Failures, soft
deadlines and minimum loads are left to the refinements.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.methods.lagrangian.design.planning import unit_costs
from hubctl.methods.lagrangian.design.planning.demand import WeightedDemand
from hubctl.methods.lagrangian.design.planning.imbalance import imbalance_costs
from hubctl.methods.lagrangian.design.planning.refining import refinements_of
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.presolve.refinements import Refinements
from hubctl.methods.lagrangian.design.presolve.segments import averaged
from hubctl.models.common.sites import Legs, scaled
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.load_limits import (
    CostLimit,
    HubMinimum,
    LoadLimit,
    SizeLimit,
)
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows, Terms
from hubctl.models.design.problem import DesignProblem


class Multipliers(NamedTuple):
    """What a relaxation is free to choose. Any choice gives a valid bound."""

    weights: tuple[float, ...]  # of the scenarios
    cost_factor: float  # on all costs; what exceeds the objective's own is the price of `max_cost`
    size_rate: Vector  # by hub: the cost of a unit of its load


def relaxed(problem: DesignProblem, multipliers: Multipliers, *, refine: bool = False) -> Presolved:
    """A refined relaxation has tighter bounds, but its local search does not tell true values."""
    if refine:  # then each hub's rate is found along with the bounds
        multipliers = multipliers._replace(size_rate=np.zeros(problem.size))
    problem = problem.with_costs_scaled(multipliers.cost_factor)
    demand = WeightedDemand(problem, multipliers.weights)
    segments = demand.segments(with_failures=refine)
    is_whole = len(segments) == 1
    plain = _with_unit_costs(problem, demand, multipliers.cost_factor * multipliers.size_rate)
    plain = replace(plain, commodities=averaged(plain.commodities, segments))
    refund = 0.0
    if problem.is_assignment and problem.fleet:
        plain, refund = _with_vehicles_of_nodes(plain, demand)
    plain = replace(
        _without_failing_hubs(plain, problem),
        objective=problem.objective._replace(counts_costs=True, takes_worst=False),
        rows=(*_rows(problem, keeps_direct_links=is_whole), *_hub_counts(problem)),
        scenarios=(),
        reallocates=False,
        price_levels=(),
    )

    if problem.is_assignment and problem.scenarios and _takes_direct_routes(plain, problem):
        demand = WeightedDemand(problem, multipliers.weights, has_direct_routes=True)
    # Only the bounds can price the loads of several segments.
    limits = tuple(_limits(demand)) if is_whole or refine else ()
    refinements = refinements_of(demand, segments) if refine else Refinements()
    if problem.reallocates and not (demand.is_uniform and is_whole):
        plain = plain.with_resources(hubs_per_node=None)
    elif problem.reallocates:  # one allocation serves all scenarios best, unless loads count
        limits = ()
        refinements = Refinements()
    plain = replace(plain, load_limits=limits)
    price = multipliers.cost_factor - problem.objective.counts_costs
    unspent = sum(price * limit.most for limit in problem.limits(CostLimit))
    return Presolved.of(plain, segments, demand.bonus + unspent + refund).refined(refinements)


def _with_unit_costs(
    problem: DesignProblem, demand: WeightedDemand, size_rate: Vector
) -> DesignProblem:
    plain = unit_costs.with_full_vehicles(problem, on_access=not problem.is_assignment)
    plain = plain.with_transport_scaled(demand.transport_scale)
    for_hubs, for_legs = unit_costs.size_costs(problem, size_rate)
    plain = unit_costs.with_added(plain, for_legs)
    deadlines = problem.commodities.deadlines
    plain = plain.with_commodities(
        handling_cost=demand.handling_scale * problem.commodities.handling_cost,
        deadlines=deadlines if deadlines and deadlines.are_hard else None,
    )
    sites = replace(problem.sites, cost=problem.sites.cost + for_hubs)
    return plain.with_resources(sites=sites, hub_sizes=())


def _with_vehicles_of_nodes(
    plain: DesignProblem, demand: WeightedDemand
) -> tuple[DesignProblem, float]:
    """With the costs that follow from a node's one hub, spread over its flow; and a refund.

    No leg may cost less than nothing, so a node whose imbalance earns money first pays that.
    """
    sent, received = plain.flows.sum(axis=1), plain.flows.sum(axis=0)
    imbalance = demand.transport_scale * imbalance_costs(demand.problem, sent - received)
    refunds = -imbalance.min(axis=1, keepdims=True)
    costs = unit_costs.access_vehicle_costs(demand.problem, demand.weights.tolist())
    costs += imbalance + refunds
    traffic = sent + received
    by_unit = scaled(1 / np.where(traffic > 0, traffic, np.inf)[:, None], costs)
    legs = Legs(by_unit, np.zeros_like(costs), by_unit.T)
    return unit_costs.with_added(plain, legs), float(refunds.sum())


def _takes_direct_routes(plain: DesignProblem, problem: DesignProblem) -> bool:
    """Whether nothing in the relaxation gains by passing a third hub, nor is forced to."""
    timed = plain.with_commodities(deadlines=problem.commodities.deadlines)
    return not Presolved.of(timed).needs_transit


def _without_failing_hubs(plain: DesignProblem, problem: DesignProblem) -> DesignProblem:
    """Where a hub has only itself, its own flow would be stranded when it fails."""
    if not problem.is_assignment:
        return plain
    allowed = plain.sites.allowed.copy()
    for scenario in problem.scenarios:
        has_flow = scenario.flows.any(axis=0) | scenario.flows.any(axis=1)
        allowed &= ~(scenario.failed & has_flow) | plain.sites.required
    return plain.with_resources(sites=replace(plain.sites, allowed=allowed))


def _limits(demand: WeightedDemand) -> Iterator[LoadLimit]:
    """A limit that holds in each scenario holds for any mean of their loads."""
    for limit in demand.problem.hub_limits:
        yield limit._replace(room=limit.room * demand.in_mean_flows(limit.load))
    yield from demand.problem.link_limits


def _rows(problem: DesignProblem, *, keeps_direct_links: bool) -> Iterator[Rows]:
    for rows in problem.rows:
        if Kind.HUB_SIZE in rows.terms:
            rows = _with_lightest_sizes(rows, problem)
        kept = {
            k: terms
            for k, terms in rows.terms.items()
            if keeps_direct_links or k is not Kind.DIRECT
        }
        yield replace(rows, terms=kept)


def _with_lightest_sizes(rows: Rows, problem: DesignProblem) -> Rows:
    """The upper limits alone, with each hub at the size that weighs least."""
    terms = dict(rows.terms)
    by_size = np.zeros((len(rows), *problem.resources.shape(Kind.HUB_SIZE)))
    row, resource, weight = terms.pop(Kind.HUB_SIZE)
    by_size.reshape(len(rows), -1)[row, resource] = weight
    by_hub = by_size.min(axis=2)
    if Kind.HUB in terms:
        row, hub, weight = terms[Kind.HUB]
        by_hub[row, hub] += weight
    row, hub = np.nonzero(by_hub)
    terms[Kind.HUB] = Terms(row, hub, by_hub[row, hub])
    return replace(rows, terms=terms, least=np.full(len(rows), -np.inf))


def _hub_counts(problem: DesignProblem) -> Iterator[Rows]:
    """No more hubs than the flow can fill, and enough to collect it."""
    every_hub = {Kind.HUB: np.ones(problem.size)}
    for certain in problem.by_scenario:
        volume = unit_costs.most_flow(certain)
        failed = 0 if certain.failed is None else int(certain.failed.sum())
        for name, least in problem.limits(HubMinimum):
            if least and (most := volume / least * (1 + ROUNDING) + failed) < problem.size:
                yield Rows.one(name, every_hub, most=math.floor(most))
        if problem.serves_all and problem.resources.direct_cost is None:
            for name, load, room in problem.limits(SizeLimit):
                if load.counts_every_route and 0 < room.max() < volume:
                    fewest = math.ceil(volume / room.max() * (1 - ROUNDING))
                    yield Rows.one(name, every_hub, least=fewest)
