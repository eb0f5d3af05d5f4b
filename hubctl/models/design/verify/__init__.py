"""Check and re-cost a solution route by route, starting from the network and the settings.

Nothing here reads a problem's parts or shares code with the options, so a fault in those shows.

terms       what the settings say that things cost and take
futures     those terms in each scenario, at the prices of a solution
built       the hubs, links and allocations of a solution
routing     its routes
fleet       its vehicles
accounts    its money and its loads, in one scenario
overall     the scenarios taken together
checks      each option, from its meaning
violations  all that a given network breaks
measures    the columns of results.csv
"""

from collections.abc import Iterator
from typing import Any, Protocol

from hubctl.core.errors import VerificationError
from hubctl.core.network import Network
from hubctl.models.common.base import Audit, Design, Solution
from hubctl.models.common.violations import Violation
from hubctl.models.design.verify import checks
from hubctl.models.design.verify.accounts import Accounts
from hubctl.models.design.verify.built import Built
from hubctl.models.design.verify.fleet import listed_vehicles
from hubctl.models.design.verify.futures import by_scenario
from hubctl.models.design.verify.measures import measures_of
from hubctl.models.design.verify.overall import objective_of, overall_design
from hubctl.models.design.verify.routing import routes_of
from hubctl.models.design.verify.terms import Terms


class Posed(Protocol):
    """All that the verifier takes from a problem."""

    @property
    def network(self) -> Network: ...

    @property
    def settings(self) -> Any: ...


def describe(problem: Posed, solution: Solution) -> Design:
    futures = [
        _accounts(terms, Built.of(terms, part), part)
        for terms, part in by_scenario(problem.network, problem.settings, solution)
    ]
    return overall_design(futures)


def audit(problem: Posed, solution: Solution) -> Audit:
    futures = [
        _checked_accounts(terms, part)
        for terms, part in by_scenario(problem.network, problem.settings, solution)
    ]
    checks.check_across_scenarios(futures)
    design = overall_design(futures)
    return Audit(
        objective=objective_of(futures[0].terms, design),
        measures=measures_of(futures, design),
        stake=max(float((each.terms.flows * each.terms.revenue).sum()) for each in futures),
    )


def _accounts(terms: Terms, built: Built, solution: Solution) -> Accounts:
    routes = routes_of(terms, built, solution)
    return Accounts(terms, built, routes, listed_vehicles(terms, solution))


def _checked_accounts(terms: Terms, solution: Solution) -> Accounts:
    built = Built.of(terms, solution)
    checks.check_sites(terms, built)
    _refuse_any(checks.network_violations(terms, built))
    accounts = _accounts(terms, built, solution)
    _refuse_any(checks.flow_violations(terms, accounts))
    return accounts


def _refuse_any(violations: Iterator[Violation]) -> None:
    for violation in violations:
        raise VerificationError(violation.message)
