"""From a priced hub set to the stored solution."""

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome, explain, tell_progress
from hubctl.methods.transportation.phase_one import OpenHubs
from hubctl.methods.transportation.plans import Listener, Standing
from hubctl.methods.transportation.priced import Priced, Shipments
from hubctl.models.capacity.sample import Sample
from hubctl.models.common.base import Solution, numbered


def write_routing(opened: OpenHubs, priced: Priced, scenario: int = 0) -> Solution:
    """The stored form of the hubs, with their flows and prices for one demand scenario."""
    shipments = opened.shipments(opened.routed(priced, scenario))
    return write_shipments(opened, shipments, priced.prices)


def write_shipments(opened: OpenHubs, shipments: Shipments, prices: Vector) -> Solution:
    """The stored form of the hubs and these flows. Those go by column: there may be a million."""
    size = opened.sample.problem.size
    demand_class, commodity, first, last, amount = shipments
    origin, destination = np.divmod(commodity, size)
    at_second_hub = np.where(last != first, amount, 0.0)
    loads = np.bincount(first, amount, size) + np.bincount(last, at_second_hub, size)
    return {
        "hubs": numbered(opened.hubs),
        "loads": loads[opened.hubs].tolist(),
        "prices": prices.tolist(),
        "flows": {
            "origin": (origin + 1).tolist(),
            "destination": (destination + 1).tolist(),
            "class": (demand_class + 1).tolist(),
            "first_hub": (first + 1).tolist(),
            "last_hub": (last + 1).tolist(),
            "amount": amount.tolist(),
        },
    }


def outcome_of(sample: Sample, standing: Standing, status: Status) -> Outcome:
    """The outcome of a search for the capacity model, whose sample has one demand scenario."""
    plan = standing.plan
    return Outcome(
        status=status,
        objective=standing.value,
        bound=standing.bound,
        solution=write_routing(OpenHubs(sample, plan.open_hubs), plan.priced[0]),
        message=explain(status),
        scale=standing.scale,
    )


def announcer(sample: Sample, control: Control) -> Listener:
    """A listener that reports and publishes the capacity model's best answer so far."""

    def announce(standing: Standing) -> None:
        tell_progress(control, standing.value, standing.bound)
        control.publish(lambda: outcome_of(sample, standing, Status.TIME_LIMIT))

    return announce
