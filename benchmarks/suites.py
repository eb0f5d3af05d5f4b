"""The suites by their names. Each is a function that yields lines of the report."""

from collections.abc import Callable, Iterator

from benchmarks.alternatives import alternatives
from benchmarks.features import features
from benchmarks.lines import Line
from benchmarks.many_hubs import capacitated, hard, random, random_200, random_options
from benchmarks.options import one_option, three_options, three_options_large
from benchmarks.planning import (
    carrier,
    one_planning_option,
    random_planning,
    ten_scenarios,
    vehicles,
)
from benchmarks.published import (
    capacity,
    growth,
    neighbours,
    profit,
    profit_milp,
    uncertain,
    uncertain_milp,
)
from benchmarks.reading import reading
from benchmarks.scale import (
    cities,
    multiple_allocation,
    sizes,
    thousands,
    tight_capacities,
    uncertain_hubs,
)
from benchmarks.startup import startup
from benchmarks.thesis_methods import decompositions, reduction_test

SUITES: dict[str, Callable[[], Iterator[Line]]] = {
    suite.__name__: suite
    for suite in (
        startup,
        reading,
        features,
        profit,
        hard,
        alternatives,
        random,
        random_200,
        cities,
        multiple_allocation,
        tight_capacities,
        sizes,
        thousands,
        capacitated,
        one_option,
        three_options,
        three_options_large,
        random_options,
        one_planning_option,
        random_planning,
        vehicles,
        ten_scenarios,
        carrier,
        profit_milp,
        capacity,
        decompositions,
        reduction_test,
        growth,
        uncertain,
        uncertain_hubs,
        uncertain_milp,
        neighbours,
    )
}
