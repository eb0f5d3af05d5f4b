"""A case's MILP, whose variables of resources exist before the rest is built."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import pulp

from hubctl.core.control import Control
from hubctl.core.errors import InputError
from hubctl.methods.export import build
from hubctl.models import FAMILIES, ModelFamily
from hubctl.models.common.formulation import Variables
from hubctl.models.design.milp.formulations import formulate
from hubctl.models.design.milp.variables import FLOW_FAMILIES, ResourceVariables, flow_variables
from hubctl.models.design.parts.resources import Kind
from hubctl.solving.cases import Case


class CaseMilp:
    def __init__(self, case: Case, *, flows: bool) -> None:
        case.require_one_milp("formulate")
        self.is_design = FAMILIES[case.settings.model] is ModelFamily.DESIGN
        if flows and not self.is_design:
            raise InputError("flows=True is for profit, median and fixed-cost")
        self.case = case
        self.problem = replace(case.pose(), has_rows_on_flows=True) if flows else case.pose()
        if flows and (self.problem.scenarios or self.problem.price_levels):
            raise InputError("flows=True needs one flow for each pair, so no scenarios or prices")
        self.resources = ResourceVariables(self.problem) if self.is_design else None
        self.families: dict[str, Variables] = {}  # those that have been asked for

    @property
    def sense(self) -> int:
        return pulp.LpMaximize if self.case.model.maximises else pulp.LpMinimize

    def family(self, name: str) -> Variables | None:
        """The variables of this name, or None if the case has no such."""
        if name not in self.families and (variables := self._family(name)) is not None:
            self.families[name] = variables
        return self.families.get(name)

    @property
    def formulation(self) -> Any:
        return self._built[0]

    @cached_property
    def _built(self) -> tuple[Any, dict[str, Variables]]:
        """The formulation, and its variables of flows."""
        settings = self.case.settings
        control = Control(memory_limit=settings.memory_limit)
        if self.resources is None:
            return build(settings.model, self.problem, control), {}
        formulation = formulate(self.problem, control, self.resources.by_name)
        return formulation, flow_variables(formulation) if self.problem.has_rows_on_flows else {}

    def _family(self, name: str) -> Variables | None:
        if self.resources is None:
            return self.formulation.hub if name == Kind.HUB else None
        if name not in FLOW_FAMILIES:
            return self.resources.of(Kind(name))
        return self._built[1].get(name) if self.problem.has_rows_on_flows else None
