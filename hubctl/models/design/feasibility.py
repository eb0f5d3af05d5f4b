"""A problem restated for the one question whether it has a network."""

from dataclasses import replace

import numpy as np

from hubctl.models.common.sites import Legs, scaled
from hubctl.models.design.parts.fleet import Fleet
from hubctl.models.design.parts.load_limits import CostLimit
from hubctl.models.design.parts.resources import Resources
from hubctl.models.design.problem import DesignProblem


def without_costs(problem: DesignProblem) -> DesignProblem:
    """The same networks, of which most tie. A proof then takes far fewer nodes."""
    if problem.limits(CostLimit):  # then costs rule networks out
        return problem
    commodities, legs = problem.commodities, problem.commodities.legs
    deadlines = commodities.deadlines
    if deadlines and not deadlines.are_hard:
        deadlines = deadlines._replace(late_cost=0.0)
    problem = problem.with_commodities(
        revenue=_free(commodities.revenue),
        unserved_cost=np.inf if problem.serves_all else 0.0,
        haulage=_free(commodities.haulage),
        legs=Legs(_free(legs.collect), _free(legs.transfer), _free(legs.deliver)),
        handling_cost=_free(commodities.handling_cost),
        deadlines=deadlines,
    )
    problem = replace(problem, fleet=problem.fleet and _free_fleet(problem.fleet))
    link_types = tuple(
        link_type._replace(transfer=_free(link_type.transfer))
        for link_type in problem.resources.link_types
    )
    problem = problem.with_resources(link_types=link_types)
    # Where a row weighs the resources, as a budget does, their costs lead the search to keep it.
    weights = (terms.weight for rows in problem.rows for terms in rows.terms.values())
    if any((own != 1).any() for own in weights):
        return problem
    return replace(problem, resources=_without_fixed_costs(problem.resources))


def _free_fleet(fleet: Fleet) -> Fleet:
    kinds = tuple(kind._replace(cost=_free(kind.cost)) for kind in fleet.kinds)
    return fleet._replace(kinds=kinds)


def _without_fixed_costs(resources: Resources) -> Resources:
    """Hubs keep a price, so that few open."""
    direct_cost = resources.direct_cost
    return replace(
        resources,
        sites=replace(resources.sites, cost=np.ones_like(resources.sites.cost)),
        closing_cost=_free(resources.closing_cost),
        hub_sizes=tuple(size._replace(cost=_free(size.cost)) for size in resources.hub_sizes),
        links=resources.links._replace(cost=_free(resources.links.cost)),
        direct_cost=None if direct_cost is None else _free(direct_cost),
    )


def _free(costs: np.ndarray) -> np.ndarray:
    return scaled(0.0, costs)
