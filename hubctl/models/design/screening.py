"""Why a case has no network, as far as that is plain without a search."""

from collections.abc import Iterator

from hubctl.models.common.traits import limits_in_force
from hubctl.models.design.option import Option, Stage
from hubctl.models.design.options import OPTIONS
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.reach import why_no_route, why_out_of_reach


def single_cause(problem: DesignProblem) -> str:
    """One fact that rules out every network; empty if none is found."""
    causes = [next(filter(None, _causes(certain)), "") for certain in problem.by_scenario]
    if len(set(causes)) == 1:  # then no scenario is to blame
        return causes[0]
    named = zip(problem.scenarios, causes, strict=True)
    return next(f"in {scenario.name}, {cause}" for scenario, cause in named if cause)


def no_network(problem: DesignProblem) -> str:
    """What is said of a case that only a search has shown to be infeasible."""
    aim = "gives every pair a route" if problem.serves_all else "is possible"
    if limits := limits_in_force(problem.settings):
        return f"no network {aim} under these settings: {', '.join(limits)}"
    return f"no network {aim}"


def _causes(problem: DesignProblem) -> Iterator[str]:
    if problem.minimises and not problem.sites.allowed.any():
        yield "there are no candidate hubs"
    # A node that can reach no hub would also seem late, or too large for its hubs.
    yield from (option.cause(problem, problem.settings) for option in _stages(before_limits=True))
    if problem.serves_all:
        yield why_out_of_reach(problem)
        yield why_no_route(problem)
    yield from (option.cause(problem, problem.settings) for option in _stages(before_limits=False))


def _stages(*, before_limits: bool) -> list[Option]:
    return [option for option in OPTIONS if (option.stage < Stage.LIMITS) == before_limits]
