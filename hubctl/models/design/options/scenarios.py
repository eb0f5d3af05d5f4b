"""`scenarios`: one network for several futures."""

from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict

from hubctl.core.arrays import Matrix
from hubctl.core.errors import SettingError
from hubctl.models.common.entries import list_of, unique_names
from hubctl.models.common.settings import Column
from hubctl.models.common.sites import flow_unit, node_mask
from hubctl.models.common.traits import Departure, Limit, Reads
from hubctl.models.common.values import OR_PERCENTAGE, Amount, Nodes, Positive
from hubctl.models.design.option import Option, OptionKeys
from hubctl.models.design.parts.variants import Scenario
from hubctl.models.design.problem import DesignProblem


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    name: Column | None = None
    probability: Annotated[Amount | None, OR_PERCENTAGE] = None
    flows: Column | None = None  # a file, or another column of the instance's list
    flow_scale: Positive = 1.0
    transport_scale: Amount = 1.0
    revenue_scale: Amount = 1.0
    failed_hubs: Nodes = ()


_LISTED = list_of(Entry, "scenario", example="{name: growth, probability: 0.3, flow_scale: 1.2}")


def _listed_or_own(value: Any) -> Any:
    return value if value == "instance" else _LISTED.func(value)  # type: ignore[call-arg]


def _include_plain_flows(scenarios: tuple[Entry, ...] | str) -> bool:
    """Whether one of them is the case without scenarios, whatever its name and probability."""
    if isinstance(scenarios, str):
        return False
    labels = {"name", "probability"}
    return any(not one.model_dump(exclude_defaults=True, exclude=labels) for one in scenarios)


class Keys(OptionKeys):
    scenarios: Annotated[
        tuple[Entry, ...] | Literal["instance"],
        BeforeValidator(_listed_or_own),
        Limit(off=(), is_looser_off=_include_plain_flows),
        Reads("scenarios", lambda own: own.scenarios, "scenarios=instance"),
    ] = ()
    reallocate: Annotated[bool, Departure()] = False
    criterion: Annotated[Literal["expected", "worst"], Departure()] = "expected"


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if not settings.scenarios:
        for key in "reallocate", "criterion":
            is_set = getattr(settings, key) != Keys.model_fields[key].default
            # The search for conflicts leaves the scenarios out, and these settings in.
            if is_set and "scenarios" not in settings.model_fields_set:
                raise SettingError(key, "it needs scenarios")
        return problem
    if settings.reallocate and problem.resources.allocations.required.any():
        raise SettingError("reallocate", "it would change the allocations that `assign` fixes")
    if isinstance(settings.scenarios, str):
        scenarios = _of_instance(problem)
    else:
        scenarios = _listed(problem, settings.scenarios)
    return replace(
        problem,
        scenarios=tuple(scenarios),
        reallocates=settings.reallocate and problem.resources.hubs_per_node is not None,
        objective=problem.objective._replace(takes_worst=settings.criterion == "worst"),
    )


def _of_instance(problem: DesignProblem) -> list[Scenario]:
    if (own := problem.network.scenarios) is None:
        raise SettingError("scenarios", "the instance has no scenarios; list some")
    return [
        Scenario(
            name=f"scenario {number}",
            probability=1 / len(own),
            flows=_in_units_solved(problem, flows),
            transport_scale=1.0,
            revenue_scale=1.0,
            failed=np.zeros(problem.size, bool),
        )
        for number, flows in enumerate(own, start=1)
    ]


def _listed(problem: DesignProblem, entries: tuple[Entry, ...]) -> list[Scenario]:
    network = problem.network
    if problem.minimises and any(entry.revenue_scale != 1 for entry in entries):
        raise SettingError("scenarios", f"{problem.settings.model} has no revenue to scale")
    names = unique_names("scenarios", "scenario", entries)
    return [
        Scenario(
            name=name,
            probability=probability,
            flows=entry.flow_scale * _flows(problem, entry),
            transport_scale=entry.transport_scale,
            revenue_scale=entry.revenue_scale,
            failed=node_mask(network, "scenarios", entry.failed_hubs),
        )
        for name, probability, entry in zip(names, _probabilities(entries), entries, strict=True)
    ]


def _probabilities(entries: tuple[Entry, ...]) -> list[float]:
    weights = [entry.probability for entry in entries if entry.probability is not None]
    if not weights:
        return [1 / len(entries)] * len(entries)
    if len(weights) < len(entries):
        raise SettingError("scenarios", "give each of them a probability, or none")
    if not any(weights):
        raise SettingError("scenarios", "their probabilities are all 0")
    return [weight / sum(weights) for weight in weights]


def _flows(problem: DesignProblem, entry: Entry) -> Matrix:
    if entry.flows is None:
        return problem.flows
    if entry.flows not in problem.network.matrices:
        raise SettingError("scenarios", f"there is no file or column of flows '{entry.flows}'")
    return _in_units_solved(problem, problem.network.matrices[entry.flows])


def _in_units_solved(problem: DesignProblem, flows: Matrix) -> Matrix:
    return flows / flow_unit(problem.network, problem.settings) * problem.settings.flow_scale


OPTION = Option(Keys, add)
