"""`min_load`: the least flow that each hub must collect."""

from typing import Annotated

from hubctl.core.text import counted
from hubctl.models.common.notation import Quantity
from hubctl.models.common.traits import Dial, Limit
from hubctl.models.common.values import Amount
from hubctl.models.design.option import Option, OptionKeys
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.load_limits import HubMinimum
from hubctl.models.design.problem import DesignProblem


class Keys(OptionKeys):
    min_load: Annotated[
        Amount | None, Limit(off=0.0, adjusted=Dial(loosens_upward=False), quantity=Quantity.FLOW)
    ] = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if not settings.min_load:
        return problem
    return problem.with_load_limit(HubMinimum("min_load", settings.min_load))


def cause(problem: DesignProblem, settings: Keys) -> str:
    if not settings.min_load:
        return ""
    hubs = max(problem.counts.fewest_hubs, problem.sites.required.sum(), int(problem.minimises))
    if problem.failed is not None:
        hubs = max(hubs - problem.failed.sum(), 0)
    flow = max(each.flows.sum() for each in problem.by_price)
    if hubs * settings.min_load <= flow * (1 + ROUNDING):
        return ""
    least = problem.told(settings.min_load, Quantity.FLOW)
    return (
        f"{counted(hubs, 'hub')} cannot collect min_load = {least} each, "
        f"since the flow is {problem.told(flow, Quantity.FLOW)} in all"
    )


OPTION = Option(Keys, add, cause=cause)
