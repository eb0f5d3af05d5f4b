"""The network in a solved formulation."""

from hubctl.models.common.base import Solution
from hubctl.models.common.formulation import chosen
from hubctl.models.service.milp import ServiceFormulation
from hubctl.models.service.solution import edge, write_solution


def read(formulation: ServiceFormulation) -> Solution:
    """A solver leaves crumbs of flow on what it has closed; those are dropped."""
    hubs = set(chosen(formulation.hub))
    levels = dict(chosen(formulation.hub_level) + chosen(formulation.served_level))
    loops = [(k, k) for k in hubs]
    links, access = ({*chosen(edges), *loops} for edges in (formulation.link, formulation.access))
    shipments = [
        (i, j, x.varValue, v, k, l)
        for (i, j, v, k, l), x in formulation.route.items()
        if x.varValue > 0
        and {i, j} <= levels.keys()
        and {k, l} <= hubs
        and edge(k, l) in links
        and {edge(i, k), edge(j, l)} <= access
    ]
    return write_solution(hubs, shipments, levels)
