"""`hub_rules`: at least or at most so many hubs among some of the nodes."""

from typing import Annotated, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, model_validator

from hubctl.core.arrays import Indices
from hubctl.core.errors import InputError, SettingError
from hubctl.core.text import counted, every
from hubctl.models.common.entries import list_of
from hubctl.models.common.node_choice import NodeChoice, chosen_nodes
from hubctl.models.common.traits import Limit
from hubctl.models.common.values import Whole
from hubctl.models.design.option import Option, OptionKeys
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.problem import DesignProblem


class Rule(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    among: NodeChoice | None = None  # all nodes
    at_least: Whole | None = None
    at_most: Whole | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise ValueError("needs at_least or at_most")
        if self.at_most is not None and (self.at_least or 0) > self.at_most:
            raise ValueError(f"has at_least = {self.at_least} above at_most = {self.at_most}")
        if self.among == ():
            raise ValueError("lists no nodes under among; leave that out to count all")
        return self


class Keys(OptionKeys):
    hub_rules: Annotated[
        tuple[Rule, ...],
        list_of(Rule, "rule", example="{among: [Bonn, Kiel], at_most: 1}"),
        Limit(off=()),
    ] = ()


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if not (rules := settings.hub_rules):
        return problem
    groups = [_members(problem, number, rule) for number, rule in enumerate(rules, start=1)]
    least = [rule.at_least or -np.inf for rule in rules]
    most = [np.inf if rule.at_most is None else rule.at_most for rule in rules]
    return problem.with_rows(Rows.counting("hub_rule", Kind.HUB, groups, least=least, most=most))


def cause(problem: DesignProblem, settings: Keys) -> str:
    sites = problem.sites
    for number, rule in enumerate(settings.hub_rules, start=1):
        members, name = _members(problem, number, rule), f"rule {number} of hub_rules"
        candidates = int(sites.allowed[members].sum())
        if (rule.at_least or 0) > candidates:
            hubs = counted(rule.at_least or 0, "hub")
            return f"{name} asks for {hubs}, but has {counted(candidates, 'candidate')}"
        required = [sites.label(node) for node in members if sites.required[node]]
        if rule.at_most is not None and len(required) > rule.at_most:
            return f"{name} allows {counted(rule.at_most, 'hub')}, but {every(required)} must open"
    return ""


def _members(problem: DesignProblem, number: int, rule: Rule) -> Indices:
    if rule.among is None:
        return np.arange(problem.size)
    try:
        return np.flatnonzero(chosen_nodes(problem.network, rule.among))
    except InputError as error:
        raise SettingError("hub_rules", f"rule {number}: {error}") from None


OPTION = Option(Keys, add, cause=cause)
