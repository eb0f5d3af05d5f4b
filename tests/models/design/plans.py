"""One network on a line of three nodes, in stored form, under each of the planning options.

Hubs A and C cost 4 each, and their link 1. The 10 units from A to C pay 1.5 each. The 4 from C to
B go by way of A and pay 2.5 each. So the network costs 34.
"""

from hubctl.api.running import single_case
from tests.support import line_network

SETTINGS = {"model": "fixed-cost", "alpha": 0.5, "hub_cost": 4, "link_cost": 1}
A_TO_C = [1, 3, 1, [1, 3]]
C_TO_B = [3, 2, 1, [3, 1]]
ROUTES = [A_TO_C, C_TO_B]
NETWORK = {"hubs": [1, 3], "links": [[1, 3]], "allocation": [[1], [1], [3]], "routes": ROUTES}

# Each link runs one way, and a unit earns 5: 70 less 35.
PROFIT = {"model": "profit", "revenue": 5}
ONE_WAY = {"links": [[1, 3], [3, 1]], "allocation": None}

SIZES = [{"name": "S", "capacity": 5, "cost": 1}, {"name": "L", "capacity": 20, "cost": "150%"}]
VAN = {"name": "van", "capacity": 4, "cost": 1, "cost_per_distance": 2}
TRUCK = {"name": "truck", "capacity": 8, "cost_per_distance": 3, "legs": ["links", "access"]}
PRICES = [{"revenue_scale": 0.8, "flow_scale": 1.5}, {"revenue_scale": 2, "flow_scale": 0.5}]
GROWTH = [
    {"name": "today", "probability": 3},
    {"name": "growth", "probability": 1, "flow_scale": 2, "transport_scale": 1.5},
]
FIRE = [{"name": "usual"}, {"name": "fire", "failed_hubs": ["A"]}]
AROUND_A = [[1, 3, 1, [3]], [3, 2, 1, [3]]]  # which cost 30 and 8


def in_scenarios(*parts):
    """The change that lists these routes, or whole parts, by scenario."""
    scenarios = [part if isinstance(part, dict) else {"routes": part} for part in parts]
    return {"routes": None, "direct_links": [], "scenarios": scenarios}


def planned(settings, change, network=None):
    """The case and its solution. A change to None takes a key out."""
    case = single_case(network or line_network(), SETTINGS | settings)
    return case, {key: value for key, value in (NETWORK | change).items() if value is not None}
