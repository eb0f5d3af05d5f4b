"""What the verifier makes of the planning options, on cases worked out by hand."""

import pytest

from hubctl.core.errors import VerificationError
from tests.models.design.plans import (
    A_TO_C,
    AROUND_A,
    C_TO_B,
    FIRE,
    GROWTH,
    ONE_WAY,
    PRICES,
    PROFIT,
    ROUTES,
    SIZES,
    TRUCK,
    VAN,
    in_scenarios,
    planned,
)
from tests.support import line_network

BY_VAN = [["link", 1, 3, [3]], ["link", 3, 1, [1]]]
ROUND_TRIPS = {"vehicles": [VAN, TRUCK], "round_trips": True}
THERE_AND_BACK = [["link", 1, 3, [1, 1]], ["collection", 2, 1, [0, 1]]]
MULTIPLE = {"allocation": "multiple"}
TO_BOTH = {"allocation": [[1, 3], [1, 3], [3]]}
REALLOCATED = {"allocation": None} | in_scenarios(
    {"routes": ROUTES, "allocation": [[1], [1], [3]]},
    {"routes": AROUND_A, "allocation": [[3], [3], [3]]},
)
DIRECT = {"direct": True, "direct_cost": 7}
ONLY_B = {"hubs": [2], "links": [], "allocation": [[2], [2], [2]]}
PAST_B = [[1, 3, 1, []], [3, 2, 1, [2]]]  # which cost 30 and 8
THROUGH_B = [[1, 3, 1, [2]], [3, 2, 1, [2]]]


def audit(settings, change, network=None):
    case, solution = planned(settings, change, network)
    return case.model.audit(case.pose(), solution)


@pytest.mark.parametrize(
    ("settings", "change", "value"),
    [
        ({}, {}, 34),
        ({"flow_scale": 2}, {}, 59),
        ({"flow_scale": 28, "normalize": True}, {}, 59),
        ({"hub_sizes": SIZES}, {"sizes": [[1, 2], [3, 1]]}, 34 + 6 + 1),
        ({"hub_sizes": SIZES, "model": "median", "p": 2}, {"sizes": [[1, 2], [3, 1]]}, 26 + 7),
        ({"min_load": 4}, {}, 34),
        ({"current_hubs": ["A", "B"], "opening_cost": 5, "closing_cost": 3}, {}, 34 + 5 + 3),
        ({"current_hubs": ["B"], "closing_cost": 3, "max_investment": 9}, {}, 37),
        ({"current_hubs": ["B"], "max_changes": 3}, {}, 34),
        ({"max_time": 3, "late_cost": 2}, {}, 34 + 8),
        ({"max_time": 3, "on_time": 0.7}, {}, 34),
        ({"max_time": 2, "speed": 60, "link_speed": 180}, {}, 34),
        ({"unserved_cost": 2}, {"routes": [[1, 3, 0.5, [1, 3]]]}, 9 + 7.5 + 18),
        ({"unserved_cost": 2}, {"routes": None}, 9 + 15 + 8),
        (PROFIT | {"unserved_cost": 2}, ONE_WAY | {"routes": [A_TO_C]}, 50 - 15 - 10 - 8),
        ({"vehicles": [VAN]}, {"vehicles": BY_VAN}, 34 + 4 * 7),
        ({"vehicles": [VAN], "rate": 0}, {"vehicles": BY_VAN}, 9 + 4 * 7),
        (ROUND_TRIPS, {"vehicles": THERE_AND_BACK}, 34 + 14 + 18 + 6),
        (
            PROFIT | {"prices": PRICES},
            ONE_WAY | {"prices": [[1, 3, 1], [3, 2, 2]]},
            15 * (4 - 1.5) + 2 * (10 - 2.5) - 10,
        ),
        (PROFIT | {"max_cost": 35}, ONE_WAY, 35),
        (PROFIT | {"max_cost": 35, "maximize": "revenue"}, ONE_WAY, 70),
        ({"scenarios": GROWTH}, in_scenarios(ROUTES, ROUTES), 9 + 0.75 * 25 + 0.25 * 75),
        ({"scenarios": GROWTH, "criterion": "worst"}, in_scenarios(ROUTES, ROUTES), 9 + 75),
        (
            PROFIT | {"scenarios": [{"revenue_scale": 2}, {}], "criterion": "worst"},
            ONE_WAY | in_scenarios(ROUTES, ROUTES),
            35,
        ),
        ({"scenarios": FIRE} | MULTIPLE, TO_BOTH | in_scenarios(ROUTES, AROUND_A), 9 + 63 / 2),
        (
            {"scenarios": FIRE, "reallocate": True} | MULTIPLE,
            TO_BOTH | in_scenarios(ROUTES, AROUND_A),
            9 + 63 / 2,
        ),
        ({"scenarios": FIRE, "reallocate": True, "min_load": 4}, REALLOCATED, 9 + 63 / 2),
        (
            {"scenarios": GROWTH} | DIRECT,
            ONLY_B | in_scenarios(PAST_B, PAST_B) | {"direct_links": [[1, 3]]},
            4 + 7 + 0.75 * 38 + 0.25 * 114,
        ),
    ],
)
def test_the_value_of_a_network(settings, change, value):
    assert audit(settings, change).objective == pytest.approx(value)


