"""The keys of a description. None means that the user has not said, and so a guess may."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StrictBool

COUNT_ROWS = "rows"  # as the `value` of flows: each row is one trip
RANGE = re.compile(r"([A-Z]{0,3})(\d*):([A-Z]{0,3})(\d*)")


def _listed(value: Any) -> Any:
    values = value if isinstance(value, list | tuple) else [value]
    return ["" if one is None else str(one) if isinstance(one, bool) else one for one in values]


def _answer(value: Any) -> Any:
    return {"yes": True, "no": False}.get(value.lower(), value) if isinstance(value, str) else value


def _range(text: str) -> str:
    if not RANGE.fullmatch(text := text.upper().replace("$", "")):
        raise ValueError("expected cells such as B3:G8, or B3:G to the last row")
    return text


Several = Annotated[tuple[str, ...], BeforeValidator(_listed)]
End = Annotated[Several, Field(min_length=1)]  # a column, or some that name a place together
BothEnds = Annotated[Several, Field(min_length=2, max_length=2)]  # the origin's, the destination's
Decimal = Literal["point", "comma"]
Separator = Annotated[
    str,
    BeforeValidator(lambda word: {"tab": "\t", "space": " "}.get(str(word), word)),
    Field(min_length=1, max_length=1, pattern=r'[^"\r\n]'),
]


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    def but(self, **keys: Any) -> Self:
        return self.model_copy(update=keys)

    def given(self) -> dict[str, Any]:
        return self.model_dump(exclude_defaults=True)


class Table(Part):
    """Where its cells are."""

    column_keys: ClassVar[tuple[str, ...]] = ()

    file: Annotated[str, Field(min_length=1)]
    sheet: str | None = None
    range: Annotated[str, AfterValidator(_range)] | None = None
    encoding: str | None = None
    separator: Separator | None = None
    decimal: Decimal | None = None

    def columns(self) -> Iterator[tuple[str, str]]:
        """Each key that names a column, with that column."""
        for key in self.column_keys:
            if not isinstance(value := getattr(self, key), bool | None):
                yield from ((key, name) for name in ([value] if type(value) is str else value))


class RowTable(Table):
    header: Annotated[StrictBool | int, BeforeValidator(_answer)] = True
    where: dict[str, Several] = {}

    def columns(self) -> Iterator[tuple[str, str]]:
        yield from super().columns()
        yield from (("where", column) for column in self.where)


class PairTable(RowTable):
    """A list if it has an `origin`, and a matrix otherwise."""

    origin: End | None = None
    destination: End | None = None
    value: str | None = None
    back: str | None = None
    repeats: Literal["sum", "mean", "median", "least"] | None = None
    blank_ends: Literal["skip", "above", "refuse"] | None = None
    rows: Literal["origins", "destinations"] | None = None
    names: bool | None = None
    skip: Several | None = None
    key: str | None = None  # a column of the nodes


class Flows(PairTable):
    column_keys = ("origin", "destination", "value", "back", "name", "lat", "lon", "x", "y")

    unknown_nodes: Literal["skip", "refuse"] | None = None
    zones: Annotated[int, Field(ge=2, le=10**6)] | None = None
    name: BothEnds | None = None
    lat: BothEnds | None = None
    lon: BothEnds | None = None
    x: BothEnds | None = None
    y: BothEnds | None = None


class Amounts(PairTable):
    """For one unit of flow, or one link: distances, times, revenue or costs."""

    column_keys = ("origin", "destination", "value", "back", "per", "directed", "two_way")

    per: str | None = None
    zeros: Literal["keep", "skip"] | None = None
    roads: bool | None = None
    directed: Annotated[StrictBool | str, BeforeValidator(_answer)] | None = None
    two_way: str | None = None
    first_through: int | None = None


class Nodes(RowTable):
    value_keys: ClassVar = (
        *("lat", "lon", "x", "y"),
        *("hub_cost", "capacity", "candidate", "handling_cost", "handling_time"),
    )
    column_keys = ("id", "name", *value_keys)

    id: End | None = None
    name: str | None = None
    lat: str | None = None
    lon: str | None = None
    x: str | None = None
    y: str | None = None
    hub_cost: str | None = None
    capacity: str | None = None
    candidate: str | None = None
    handling_cost: str | None = None
    handling_time: str | None = None
    repeats: Literal["first", "last", "central"] | None = None


class Layout(Part):
    """A researchers' text file, which is a whole network."""

    file: str
    first_matrix: Literal["flows", "distances"] | None = None
    node_values: Annotated[
        tuple[Literal["hub_cost", "capacity"], ...], BeforeValidator(_listed)
    ] = ()


TABLE_KINDS: dict[str, type[Table]] = {
    "flows": Flows,
    "nodes": Nodes,
    **dict.fromkeys(("distances", "times", "revenue", "link_cost", "direct_cost"), Amounts),
    **dict.fromkeys(("hub_cost", "capacity", "alpha"), Table),
}


class Description(Part):
    """`tables` has the keys of TABLE_KINDS, and `scenario 1` and so on."""

    folder: str | None = None
    encoding: str | None = None
    decimal: Decimal | None = None
    layout: Layout | None = None
    tables: dict[str, Any] = {}
    distances_from: Literal["coordinates", "times"] | None = None
    distance_scale: Annotated[float, Field(gt=0, allow_inf_nan=False)] = 1.0
    nodes_from: Literal["flows", "nodes", "distances"] | None = None
    busiest: Annotated[int, Field(ge=2)] | None = None

    def with_tables(self, tables: dict[str, Table | None]) -> Self:
        """None takes one out."""
        return self.but(
            tables={key: table for key, table in (self.tables | tables).items() if table}
        )

    @property
    def pair_tables(self) -> dict[str, Any]:
        """The flows come first."""
        names = sorted(self.tables, key=lambda name: name != "flows")
        return {
            name: self.tables[name] for name in names if isinstance(self.tables[name], PairTable)
        }


def is_scenario(name: str) -> bool:
    return name.startswith("scenario ")


def kind_of(name: str) -> type[Table]:
    return Flows if is_scenario(name) else TABLE_KINDS.get(name, Amounts)


def quantity(name: str) -> str:
    """What a table holds, for messages."""
    return "flow" if is_scenario(name) else name.removesuffix("s").replace("_", " ")


def same_cells(one: Table, other: Table) -> bool:
    return (one.file, one.sheet, one.range) == (other.file, other.sheet, other.range)
