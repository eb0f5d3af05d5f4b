"""What a config says about its table, its figures and the published values it is set against."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, model_validator

from hubctl.core.errors import SettingError, suggest
from hubctl.data.readers.formats.documents import fault, place_of
from hubctl.solving.schema import Schema, validate
from hubctl.study.store.columns import is_among, possible_columns

PUBLISHED = Path(__file__).parents[1] / "published"


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _number_format(spec: str) -> str:
    try:
        format(1.0, spec)
    except ValueError:
        raise ValueError("expected a number format such as ,.0f or .2f") from None
    return spec


def _published_table(name: str) -> str:
    names = [f"{path.parent.name}/{path.stem}" for path in PUBLISHED.glob("*/*.csv")]
    if name not in names:
        raise ValueError(f"expected the name of a published table{suggest(name, names)}")
    return name


Names = Annotated[tuple[str, ...], BeforeValidator(_listed)]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Key(_Part):
    """A column of results.csv that tells rows or sections apart."""

    by: str
    header: str | None = None
    label: str = "{}"
    format: Annotated[str, AfterValidator(_number_format)] | None = None


class Column(_Part):
    """A column of values, or a group of columns; `each` repeats it for every value of a key."""

    header: str | None = None
    each: str | None = None
    where: dict[str, Any] = {}
    columns: tuple["Column", ...] = ()
    value: Names = ()
    format: Annotated[str, AfterValidator(_number_format)] | None = None
    pattern: str | None = None
    aggregate: Literal["mean", "best"] = "mean"
    relative_to: dict[str, Any] | None = None

    @model_validator(mode="after")
    def _is_leaf_or_group(self) -> "Column":
        if bool(self.value) == bool(self.columns):
            raise ValueError("a column needs either `value` or `columns`")
        return self

    def walk(self) -> Iterator["Column"]:
        yield self
        for column in self.columns:
            yield from column.walk()


class Layout(_Part):
    sections: Key | None = None
    rows: tuple[Key, ...] = ()
    columns: tuple[Column, ...]
    where: dict[str, Any] = {}
    labels: dict[str, dict[str, str]] = {}
    average: bool = False
    note: str = ""


class Published(_Part):
    table: Annotated[str, AfterValidator(_published_table)]
    judge: str = "objective"
    tolerance: float = 1.0
    different_instance: bool = False
    mean_over: Names = ()  # the axes over which the published values are means
    note: str = ""

    @property
    def audits_hubs(self) -> bool:
        """Whether the published hubs' own best value says anything."""
        return self.judge == "objective" and not (self.different_instance or self.mean_over)


class Curve(_Part):
    """A measure against a swept setting."""

    name: str
    x: str
    y: Names = ("objective",)
    lines: Names = ()
    panels: Names = ()
    where: dict[str, Any] = {}
    labels: dict[str, str] = {}
    decrease: bool = False  # in percent of each line's first point
    log_x: bool = False


class Presentation(_Part):
    title: str = ""
    table: Layout | None = None
    published: Published | None = None
    figures: tuple[Curve, ...] = ()


def read_presentation(document: Mapping[str, Any], source: str) -> Presentation:
    """Parts are checked innermost first, so that an error names its own line."""

    def part(schema: type[Schema], value: Any, short: str = "", **inner: Any) -> Schema:
        if short and isinstance(value, str):
            value = {short: value}
        place = place_of(value) or source
        if not isinstance(value, dict):
            raise fault(place, f"{schema.__name__.lower()}: expected keys, found {value!r}")
        read = {key: reader(value[key]) for key, reader in inner.items() if key in value}
        try:
            return validate(schema, value | read)
        except SettingError as error:
            raise fault(place_of(value, error.key) or place, str(error).lstrip(": ")) from None

    def columns(values: Any) -> list[Column]:
        return [part(Column, value, "value", columns=columns) for value in _listed(values)]

    def layout(value: Any) -> Layout:
        return part(
            Layout,
            value,
            sections=lambda key: part(Key, key, "by"),
            rows=lambda keys: [part(Key, key, "by") for key in _listed(keys)],
            columns=columns,
        )

    return part(
        Presentation,
        {key: document[key] for key in Presentation.model_fields if document.get(key) is not None},
        table=layout,
        published=lambda value: part(Published, value, "table"),
        figures=lambda values: [part(Curve, value) for value in _listed(values)],
    )


def arranging_keys(layout: Layout) -> list[str]:
    keys = [key.by for key in (layout.sections, *layout.rows) if key]
    for column in (inner for outer in layout.columns for inner in outer.walk()):
        keys += [*column.where, *filter(None, [column.each])]
    return [*keys, *layout.where]


def check_columns(
    presentation: Presentation, known: set[str], retired: set[str], source: str
) -> None:
    """Refuse a name that no result can have, before anything is solved.

    `known` are the columns of the config's settings and axes, and `retired` those that it had on
    its own networks.
    """
    keys = [curve.x for curve in presentation.figures]
    keys += arranging_keys(presentation.table) if presentation.table else []
    for key in keys:
        if key not in known:
            raise fault(source, f"table: '{key}' is not a setting or an axis{suggest(key, known)}")
    possible = known | retired | possible_columns()
    for part, name in _shown_columns(presentation):
        if not is_among(name, possible):
            raise fault(source, f"{part}: results have no column '{name}'{suggest(name, possible)}")


def _shown_columns(presentation: Presentation) -> Iterator[tuple[str, str]]:
    """Each with the part of the config that names it."""
    for outer in presentation.table.columns if presentation.table else ():
        for column in outer.walk():
            yield from (("table", name) for name in (*column.value, *(column.relative_to or ())))
    for curve in presentation.figures:
        names = (*curve.y, *curve.lines, *curve.panels, *curve.where)
        yield from (("figures", name) for name in names)
    if presentation.published:
        yield "published", presentation.published.judge
