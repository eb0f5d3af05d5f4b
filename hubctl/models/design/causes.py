"""Single causes for which a case has no network, in the names of its nodes."""

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from hubctl.core.text import counted, plain, some
from hubctl.models.design.problem import ROUNDING, DesignProblem

Names = np.ndarray


def single_cause(problem: DesignProblem, names: Names) -> str:
    """Empty if none is plain without a search."""
    checks = [_too_many_hubs, _too_dear]
    if problem.serves_all and problem.sites.allowed.any():
        checks += [_out_of_reach, _too_late, _node_too_large, _too_little_room]
    return next(filter(None, (check(problem, names) for check in checks)), "")


def _too_many_hubs(problem: DesignProblem, names: Names) -> str:
    owed = [names[hub] for hub in np.flatnonzero(problem.sites.required)]
    for key, most in (("p", problem.hub_count), ("max_hubs", problem.max_hubs)):
        if most is not None and len(owed) > most:
            givers = [
                one
                for one in ("open_hubs", "open_links", "assign")
                if getattr(problem.settings, one)
            ]
            return (
                f"{counted(len(owed), 'hub')} must open under {' and '.join(givers)} "
                f"({some(owed)}), but {key} = {most}"
            )
    return ""


def _too_dear(problem: DesignProblem, names: Names) -> str:
    sites, count = problem.sites, problem.hub_count or int(problem.serves_all)
    free = np.flatnonzero(sites.allowed & ~sites.required)
    further = free[np.argsort(sites.cost[free], kind="stable")][
        : max(count - sites.required.sum(), 0)
    ]
    hubs = [*np.flatnonzero(sites.required), *further]
    links = problem.link_cost[problem.open_links].sum() / (1 + problem.two_way)
    if problem.max_investment is None or (
        cost := sites.cost[hubs].sum() + links
    ) <= problem.max_investment * (1 + ROUNDING):
        return ""
    return (
        f"max_investment = {plain(problem.max_investment)} is too little: even the cheapest hubs "
        f"({some([names[hub] for hub in hubs])}){' and open_links' * bool(links)} "
        f"cost {plain(cost)}"
    )


def _needs_hubs(problem: DesignProblem) -> np.ndarray:
    """By pair: whether it has flow, and no direct link to take."""
    return (problem.flows > 0) & np.isinf(problem.direct)


def _out_of_reach(problem: DesignProblem, names: Names) -> str:
    hubs, legs, needs = problem.sites.candidates, problem.legs, _needs_hubs(problem)
    is_cut_off = needs.any(axis=1) & np.isinf(legs.collect[:, hubs]).all(axis=1)
    is_cut_off |= needs.any(axis=0) & np.isinf(legs.deliver[hubs]).all(axis=0)
    if not is_cut_off.any():
        return ""
    apart = np.maximum(problem.distances, problem.distances.T)[:, hubs]
    apart[problem.assigned.any(axis=1, keepdims=True) & ~problem.assigned[:, hubs]] = np.inf
    node = int(np.where(is_cut_off, apart.min(axis=1), -1).argmax())
    kind = "assigned hub" if problem.assigned[node].any() else "candidate hub"
    cause = f"{names[node]} has no {kind} in reach: "
    if np.isinf(nearest := apart[node].min()):
        cause += "no leg to one is available"
    else:
        cause += f"the nearest, {names[hubs[apart[node].argmin()]]}, is {plain(nearest)} away"
        cause += f", and max_access is {plain(float(problem.settings.max_access or 0))}"
    others = [names[other] for other in np.flatnonzero(is_cut_off) if other != node]
    return cause + f". The same holds for {some(others)}" * bool(others)


