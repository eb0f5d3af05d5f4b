"""The settings that all models share."""

from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from hubctl.core.network import Network
from hubctl.models.common.traits import Choice, Departure, Limit, with_trait
from hubctl.models.common.units import Units, Words, check_quantities
from hubctl.models.common.values import (
    Amount,
    Cost,
    Count,
    Fraction,
    NetworkSource,
    Nodes,
    Positive,
    Whole,
)

Column = Annotated[str, Field(coerce_numbers_to_str=True)]  # a year may head one
NodeValues = Annotated[
    tuple[Literal["hub_cost", "capacity"], ...],
    BeforeValidator(lambda value: value.split(",") if isinstance(value, str) else value),
]


def _candidates_by_name(network: Network, problem: Any) -> tuple[int | str, ...]:
    """With the hubs that must open, which would otherwise close once nothing calls for them."""
    given, names = problem.settings.candidates, np.array(network.names)
    if given == ("all",):
        return given
    own = names if network.candidate is None else names[network.candidate]
    return (*(given or own.tolist()), *names[problem.sites.required].tolist())


def _closed_hubs_by_name(network: Network, problem: Any) -> tuple[int | str, ...]:
    if problem.settings.closed_hubs != ("others",):
        return problem.settings.closed_hubs
    return tuple(np.array(network.names)[~problem.sites.allowed].tolist())


class Settings(BaseModel):
    """docs/settings.md explains each key. None means the instance's own value."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)  # see `find_model`
    needs_flows: ClassVar[bool] = True  # or the instance may have places alone

    model: str = "profit"
    instance: str
    method: str = "auto"
    solver: Literal["highs", "cbc", "scip", "gurobi", "cplex"] = "highs"
    time_limit: Positive | None = None
    memory_limit: Positive | None = None
    gap: Fraction = 1e-6
    threads: Count = 1
    seed: Whole = 0
    start: NetworkSource | None = None
    files_digest: str | None = None  # of an own method, start or rows; a case fills it in

    # These are only shown. No dump has them, so they are in no case's key and in no case file.
    title: Words = Field("", exclude=True)
    units: Annotated[Units, BeforeValidator(check_quantities)] = Field(Units(), exclude=True)

    normalize: bool = False
    alpha: Amount | None = None
    collection: Amount | None = None
    distribution: Amount | None = None
    hub_cost: Cost | None = None
    hub_cost_scale: Amount = 1.0
    candidates: Annotated[
        Nodes | None, Limit(off=("all",), is_last_resort=True, spelled_out=_candidates_by_name)
    ] = None
    open_hubs: Annotated[Nodes, Limit(off=()), Choice("hubs")] = ()
    closed_hubs: Annotated[
        Nodes, Limit(off=(), spelled_out=_closed_hubs_by_name), Choice("hubs")
    ] = ()
    rows: Annotated[str | None, Departure()] = None  # file.py:function

    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    first_matrix: Literal["flows", "distances"] | None = None
    flow_column: Column | None = None
    distance_column: Column | None = None
    distance_scale: Annotated[Positive, Departure()] = 1.0
    origin_column: Column | None = None
    destination_column: Column | None = None
    back_column: Column | None = None
    node_values: NodeValues | None = None
    busiest: Annotated[Annotated[Count, Field(ge=2)] | None, Departure()] = None

    @classmethod
    def departures(cls) -> set[str]:
        """The keys that make a case another problem than a published one that omits them."""
        return set(with_trait(cls, Departure))
