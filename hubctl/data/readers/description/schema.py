"""The keys of a description. None means that the user has not said, and so a guess may."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    model_serializer,
)

from hubctl.core.network import NODE_VALUES

COUNT_ROWS = "rows"  # as the `value` of flows: each row is one trip
LEADING_KEYS = ("folder", "encoding", "decimal")  # those that are printed above the tables
CLOSING_KEYS = ("distance_scale", "nodes_from", "busiest")
AXES = ("lat", "lon", "x", "y")
PART = re.compile(r"\{([^{}]*)\}")  # of a pattern under `split`
RANGE = re.compile(r"([A-Z]{0,3})(\d*):([A-Z]{0,3})(\d*)")


def _listed(value: Any) -> Any:
    values = value if isinstance(value, list | tuple) else [value]
    return [_as_word(one) for one in values]


def _as_word(value: Any) -> Any:
    """What YAML read as null, true or false, as the text of a cell."""
    if value is None:
        return ""
    return str(value) if isinstance(value, bool) else value


def _answer(value: Any) -> Any:
    return {"yes": True, "no": False}.get(value.lower(), value) if isinstance(value, str) else value


def _range(text: str) -> str:
    text = text.upper().replace("$", "")
    if not RANGE.fullmatch(text):
        raise ValueError("expected cells such as B3:G8, or B3:G to the last row")
    return text


def _pattern(text: str) -> str:
    if not any(PART.findall(text)) or "}{" in text:
        raise ValueError("expected a pattern such as '{origin}-{destination}', in quotes")
    return text


def _as_mapping(value: Any) -> Any:
    return value if isinstance(value, dict | Condition) else {"is": value}


Several = Annotated[tuple[str, ...], BeforeValidator(_listed)]
End = Annotated[Several, Field(min_length=1)]  # a column, or some that name a place together
BothEnds = Annotated[Several, Field(min_length=2, max_length=2)]  # the origin's, the destination's
LayoutValues = Annotated[tuple[Literal["hub_cost", "capacity"], ...], BeforeValidator(_listed)]
Decimal = Literal["point", "comma"]
Separator = Annotated[
    str,
    BeforeValidator(lambda word: {"tab": "\t", "space": " "}.get(str(word), word)),
    Field(min_length=1, max_length=1, pattern=r'[^"\r\n\x1e]'),
]


class Part(BaseModel):
    """A description, or a mapping within one."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True
    )

    def but(self, **keys: Any) -> Self:
        """A copy with other values for some keys, which are not checked."""
        return self.model_copy(update=keys)

    def given(self) -> dict[str, Any]:
        """The keys that differ from their defaults, with their values."""
        return self.model_dump(exclude_defaults=True)

    def mentions(self, key: str) -> bool:
        """Whether a key was written at all, even as null."""
        return key in self.model_fields_set


class Condition(Part):
    """The values of a column that `where` keeps, or else those that it leaves out."""

    kept: Several = Field((), alias="is")
    excluded: Several = Field((), alias="not")

    @model_serializer
    def _as_written(self) -> Any:
        return {"not": self.excluded} if self.excluded else self.kept

    @classmethod
    def keeping(cls, *values: str) -> "Condition":
        """The condition that a cell is one of these values."""
        return cls.model_validate({"is": values})


class Table(Part):
    """Where the cells of a table are."""

    column_keys: ClassVar[tuple[str, ...]] = ()

    file: Annotated[str, Field(min_length=1)]
    sheet: str | None = None
    range: Annotated[str, AfterValidator(_range)] | None = None
    encoding: str | None = None
    separator: Separator | None = None
    decimal: Decimal | None = None
    missing: Several | None = None

    def columns(self) -> Iterator[tuple[str, str]]:
        """Each key that names a column, with that column."""
        for key in self.column_keys:
            value = getattr(self, key)
            if isinstance(value, str):
                yield key, value
            elif isinstance(value, tuple):
                yield from ((key, name) for name in value)

    @property
    def names_columns(self) -> bool:
        """Whether any key names a column."""
        return any(self.columns())

    @property
    def address(self) -> dict[str, str]:
        """The keys that name its file and its sheet."""
        return self.model_dump(include={"file", "sheet"}, exclude_none=True)

    def shares_cells_with(self, other: "Table") -> bool:
        """Whether the two are in the same range of the same sheet."""
        return (self.file, self.sheet, self.range) == (other.file, other.sheet, other.range)


