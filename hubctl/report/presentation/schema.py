"""The keys of a config's `table`, `figures` and `published`."""

import re
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, model_validator

from hubctl.core.errors import suggest

PUBLISHED = Path(__file__).parents[1] / "published"  # the folder of the published tables
NOT_IN_A_LABEL = re.compile(r"[^A-Za-z0-9:._-]+")
ANY_VALUE = "any"  # in `relative_to`: the baseline may have any value of the key


def as_list(value: Any) -> Any:
    """A list as it is, and any other value as a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def _check_number_format(spec: str) -> str:
    try:
        format(1.0, spec)
    except ValueError:
        raise ValueError("expected a number format such as ,.0f or .2f") from None
    return spec


def _check_published_table(name: str) -> str:
    names = [f"{path.parent.name}/{path.stem}" for path in PUBLISHED.glob("*/*.csv")]
    if name not in names:
        raise ValueError(f"expected the name of a published table{suggest(name, names)}")
    return name


def check_label(label: str) -> str:
    """Raise ValueError unless LaTeX takes this as a label."""
    if not label or NOT_IN_A_LABEL.search(label):
        raise ValueError("expected a label of letters, digits and :._-, such as tab:results")
    return label


class Aggregate(StrEnum):
    """What a cell shows of several cases."""

    MEAN = "mean"
    BEST = "best"
    WORST = "worst"
    DEVIATION = "deviation"
    SOLVED = "solved"  # how many are proven
    AT_BEST = "at_best"  # how many have the best objective of any method


COUNTS = (Aggregate.SOLVED, Aggregate.AT_BEST)

Names = Annotated[tuple[str, ...], BeforeValidator(as_list)]
NumberFormat = Annotated[str, AfterValidator(_check_number_format)]


class _Part(BaseModel):
    """A part of a presentation. It refuses keys that it does not know."""

    model_config = ConfigDict(extra="forbid", frozen=True)


class Key(_Part):
    """A column of results.csv that tells rows or sections apart."""

    by: str
    header: str | None = None
    label: str = "{}"
    format: NumberFormat | None = None


class Column(_Part):
    """A column of values, or a group of columns; `each` repeats it for every value of a key."""

    header: str | None = None
    each: str | None = None
    where: dict[str, Any] = {}
    columns: tuple["Column", ...] = ()
    value: Names = ()
    format: NumberFormat | None = None
    pattern: str | None = None
    aggregate: Aggregate = Aggregate.MEAN
    relative_to: dict[str, Any] | None = None

    @model_validator(mode="before")
    @classmethod
    def _count_needs_no_value(cls, keys: Any) -> Any:
        if keys.get("aggregate") not in COUNTS or keys.get("columns"):
            return keys
        return {"value": "status"} | keys

    @model_validator(mode="after")
    def _is_leaf_or_group(self) -> "Column":
        if bool(self.value) == bool(self.columns):
            raise ValueError("a column needs either `value` or `columns`")
        return self

    @property
    def name(self) -> str:
        """Its header, or else words for what it shows."""
        if self.header is not None:
            return self.header
        if self.aggregate in COUNTS:
            return self.aggregate.replace("_", " ")
        if self.aggregate in (Aggregate.WORST, Aggregate.DEVIATION):
            return " ".join([self.aggregate, *self.value])
        return " ".join(self.value)

    def walk(self) -> Iterator["Column"]:
        """This column and all that are inside it."""
        yield self
        for column in self.columns:
            yield from column.walk()


class Layout(_Part):
    """How the cases of a run are arranged into the sections, rows and columns of a table."""

    sections: Key | None = None
    rows: tuple[Key, ...] = ()
    columns: tuple[Column, ...]
    where: dict[str, Any] = {}
    label: Annotated[str, AfterValidator(check_label)] | None = None  # for LaTeX's \ref
    labels: dict[str, dict[str, str]] = {}
    average: bool = False
    hubs: Literal["names", "numbers"] | None = None  # by default, numbers beside a published table
    note: str = ""

    def all_columns(self) -> Iterator[Column]:
        """Every column and group of columns, at any depth."""
        for column in self.columns:
            yield from column.walk()

    def arranging_keys(self) -> list[str]:
        """The keys that decide in which cell a case falls, or whether it is shown at all."""
        keys = [self.sections.by] if self.sections else []
        keys += [key.by for key in self.rows]
        for column in self.all_columns():
            keys.extend(column.where)
            if column.each:
                keys.append(column.each)
        keys.extend(self.where)
        return keys


class Published(_Part):
    """The published table that a run is set against, and what counts as agreement."""

    table: Annotated[str, AfterValidator(_check_published_table)]
    judge: str = "objective"  # the measure that decides the verdict
    tolerance: float = 1.0
    different_instance: bool = False
    mean_over: Names = ()  # the axes over which the published values are means
    note: str = ""

    @property
    def audits_hubs(self) -> bool:
        """Whether it is worth solving each case again with its hubs fixed to the published ones."""
        return self.judge == "objective" and not (self.different_instance or self.mean_over)

    def agree(self, one: float, other: float) -> bool:
        """Whether two values of the judged measure are equal within the tolerance."""
        return abs(one - other) <= self.tolerance


class Curve(_Part):
    """A figure of one or more measures against a swept setting."""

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
    """All that a config says about how its results are shown."""

    title: str = ""
    table: Layout | None = None
    published: Published | None = None
    figures: tuple[Curve, ...] = ()
