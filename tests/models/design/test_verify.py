"""What the verifier of a network design refuses."""

import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.errors import VerificationError
from tests.models.design.cases import LINE
from tests.support import line_network

RAIL = {"alpha": 0.1, "cost_per_distance": 1}


@pytest.mark.parametrize(
    ("change", "settings", "rule"),
    [
        ({"links": []}, {}, "missing link"),
        ({"hubs": [1]}, {}, "join two hubs"),
        ({"routes": [[1, 3, 1, [1, 3]], [1, 3, 0.5, [1]]]}, {}, "more than once"),
        ({"routes": [[1, 3, 1, [2]]]}, {}, "not a hub"),
        ({"routes": [[1, 3, 1, []]]}, {"direct": True, "direct_cost": 0}, "ends at a hub"),
        (
            {"hubs": [], "links": [], "routes": [[1, 3, 0.5, []]]},
            {"direct": True, "direct_cost": 0},
            "only part",
        ),
        ({"routes": [[1, 3, 1, [3]]]}, {"allocation": "single"}, "more hubs"),
        ({}, {"capacity": 9}, "over its capacity"),
        ({}, {"link_capacity": 9}, "link A to C is over its capacity"),
        ({}, {"capacity": 13, "capacity_counts": "handled"}, "over its capacity"),
        ({}, {"max_time": 2.9}, "is late"),
        ({}, {"max_access": 0.5}, "longer than max_access"),
        ({}, {"max_hubs": 1}, "more hubs than max_hubs"),
        ({}, {"p": 1}, "hubs"),
        ({}, {"q": 5}, "links"),
        ({}, {"max_investment": 8}, "over max_investment"),
        ({}, {"open_links": [[2, 1]]}, "open_links is missing"),
        ({}, {"open_hubs": [2]}, "open_hubs is closed"),
        ({}, {"assign": "A>C"}, "not allocated as assigned"),
        ({"links": [[1, 3]]}, {"open_links": [[3, 1]]}, "open_links is missing"),
        ({}, {"closed_links": [[1, 3]]}, "closed"),
        ({"link_types": [[1, 3, 1]]}, {}, "no link type 1"),
        ({"link_types": [[1, 3, 1]] * 2}, {"link_types": [RAIL]}, "two types"),
        ({"link_types": [[2, 1, 1]]}, {"link_types": [RAIL]}, "not built"),
        ({}, {"closed_hubs": [3]}, "none may be"),
        ({"routes": [[1, 9, 1, [1]]]}, {}, "not all nodes"),
    ],
)
def test_with_one_way_links(change, settings, rule):
    solution = hubctl.solve(line_network(), **LINE).solution
    case = single_case(line_network(), LINE | settings)
    with pytest.raises(VerificationError, match=rule):
        case.model.audit(case.pose(), solution | change)


@pytest.mark.parametrize(
    ("settings", "allocation", "rule"),
    [
        ({"route_hubs": 2}, [[1], [2], [3]], "no route from node 1 to node 3"),
        ({"allocation": 2}, [[1, 2, 3], [2], [3]], "more than 2 hubs"),
        ({"allocation": 2}, [[2, 3], [2], [3]], "allocated to itself"),
    ],
)
def test_with_two_way_links(settings, allocation, rule):
    case = single_case(line_network(), {"model": "median", "p": 3, "q": 2, "alpha": 1} | settings)
    solution = {"hubs": [1, 2, 3], "links": [[1, 2], [2, 3]], "allocation": allocation}
    with pytest.raises(VerificationError, match=rule):
        case.model.audit(case.pose(), solution)
