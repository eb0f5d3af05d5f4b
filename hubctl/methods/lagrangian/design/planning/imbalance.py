"""What round trips cost at least, for the room that runs empty in the lighter direction.

A link's vehicles carry the heavier of its flows f and g, which is (f + g) / 2 + |f - g| / 2. The
rates of full vehicles pay for the first part. Let each hub have a *tension*, such that no two
differ by more than the rate between them. The second part then costs at least f - g times that
difference. Over all links, that adds up to each hub's tension times the surplus of its nodes.
"""

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.core.control import Control
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.lagrangian.design.planning.unit_costs import full_vehicle_rates
from hubctl.models.common.planning import LegKind
from hubctl.models.design.problem import DesignProblem
from hubctl.solvers.highs import Program

MOST_SITES = 40  # whose tensions are chosen by the LP


def imbalance_costs(problem: DesignProblem, surplus: Vector) -> Matrix:
    """By node and hub, if each node has one hub and sends this `surplus` more than it receives."""
    costs = np.zeros_like(problem.flows)
    if not (problem.fleet and problem.fleet.round_trips and surplus.any()):
        return costs
    candidates = problem.sites.candidates
    rates = full_vehicle_rates(problem.fleet, LegKind.LINK)[np.ix_(candidates, candidates)]
    rates = np.minimum(rates, rates.max(where=rates < np.inf, initial=0.0))
    if not rates.any():
        return costs
    paths = link_paths(rates, np.ones(rates.shape, bool), True)

    distances = problem.network.distances[:, candidates]
    at_nearest = np.bincount(distances.argmin(axis=1), surplus, len(candidates))
    sites = np.argsort(-np.abs(at_nearest), kind="stable")[:MOST_SITES]
    at_sites = np.bincount(distances[:, sites].argmin(axis=1), surplus, len(sites))
    tensions = _best_tensions(paths[np.ix_(sites, sites)], at_sites.astype(float))
    # Cones around the sites give every candidate a tension, and make up for the LP's tolerance.
    highest = (tensions + paths[:, sites]).min(axis=1)
    lowest = (tensions - paths[:, sites]).max(axis=1)
    costs[:, candidates] = np.outer(surplus, (highest + lowest) / 2)
    return costs


def _best_tensions(paths: Matrix, surplus: Vector) -> Vector:
    """The duals of the transport problem that brings the empty vehicles back."""
    unit = paths.max() or 1.0
    sites = np.eye(len(paths))
    differences = (sites[:, None] - sites).reshape(-1, len(paths))
    widest = np.ones(len(paths))
    program = Program(-surplus / (np.abs(surplus).max() or 1.0), -widest, widest, Control())
    program.add_rows(differences, np.full(len(differences), -np.inf), paths.ravel() / unit)
    values = program.solve().values
    return np.zeros(len(paths)) if values is None else unit * values
