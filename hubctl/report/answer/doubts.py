"""The warnings that go with an answer: doubts about the data that could change the hubs."""

from collections import defaultdict
from collections.abc import Iterable

from hubctl.core.text import every, tidy
from hubctl.models.common.base import Usage
from hubctl.models.common.sites import read_capacity
from hubctl.models.design.settings import ProfitSettings
from hubctl.report.amounts import of_limit
from hubctl.report.answer.facts import ROUNDING, Answer
from hubctl.solving.ignored import CAPACITY, ignored_data


def warnings_of(answer: Answer) -> list[str]:
    """All warnings of an answer, without the folders of the user's files."""
    ignored = ignored_data(answer.case.network, answer.case.settings)
    if CAPACITY in ignored and answer.result.solution and (over := _over_capacity(answer)):
        ignored[CAPACITY] += f". Over theirs: {every(over)}"
    return _after_those_of_the_reading(answer, ignored.values())


def warnings_on_data(answer: Answer) -> list[str]:
    """The warnings without what depends on the solution, so that cases can share them."""
    ignored = ignored_data(answer.case.network, answer.case.settings)
    return _after_those_of_the_reading(answer, ignored.values())


def _after_those_of_the_reading(answer: Answer, others: Iterable[str]) -> list[str]:
    """The readers' warnings followed by some others, all ready to be shown."""
    warnings = (*answer.case.network.warnings, *others)
    return [tidy(answer.paths.in_message(warning)) for warning in warnings]


def _over_capacity(answer: Answer) -> list[str]:
    """The hubs that `capacity: instance` would find overloaded, each with its load."""
    case = answer.case
    capacities = read_capacity(case.network, case.settings, "instance")
    counts_leaving_flow = isinstance(case.settings, ProfitSettings)
    loads: defaultdict[int, float] = defaultdict(float)
    for path, flow in answer.design.routes.by_path().items():
        loaded_hubs = path[:-1] if counts_leaving_flow else path[:1]
        for hub in loaded_hubs:
            loads[hub] += flow
    return [
        f"{answer.short_names[hub]} with {of_limit(Usage(load, capacities[hub]))}"
        for hub, load in sorted(loads.items())
        if load > capacities[hub] * (1 + ROUNDING)
    ]
