"""All the limits that a solution breaks, where an audit stops at the first."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.network import Network
from hubctl.models.common.base import Measures, Solution
from hubctl.models.common.violations import Violation
from hubctl.models.design.verify.accounts import Accounts
from hubctl.models.design.verify.built import Built
from hubctl.models.design.verify.checks import Miss, flow_violations, network_violations
from hubctl.models.design.verify.fleet import listed_vehicles
from hubctl.models.design.verify.futures import by_scenario
from hubctl.models.design.verify.measures import measures_of
from hubctl.models.design.verify.overall import overall_design
from hubctl.models.design.verify.routing import hubs_used, routes_of

# The routes are found under these, so a solution that breaks one is read under another value.
SHAPING_ROUTES = ("allocation", "route_hubs", "max_access")


class Appraisal(NamedTuple):
    measures: Measures
    violations: list[Violation]  # all but those of the hubs' sites


def appraise(network: Network, settings: Any, kept: Any, solution: Solution) -> Appraisal:
    """`kept` are the same settings, with values of `SHAPING_ROUTES` that the solution keeps."""
    futures = []
    for terms, part in by_scenario(network, kept, solution):
        built = Built.of(terms, part)
        routes = routes_of(terms, built, part)
        asked = replace(terms, settings=settings)
        futures.append(Accounts(asked, built, routes, listed_vehicles(terms, part)))
    violations = [*network_violations(futures[0].terms, futures[0].built), *_of_flows(futures)]
    return Appraisal(measures_of(futures, overall_design(futures)), violations)


def _of_flows(futures: list[Accounts]) -> Iterator[Violation]:
    """Each names its scenario, unless it is the same in all."""
    found = [
        [*_of_allocation(each), *_of_route_hubs(each), *flow_violations(each.terms, each)]
        for each in futures
    ]
    in_all = set(found[0]).intersection(*found)
    yield from (violation for violation in found[0] if violation in in_all)
    for accounts, violations in zip(futures, found, strict=True):
        for violation in violations:
            if violation not in in_all:
                message = f"in {accounts.terms.future.name}, {violation.message}"
                yield replace(violation, message=message)


def _of_allocation(accounts: Accounts) -> Iterator[Violation]:
    terms, built = accounts.terms, accounts.built
    if (most := terms.hubs_per_node) is None:
        return
    if built.hubs_of is None:
        counts = hubs_used(terms, built, accounts.routes).sum(axis=1)
    else:
        counts = np.array([len(own) for own in built.hubs_of])
    for node in np.flatnonzero(counts > most).tolist():
        miss = Miss(f"{terms.name(node)} has too many hubs", counts[node], most, (node,))
        yield miss.of("allocation")


def _of_route_hubs(accounts: Accounts) -> Iterator[Violation]:
    terms = accounts.terms
    if (most := terms.settings.route_hubs) == "any":
        return
    for path in accounts.routes.by_path():
        if len(path) > most:
            miss = Miss(f"the route {terms.name(*path)} has too many hubs", len(path), most, path)
            yield miss.of("route_hubs")
