"""`min_hub_distance`: no two hubs are nearer to each other than this, in either direction."""

from itertools import combinations
from typing import Annotated

import numpy as np

from hubctl.core.arrays import Indices, MaskMatrix, Matrix
from hubctl.models.common.base import Design
from hubctl.models.common.notation import Quantity
from hubctl.models.common.traits import Dial, Limit
from hubctl.models.common.values import Amount
from hubctl.models.design.option import Option, OptionKeys
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.problem import DesignProblem


def _least_distance(problem: DesignProblem, design: Design) -> float | None:
    apart = _apart(problem)
    least = min((apart[pair] for pair in combinations(design.hubs, 2)), default=np.inf)
    return float(least) if least < np.inf else None


class Keys(OptionKeys):
    min_hub_distance: Annotated[
        Amount | None,
        Limit(
            off=0.0,
            adjusted=Dial(_least_distance, loosens_upward=False),
            quantity=Quantity.DISTANCE,
        ),
    ] = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if not settings.min_hub_distance:
        return problem
    allowed = problem.sites.allowed
    are_too_near = (_apart(problem) < settings.min_hub_distance) & allowed & allowed[:, None]
    np.fill_diagonal(are_too_near, False)
    groups = _cliques(are_too_near)
    return problem.with_rows(Rows.counting("min_hub_distance", Kind.HUB, groups, most=1))


def cause(problem: DesignProblem, settings: Keys) -> str:
    if not (least := settings.min_hub_distance):
        return ""
    apart, sites = _apart(problem), problem.sites
    for k, l in combinations(np.flatnonzero(sites.required), 2):
        if apart[k, l] < least:
            return (
                f"{sites.label(k)} and {sites.label(l)} must both be hubs, "
                f"but are {problem.told(apart[k, l], Quantity.DISTANCE)} apart, "
                f"and min_hub_distance is {problem.told(least, Quantity.DISTANCE)}"
            )
    return ""


def _apart(problem: DesignProblem) -> Matrix:
    return np.minimum(problem.network.distances, problem.network.distances.T)


def _cliques(are_too_near: MaskMatrix) -> list[Indices]:
    """Groups of sites that all exclude each other, such that each two that do share a group.

    A row for each two sites would let the LP open all of them by half.
    """
    is_uncovered, cliques = are_too_near.copy(), []
    for site in range(len(are_too_near)):
        while is_uncovered[site].any():
            clique, may_join = [site], are_too_near[site].copy()
            new_pairs = is_uncovered[site].astype(int)  # by site: those that it would cover
            while may_join.any():
                member = int(np.where(may_join, new_pairs, -1).argmax())
                clique.append(member)
                may_join &= are_too_near[member]
                new_pairs += is_uncovered[member]
            is_uncovered[np.ix_(clique, clique)] = False
            cliques.append(np.sort(clique))
    return cliques


OPTION = Option(Keys, add, cause=cause)
