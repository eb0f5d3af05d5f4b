"""Random rows over any resources of a posed problem, and that problem solved in two ways.

`python -m tests.models.design.random_rows FIRST COUNT` compares `auto` with the MILP on so many.
"""

import sys

import numpy as np

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control, Status
from hubctl.methods import find_method
from hubctl.models.design.milp.by_pair import PairFormulation
from hubctl.models.design.parts.load_limits import HubLimit, HubLoad
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.screening import single_cause
from hubctl.models.design.verify import audit
from hubctl.solvers.milp import solve_milp
from tests.models.design.combinations import agree, combination

WORSE_AND_BETTER = [
    {"alpha": 1.2, "cost_per_distance": 0.3},
    {"alpha": 0.1, "cost_per_distance": 2},
]


def with_random_parts(seed, sizes=(4,)):
    """A combination of the options with further rows and load limits; None if it is refused."""
    random = np.random.default_rng([seed, 29])
    network, settings = combination(seed, sizes)
    if random.random() < 0.25:
        settings["link_types"] = WORSE_AND_BETTER
    try:
        problem = single_case(network, settings).pose()
    except hubctl.InputError:
        return None
    for number in range(random.integers(1, 3)):
        problem = problem.with_rows(random_row(f"row_{number}", problem, random))
    if random.random() < 0.2:
        load = HubLoad(*random.choice([0, 0.5, 1], 3))
        room = problem.flows.sum() * random.uniform(0.3, 0.9, problem.size)
        problem = problem.with_load_limit(HubLimit("further_load", load, room))
    return problem


def random_row(name, problem, random):
    resources = problem.resources
    kinds = [Kind.HUB, Kind.LINK]
    if resources.hubs_per_node:
        kinds.append(Kind.ALLOCATION)
    if resources.link_types:
        kinds += [Kind.LINK_TYPE, Kind.LINK_TYPE]
    weights = {}
    for at in random.integers(len(kinds), size=random.integers(1, 3)):
        exists = np.isfinite(resources.costs(kinds[at]))
        is_chosen = exists & (random.random(exists.shape) < 3 / max(exists.sum(), 1))
        weights[kinds[at]] = is_chosen * random.choice([-2.5, -1, -1, 1, 1, 1.5], exists.shape)
    if resources.direct_cost is not None and random.random() < 0.5:
        weights[Kind.DIRECT] = random.choice([0, 0.5, 1], resources.direct_cost.shape)
        return Rows.one(name, weights, most=float(random.choice([0, 1, 2.5])))
    limit = float(random.choice([-1, 0, 0, 1, 1]))
    sides = [{"most": limit}, {"least": limit}, {"least": limit, "most": limit}]
    return Rows.one(name, weights, **sides[random.choice(3, p=[0.4, 0.4, 0.2])])


def by_auto(problem):
    """The optimum, None if there is no network, or else what went wrong."""
    control = Control(gap=1e-8)
    outcome = find_method(problem.settings.model, "auto")(problem, control)
    if outcome.status not in (Status.OPTIMAL, Status.INFEASIBLE):
        return outcome.status
    if outcome.solution is None:
        return None
    return float(audit(problem, outcome.solution).objective)


def by_milp(problem):
    if single_cause(problem):
        return None
    control = Control(gap=1e-8)
    solved = solve_milp(PairFormulation(problem, control).model, control)
    is_settled = solved.status in (Status.OPTIMAL, Status.INFEASIBLE)
    return solved.objective if is_settled else f"MILP {solved.status}"


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    kinds = []
    for seed in range(first, first + count):
        if problem := with_random_parts(seed, (4, 5)):
            ours, theirs = by_auto(problem), by_milp(problem)
            kinds.append(type(theirs).__name__ if agree(ours, theirs) else "differ")
            if kinds[-1] == "differ":
                print(seed, ours, theirs, flush=True)
    names = {"float": "optimal", "NoneType": "infeasible", "differ": "differ"}
    print(", ".join(f"{kinds.count(kind)} {name}" for kind, name in names.items()))
