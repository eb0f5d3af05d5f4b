"""The cases of a config, each with its place in the grid."""

from dataclasses import dataclass
from typing import NamedTuple

from hubctl.core.errors import InputError, SettingError
from hubctl.core.spelling import text
from hubctl.data.readers.formats.documents import fault
from hubctl.solving.cases import Case, make_case
from hubctl.solving.networks import Networks
from hubctl.solving.pricing.baseline import BASELINE, with_baseline
from hubctl.solving.pricing.given import GivenNetwork
from hubctl.solving.result import column_of
from hubctl.study.config.document import Config
from hubctl.study.config.grid import Point
from hubctl.study.store.columns import columns_of


@dataclass(frozen=True)
class Entry:
    """A case, and its place in a grid."""

    number: int
    case: Case
    columns: dict[str, str]  # its settings and level names, as in results.csv
    axes: dict[str, str]  # its step along each axis
    baseline: GivenNetwork | None = None

    @property
    def label(self) -> str:
        """What the case is called in the lines of progress."""
        return label_of(self.axes, self.case.settings.instance)


class Solved(NamedTuple):
    """A case of the grid, and the key of its file. That is another's if it had other limits."""

    entry: Entry
    key: str


class Plan(NamedTuple):
    """A config that is ready to run."""

    config: Config
    entries: list[Entry]


def all_entries(config: Config, networks: Networks) -> list[Entry]:
    """Every case of a config, checked against its data."""
    points = enumerate(config.points(), start=1)
    return [make_entry(number, point, config, networks) for number, point in points]


def make_entry(number: int, point: Point, config: Config, networks: Networks) -> Entry:
    """The case at a point of the grid. An error in its settings names the place in the config."""
    try:
        case = make_case(point.values, networks)
        case, baseline = with_baseline(case, config.presentation.get(BASELINE), config.base)
    except SettingError as error:
        raise located(error, point, config) from None
    columns = columns_of(point, case.settings)
    return Entry(number, case, columns, axes=axes_of(point), baseline=baseline)


def located(error: SettingError, point: Point, config: Config) -> InputError:
    """The error, with the place at which its setting was written."""
    return fault(point.places.get(error.key) or config.source, error)


def axes_of(point: Point) -> dict[str, str]:
    """The step of a point along each axis, by the axis's column."""
    return {column_of(axis): text(step) for axis, step in point.steps.items()}


def label_of(axes: dict[str, str], instance: str) -> str:
    """What a case is called in the list of a run's cases."""
    return " ".join(f"{axis}={step}" for axis, step in axes.items()) or instance