class RowTable(Table):
    """A table that may have a header, and a record in each row."""

    header: Annotated[StrictBool | int, BeforeValidator(_answer)] = True
    split: dict[str, Annotated[str, AfterValidator(_pattern)]] = {}
    where: dict[str, Annotated[Condition, BeforeValidator(_as_mapping)]] = {}

    def columns(self) -> Iterator[tuple[str, str]]:
        yield from super().columns()
        yield from (("split", column) for column in self.split)
        yield from (("where", column) for column in self.where)


class PairTable(RowTable):
    """A table of values for pairs: a list if it has an `origin`, and a matrix otherwise."""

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

    @property
    def is_matrix(self) -> bool:
        """Whether it has a key that only a matrix may have."""
        return self.rows is not None or self.names is not None


class Flows(PairTable):
    """A table of flows, which as a list may also tell of the places at its ends."""

    column_keys = ("origin", "destination", "value", "back", "name", *AXES)

    factor: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    unknown_nodes: Literal["skip", "refuse"] | None = None
    zones: Annotated[int, Field(ge=2, le=10**6)] | None = None
    name: BothEnds | None = None
    lat: BothEnds | None = None
    lon: BothEnds | None = None
    x: BothEnds | None = None
    y: BothEnds | None = None

    @property
    def has_points(self) -> bool:
        """Whether it gives coordinates."""
        return bool(self.lat or self.x)


class Amounts(PairTable):
    """A table of distances, times, revenue or costs, each for one unit of flow or one link."""

    column_keys = ("origin", "destination", "value", "back", "per", "directed", "two_way")

    per: str | None = None
    zeros: Literal["keep", "skip"] | None = None
    roads: bool | None = None
    directed: Annotated[StrictBool | str, BeforeValidator(_answer)] | None = None
    two_way: str | None = None
    first_through: int | None = None

    @property
    def is_directed(self) -> bool:
        """Whether a row may hold for one way only."""
        return bool(self.directed or self.two_way)

    @property
    def says_directions(self) -> bool:
        """Whether it is settled which rows hold for one way only."""
        return self.directed is not None or self.two_way is not None


class Nodes(RowTable):
    """A table with a row for each place."""

    column_keys = ("id", "name", *AXES, *NODE_VALUES)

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
    key: str | None = None  # a column of the first table of nodes
    apart: Annotated[StrictBool, BeforeValidator(_answer)] | None = None

    @property
    def has_points(self) -> bool:
        """Whether it gives coordinates."""
        return bool(self.lat or self.x)


class Layout(Part):
    """A researchers' text file, which is a whole network."""

    file: str
    first_matrix: Literal["flows", "distances"] | None = None
    node_values: LayoutValues = ()
    missing: Several | None = None


TABLE_KINDS: dict[str, type[Table]] = {
    "flows": Flows,
    "nodes": Nodes,
    "sites": Nodes,
    **dict.fromkeys(("distances", "times", "revenue", "link_cost", "direct_cost"), Amounts),
    **dict.fromkeys(("hub_cost", "capacity", "alpha"), Table),
}


NO_FLOWS = Flows(file="no flows")  # stands in where a model needs none


class Description(Part):
    """Where everything of a network is. `tables` go by their role, and further ones by number."""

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
        """A copy with some other tables. None takes one out."""
        joined = self.tables | tables
        return self.but(tables={name: table for name, table in joined.items() if table})

    @property
    def pair_tables(self) -> dict[str, Any]:
        """The tables of values for pairs, with the flows first."""
        names = sorted(self.tables, key=lambda name: name != "flows")
        ordered = {name: self.tables[name] for name in names}
        return {name: table for name, table in ordered.items() if isinstance(table, PairTable)}

    @property
    def flows(self) -> Flows:
        """The first table of flows."""
        return self.tables.get("flows", NO_FLOWS)

    def names_of(self, *roles: str) -> list[str]:
        """The names of the tables in some roles, in the order of those."""
        return [name for role in roles for name in self.tables if role_of(name) == role]


def table_name(role: str, number: int) -> str:
    """The name of one of several tables in a role, as `flows`, `flows 2` or `scenario 1`."""
    return role if number == 1 and role in TABLE_KINDS else f"{role} {number}"


def role_of(name: str) -> str:
    """A table's name without the number that tells it from others of its kind."""
    return name.partition(" ")[0]


def kind_of(name: str) -> type[Table]:
    """The keys that the table of this name may have."""
    role = role_of(name)
    return Flows if role == "scenario" else TABLE_KINDS.get(role, Amounts)
