"""`open_links` and `closed_links`: links that must, or must not, be built."""

from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator

from hubctl.core.arrays import MaskMatrix
from hubctl.core.errors import InputError, SettingError
from hubctl.core.network import Network
from hubctl.models.common.sites import why_not_hubs
from hubctl.models.common.traits import Choice, Limit
from hubctl.models.common.values import NodePairs, node_pairs
from hubctl.models.design.option import Option, OptionKeys, Stage
from hubctl.models.design.parts.resources import Block
from hubctl.models.design.problem import DesignProblem

OTHERS = "others"


def _closed_by_name(network: Network, problem: DesignProblem) -> NodePairs:
    if problem.settings.closed_links != OTHERS:
        return problem.settings.closed_links
    names = network.names
    is_closed = ~problem.resources.links.required & ~np.eye(problem.size, dtype=bool)
    return tuple((names[k], names[l]) for k, l in np.argwhere(is_closed))


class Keys(OptionKeys):
    open_links: Annotated[
        NodePairs, BeforeValidator(node_pairs), Limit(off=()), Choice("links")
    ] = ()
    closed_links: Annotated[
        NodePairs | Literal["others"],
        BeforeValidator(lambda value: value if value == OTHERS else node_pairs(value)),
        Limit(off=(), spelled_out=_closed_by_name),
        Choice("links"),
    ] = ()


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if not settings.open_links and not settings.closed_links:
        return problem
    names, cost = problem.network.names, problem.resources.links.cost
    opened = _mask(problem, "open_links", settings.open_links)
    if isinstance(settings.closed_links, str):
        closed = ~opened
    else:
        closed = _mask(problem, "closed_links", settings.closed_links)
    for clashes, why in (closed, "is also in closed_links"), (np.isinf(cost), "costs inf"):
        for k, l in np.argwhere(opened & clashes):
            raise SettingError("open_links", f"{names[k]} to {names[l]} {why}")
    problem = problem.with_resources(links=Block(np.where(closed, np.inf, cost), opened))
    return _with_hubs_at_the_ends(problem, opened) if opened.any() else problem


def _mask(problem: DesignProblem, key: str, links: NodePairs) -> MaskMatrix:
    network = problem.network
    mask = np.zeros(network.flows.shape, bool)
    for ends in links:
        try:
            k, l = map(network.index, ends)
        except InputError as error:
            raise SettingError(key, str(error)) from None
        if k == l:
            raise SettingError(key, f"a link joins two nodes, not {network.names[k]} to itself")
        mask[k, l] = True
    return mask | mask.T if problem.resources.two_way else mask


def _with_hubs_at_the_ends(problem: DesignProblem, links: MaskMatrix) -> DesignProblem:
    ends = np.any(links | links.T, axis=0)
    if why := why_not_hubs(problem.network, problem.settings, ends):
        raise SettingError("open_links", f"a link needs hubs at its ends, but {why}")
    return problem.with_resources(
        sites=problem.sites.with_required(ends),
        required_by=(*problem.resources.required_by, "open_links"),
    )


OPTION = Option(Keys, add, Stage.FIXED_LINKS)