def test_the_instance_s_own_scenarios_and_columns():
    flows = line_network().flows
    columns = {
        "current": ["yes", "yes", "no"],
        "opening_cost": [1, 2, 3],
        "closing_cost": [4, 5, 6],
    }
    network = line_network(scenarios=[flows, 3 * flows], columns=columns)
    settings = dict.fromkeys(
        ["scenarios", "current_hubs", "opening_cost", "closing_cost"], "instance"
    )
    assert audit(settings, in_scenarios(ROUTES, ROUTES), network).objective == 9 + 50 + 3 + 5


@pytest.mark.parametrize(
    ("settings", "change", "rule"),
    [
        ({"hub_sizes": SIZES}, {"sizes": [[1, 1], [3, 1]]}, "hub A is over its capacity"),
        ({"hub_sizes": SIZES, "capacity": 9}, {"sizes": [[1, 2], [3, 2]]}, "over its capacity"),
        ({"hub_sizes": SIZES}, {"sizes": [[1, 2]]}, "has no size"),
        ({"hub_sizes": SIZES}, {"sizes": [[1, 2], [1, 1]]}, "two sizes"),
        ({"hub_sizes": SIZES}, {"sizes": [[1, 2], [2, 1]]}, "no hub has a size"),
        ({"hub_sizes": SIZES}, {"sizes": [[1, 2], [3, 0]]}, "no hub size 0"),
        ({"hub_sizes": SIZES, "max_investment": 15}, {"sizes": [[1, 2], [3, 1]]}, "max_investment"),
        ({"min_load": 5, "capacity": 99, "capacity_counts": "handled"}, {}, "hub C collects less"),
        ({"current_hubs": ["B"], "max_changes": 2}, {}, "max_changes"),
        ({"current_hubs": ["A"], "opening_cost": 1, "max_investment": 9}, {}, "max_investment"),
        ({"max_time": 3, "on_time": 0.75}, {}, "too little of the flow is on time"),
        ({"max_time": 3, "on_time": 0.5, "on_time_by": "origin"}, {}, "from C is on time"),
        ({"max_time": 1.9, "speed": 60, "link_speed": 180}, {}, "C to B is late"),
        ({"unserved_cost": 2}, {"routes": [*ROUTES, C_TO_B]}, "more than once"),
        ({"vehicles": [VAN]}, {}, "link leg 1>3 has too few"),
        ({"vehicles": [VAN]}, {"vehicles": BY_VAN[:1]}, "link leg 3>1 has too few"),
        ({"vehicles": [VAN], "flow_scale": 1.1}, {"vehicles": BY_VAN}, "3>1 has too few"),
        ({"vehicles": [TRUCK]}, {"vehicles": BY_VAN}, "distribution leg 1>2 has too few"),
        ({"vehicles": [VAN | {"available": 3}]}, {"vehicles": BY_VAN}, "than are available"),
        ({"vehicles": [VAN]}, {"vehicles": [["link", 1, 3, [2.5]]]}, "not whole"),
        ({"vehicles": [VAN]}, {"vehicles": [*BY_VAN, ["link", 1, 2, [-1]]]}, "not whole"),
        ({"vehicles": [VAN]}, {"vehicles": BY_VAN * 2}, "listed twice"),
        ({"vehicles": [VAN]}, {"vehicles": [["direct", 1, 3, [1]]]}, "where it may not"),
        ({"vehicles": [VAN]}, {"vehicles": [["link", 1, 3, [1, 1]]]}, "one count for each"),
        (ROUND_TRIPS, {"vehicles": THERE_AND_BACK[:1]}, "collection leg 2>1 has too few"),
        (ROUND_TRIPS, {"vehicles": [["link", 3, 1, [1, 1]]]}, "from its far end"),
        (
            {"vehicles": [VAN | {"legs": ["direct"]}]} | DIRECT,
            ONLY_B | {"routes": PAST_B, "vehicles": [["direct", 1, 3, [2]]]},
            "direct leg 1>3 has too few",
        ),
        (PROFIT | {"prices": PRICES}, ONE_WAY | {"prices": [[1, 3, 1]]}, "has no price"),
        (PROFIT | {"prices": PRICES}, ONE_WAY | {"prices": [[1, 3, 1], [1, 3, 2]]}, "two prices"),
        (PROFIT | {"prices": PRICES}, ONE_WAY | {"prices": [[1, 3, 1], [3, 2, 3]]}, "not offered"),
        (PROFIT | {"max_cost": 34.9}, ONE_WAY, "over max_cost"),
        (PROFIT | {"max_cost": 35, "current_hubs": ["B"], "closing_cost": 1}, ONE_WAY, "max_cost"),
        ({"scenarios": GROWTH}, in_scenarios(ROUTES), "1 scenarios, not 2"),
        ({"scenarios": GROWTH}, in_scenarios(ROUTES, [A_TO_C]), "not served in full"),
        ({"scenarios": GROWTH}, in_scenarios(ROUTES, {}), "lists no routes"),
        (
            {
                "scenarios": [{"probability": 1}, {"probability": 0, "flow_scale": 2}],
                "capacity": 19,
            },
            in_scenarios(ROUTES, ROUTES),
            "over its capacity",
        ),
        ({"scenarios": FIRE}, in_scenarios(ROUTES, ROUTES), "hub that has failed"),
        ({"scenarios": FIRE}, REALLOCATED, "changes what is chosen once"),
        ({"scenarios": FIRE}, in_scenarios(ROUTES, AROUND_A), "more hubs than the allocation"),
        (
            PROFIT | {"scenarios": GROWTH, "allocation": "single"},
            ONE_WAY | in_scenarios(ROUTES, [A_TO_C, [3, 2, 1, [3]]]),
            "more hubs than the allocation",
        ),
        ({"scenarios": GROWTH} | DIRECT, ONLY_B | in_scenarios(PAST_B, PAST_B), "is not built"),
        (
            {"scenarios": GROWTH} | DIRECT,
            ONLY_B | in_scenarios(PAST_B, THROUGH_B) | {"direct_links": [[1, 3]]},
            "does not take its direct link",
        ),
    ],
)
def test_a_broken_solution_is_refused(settings, change, rule):
    with pytest.raises(VerificationError, match=rule):
        audit(settings, change)
