"""`direct`: two nodes that are not hubs may have a link of their own."""

from typing import Annotated

from hubctl.core.errors import SettingError
from hubctl.models.common.sites import read_per_pair
from hubctl.models.common.traits import Departure, Reads
from hubctl.models.common.values import EdgeCost, percentage
from hubctl.models.design.option import Option, OptionKeys, Stage
from hubctl.models.design.problem import DesignProblem


class Keys(OptionKeys):
    direct: Annotated[
        bool, Departure(), Reads("direct_cost", lambda own: own.direct, "direct=true")
    ] = False
    direct_cost: EdgeCost | None = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    network, given = problem.network, settings.direct_cost
    has_link_costs = problem.objective.counts_hub_costs or problem.settings.link_cost
    if percentage(given) is not None and not has_link_costs:
        raise SettingError("direct_cost", "there is no link_cost to take a share of")
    if not settings.direct:
        return problem
    if given is None and "direct_cost" not in network.matrices:
        raise SettingError("direct_cost", "direct links need a cost; give one, or 0")
    cost = read_per_pair(network, "direct_cost", given, share_of=problem.resources.links.cost)
    return problem.with_resources(direct_cost=cost)


OPTION = Option(Keys, add, Stage.RESOURCES)