def _too_late(problem: DesignProblem, names: Names) -> str:
    """Over a graph of origins, hubs and destinations, with every candidate and link open."""
    if problem.max_time is None or problem.times is None:
        return ""
    size, hubs, costs, times = (
        problem.size,
        problem.sites.candidates,
        problem.legs,
        problem.time_legs,
    )
    collect = np.where(np.isinf(costs.collect), np.inf, times.collect)[:, hubs]
    deliver = np.where(np.isinf(costs.deliver), np.inf, times.deliver)[hubs]
    transfer = np.where(np.isinf(costs.transfer + problem.link_cost), np.inf, times.transfer)[
        np.ix_(hubs, hubs)
    ]
    np.fill_diagonal(transfer, 0)
    between, previous = transfer, np.tile(np.arange(len(hubs))[:, None], len(hubs))
    if problem.transit:
        between, previous = shortest_path(
            csgraph_from_dense(transfer, np.inf), return_predecessors=True
        )
    reach = np.array([(row[:, None] + between).min(axis=0) for row in collect])
    fastest = np.array([(row[:, None] + deliver).min(axis=0) for row in reach])
    is_late = _needs_hubs(problem) & (fastest > problem.deadline) & np.isfinite(fastest)
    if not is_late.any():
        return ""
    i, j = divmod(
        int(np.where(is_late, fastest - np.where(is_late, problem.max_time, 0), -1).argmax()), size
    )
    last = int((reach[i] + deliver[:, j]).argmin())
    first, path = int((collect[i] + between[:, last]).argmin()), [last]
    while path[0] != first:
        path.insert(0, previous[first, path[0]])
    stops = [*{i} - {hubs[first]}, *hubs[path], *{j} - {hubs[last]}]
    count = int(is_late.sum())
    time = problem.times.of(i, hubs[path].tolist(), j)
    return (
        f"{names[i]} to {names[j]} cannot arrive within "
        f"max_time = {plain(problem.max_time[i, j])}: "
        f"its fastest route, {' > '.join(names[stop] for stop in stops)}, "
        f"takes {plain(time)}" + f". It is the latest of {count:,} such pairs" * (count > 1)
    )


def _counts_all(problem: DesignProblem) -> bool:
    return problem.capacity is not None and problem.capacity_counts != "leaving"


def _node_too_large(problem: DesignProblem, names: Names) -> str:
    """Also the nodes that are assigned to one hub, together."""
    if not _counts_all(problem) or problem.capacity is None:
        return ""
    sent, hubs = (problem.flows * _needs_hubs(problem)).sum(axis=1), problem.sites.candidates
    given = sent @ (problem.assigned & (problem.assigned.sum(axis=1, keepdims=True) == 1))
    for hub in np.flatnonzero(given > problem.capacity * (1 + ROUNDING)):
        return (
            f"the nodes assigned to {names[hub]} send {plain(given[hub])}, "
            f"but its capacity is {plain(problem.capacity[hub])}"
        )
    in_reach = np.where(np.isinf(problem.legs.collect[:, hubs]), 0, problem.capacity[hubs])
    room = -np.sort(-in_reach)[:, : min(problem.allocation or len(hubs), problem.most_hubs)].sum(
        axis=1
    )
    for node in np.argsort(room - sent)[:1]:
        if sent[node] > room[node] * (1 + ROUNDING):
            return (
                f"{names[node]} alone sends {plain(sent[node])}, but the hubs that it may use "
                f"have a capacity of {plain(room[node])} at most"
            )
    return ""


def _too_little_room(problem: DesignProblem, names: Names) -> str:
    if not _counts_all(problem) or problem.capacity is None:
        return ""
    flow, sites = problem.flows[_needs_hubs(problem)].sum(), problem.sites
    room = np.sort(problem.capacity[sites.allowed])[::-1][: problem.most_hubs].sum()
    if flow <= room * (1 + ROUNDING):
        return ""
    hubs = (
        "all candidate hubs"
        if problem.most_hubs == sites.allowed.sum()
        else f"{counted(problem.most_hubs, 'hub')}, the most that may open,"
    )
    return f"the flow is {plain(flow)} in all, but the capacity of {hubs} is at best {plain(room)}"
