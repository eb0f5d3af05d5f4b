"""The settings that all models share."""

from typing import Annotated, ClassVar, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from hubctl.models.common.values import Amount, Cost, Count, Fraction, Nodes, Positive, Whole

Column = Annotated[str, Field(coerce_numbers_to_str=True)]  # a year may head one
NodeValues = Annotated[
    tuple[Literal["hub_cost", "capacity"], ...],
    BeforeValidator(lambda value: value.split(",") if isinstance(value, str) else value),
]


class Settings(BaseModel):
    """docs/settings.md explains each key. None means the instance's own value."""

    model_config = ConfigDict(extra="forbid", frozen=True)
    # Once set, these make it another problem than that of a published table which omits them.
    departures: ClassVar = frozenset({"distance_scale", "busiest"})

    model: str = "profit"
    instance: str
    method: str = "auto"
    solver: Literal["highs", "cbc", "scip", "gurobi", "cplex"] = "highs"
    time_limit: Positive | None = None
    memory_limit: Positive | None = None
    gap: Fraction = 1e-6
    threads: Count = 1
    seed: Whole = 0

    normalize: bool = False
    alpha: Amount | None = None
    collection: Amount | None = None
    distribution: Amount | None = None
    hub_cost: Cost | None = None
    hub_cost_scale: Amount = 1.0
    candidates: Nodes | None = None
    open_hubs: Nodes = ()
    closed_hubs: Nodes = ()

    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    first_matrix: Literal["flows", "distances"] | None = None
    flow_column: Column | None = None
    distance_column: Column | None = None
    distance_scale: Positive = 1.0
    origin_column: Column | None = None
    destination_column: Column | None = None
    back_column: Column | None = None
    node_values: NodeValues | None = None
    busiest: Annotated[Count, Field(ge=2)] | None = None
