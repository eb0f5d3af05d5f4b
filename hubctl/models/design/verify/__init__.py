"""Check and re-cost a solution route by route, starting from the network and the settings.

Nothing here reads a problem's parts or shares code with the options, so a fault in those shows.

terms       what the settings say that things cost and take
built       the hubs, links and allocations of a solution
routing     its routes
accounts    its money and its loads
checks      each option, from its meaning
measures    the columns of results.csv
"""

from typing import Any, Protocol

from hubctl.core.network import Network
from hubctl.models.common.base import Audit, Design, Solution
from hubctl.models.design.verify import checks
from hubctl.models.design.verify.accounts import Accounts
from hubctl.models.design.verify.built import Built
from hubctl.models.design.verify.measures import measures_of
from hubctl.models.design.verify.routing import routes_of
from hubctl.models.design.verify.terms import Terms


class Posed(Protocol):
    """All that the verifier takes from a problem."""

    @property
    def network(self) -> Network: ...

    @property
    def settings(self) -> Any: ...


def describe(problem: Posed, solution: Solution) -> Design:
    terms = Terms(problem.network, problem.settings)
    built = Built.of(terms, solution)
    return Accounts(terms, built, routes_of(terms, built, solution)).design


def audit(problem: Posed, solution: Solution) -> Audit:
    terms = Terms(problem.network, problem.settings)
    built = Built.of(terms, solution)
    checks.check_network(terms, built)
    accounts = Accounts(terms, built, routes_of(terms, built, solution))
    checks.check_flows(terms, accounts)
    profit = sum(accounts.design.money.values())
    return Audit(
        objective=profit if terms.is_profit else -profit,
        measures=measures_of(terms, accounts),
        stake=float((terms.flows * terms.revenue).sum()),
    )
