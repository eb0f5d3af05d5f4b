"""From a priced hub set to the stored solution."""

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome, explain, progress_line
from hubctl.methods.transportation.phase_one import OpenHubs, Priced, Shipments
from hubctl.methods.transportation.plans import Listener, Standing
from hubctl.models.capacity.sample import Sample
from hubctl.models.common.base import Solution, numbered


def write_routing(opened: OpenHubs, priced: Priced, scenario: int = 0) -> Solution:
    return write_shipments(opened, opened.shipments(opened.routed(priced, scenario)), priced.prices)


def write_shipments(opened: OpenHubs, shipments: Shipments, prices: Vector) -> Solution:
    """Flows are stored by column: there may be a million."""
    size = opened.sample.problem.size
    demand_class, commodity, first, last, amount = shipments
    loads = np.bincount(first, amount, size) + np.bincount(last, amount * (last != first), size)
    origin, destination = np.divmod(commodity, size)
    nodes = {"origin": origin, "destination": destination, "class": demand_class}
    nodes |= {"first_hub": first, "last_hub": last}
    return {
        "hubs": numbered(opened.hubs),
        "loads": loads[opened.hubs].tolist(),
        "prices": prices.tolist(),
        "flows": {name: (at + 1).tolist() for name, at in nodes.items()}
        | {"amount": amount.tolist()},
    }


def outcome_of(sample: Sample, standing: Standing, status: Status) -> Outcome:
    """Of the capacity model."""
    (hubs, (priced,)), value, bound, scale = standing
    solution = write_routing(OpenHubs(sample, np.flatnonzero(hubs)), priced)
    return Outcome(status, value, bound, solution, message=explain(status), scale=scale)


def announcer(sample: Sample, control: Control) -> Listener:
    """Reports and publishes the capacity model's best answer so far."""

    def announce(standing: Standing) -> None:
        control.report(progress_line(standing.value, standing.bound))
        control.publish(lambda: outcome_of(sample, standing, Status.TIME_LIMIT))

    return announce
