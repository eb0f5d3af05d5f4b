"""How many hubs a network can have."""

import math
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Terms

if TYPE_CHECKING:
    from hubctl.methods.lagrangian.design.presolve.presolved import Presolved


def fewest_hubs(problem: "Presolved") -> int:
    """A lower bound on the number of hubs, from the counts and the load limits."""
    links_among = math.comb if problem.two_way else math.perm
    fewest = next(hubs for hubs in count() if links_among(hubs, 2) >= (problem.link_count or 0))
    if problem.two_way:
        fewest = max(fewest, 1)
    if problem.collection_room is not None:
        room = np.sort(problem.collection_room[problem.sites.allowed])[::-1].cumsum()
        fewest = max(fewest, int(np.searchsorted(room * (1 + ROUNDING), problem.flows.sum())) + 1)
    return max(fewest, problem.counts.fewest_hubs)


def most_hubs(problem: "Presolved") -> int:
    """An upper bound on the number of hubs, from the counts and from rows such as a budget."""
    most = problem.counts.most_hubs
    if problem.two_way and problem.link_count is not None:
        most = min(most, problem.link_count + 1)
    rows = problem.side_rows
    hubs, links = rows.terms[Kind.HUB], problem.levels.terms[0]
    # A row that leaves out most candidates allows nearly any number.
    is_wide = 2 * np.bincount(hubs.row, minlength=len(rows)) >= len(problem.sites.candidates)
    is_wide[links.row] = True
    for row in np.flatnonzero(is_wide & rows.is_knapsack).tolist():
        least = _least_weights(problem, hubs.only(hubs.row == row), row)
        most = min(most, int((least <= rows.limit[row]).sum()))
    return most


def _least_weights(problem: "Presolved", hubs: Terms, row: int) -> np.ndarray:
    """The least that one hub, two hubs and so on weigh in a row, with the links that join them."""
    sites, weights = problem.sites, np.zeros(problem.size)
    weights[hubs.resource] = hubs.weight
    optional = np.sort(np.where(sites.required, 0.0, weights)[sites.allowed])
    least = weights[sites.required].sum() + optional.cumsum()
    links = problem.side_rows.terms[Kind.LINK]
    link_weights = links.weight[links.row == row]
    possible = problem.linkable[problem.among_candidates].sum() // 2
    if problem.two_way and len(link_weights) == possible > 0:
        least += link_weights.min() * np.arange(len(least))
    return least
