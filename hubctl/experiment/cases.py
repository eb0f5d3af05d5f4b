"""Cases: checked settings together with their data, under a key made from both."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hubctl.errors import InputError, SettingError
from hubctl.experiment.columns import columns_of, shadowed_settings
from hubctl.experiment.config import PRESENTATION, STRUCTURE, Config
from hubctl.experiment.grid import Point, text
from hubctl.experiment.ignored import ignored_data
from hubctl.experiment.networks import Networks
from hubctl.experiment.result import column_of
from hubctl.experiment.schema import check_settings
from hubctl.models import find_model
from hubctl.models.common.base import Model
from hubctl.models.common.settings import Settings
from hubctl.network.formats.documents import fault
from hubctl.network.network import Network
from hubctl.network.reading import WARNING

LIMITS = ("time_limit", "memory_limit", "threads")  # they decide if a proof is found, not what
# Values that come from first solving another model, with the same hubs open and closed
_DERIVED = {"beta": ("center", "po1"), "capacity": ("pom1",)}


@dataclass(frozen=True)
class Case:
    """All that a worker needs, wherever it runs."""

    settings: Settings
    network: Network
    ranks: int = 1  # how many hub sets are wanted, of a method that can rank them

    @property
    def model(self) -> Model:
        return find_model(self.settings.model)

    @cached_property
    def key(self) -> str:
        return make_key(self.settings, self.network.digest, self.model.version)

    @cached_property
    def question(self) -> str:
        """What it shares with the cases that differ from it only in their limits."""
        return make_key(self.settings, self.network.digest, self.model.version, without=LIMITS)

    @property
    def notes(self) -> list[str]:
        """Those of the reading, and a warning for each kind of data that it ignores."""
        ignored = ignored_data(self.network, self.settings).values()
        return [*self.network.notes, *(WARNING + warning for warning in ignored)]

    def but(self, **settings: Any) -> "Case":
        """The values are taken as they are, unchecked."""
        return Case(self.settings.model_copy(update=settings), self.network)

    def require_one_yardstick(self, asker: str) -> None:
        """Raise InputError if its objective means something else for each choice of hubs."""
        for key, words in _DERIVED.items():
            if (word := getattr(self.settings, key, None)) in words:
                raise InputError(f"{asker} needs a number for {key}; '{word}' moves with the hubs")
        if self.model.objective == "regret":
            raise InputError(f"{asker} cannot take a regret, whose yardstick moves with the hubs")

    def pose(self) -> Any:
        return self.model.pose(self.network, self.settings)


@dataclass(frozen=True)
class Entry:
    """A case's place in a grid."""

    number: int
    case: Case
    columns: dict[str, str]  # its settings and level names, as in results.csv
    axes: dict[str, str]  # its place in the grid
    shadowed: set[str]  # settings whose columns hold the config's own names

    @property
    def label(self) -> str:
        return label_of(self.axes, self.case.settings.instance)


def make_key(settings: Settings, digest: str, version: int, without: tuple[str, ...] = ()) -> str:
    # Defaults are left out, so that a new setting does not change the keys of stored cases.
    values = settings.model_dump(mode="json", exclude_defaults=True, exclude=set(without))
    content = json.dumps([values, digest, version], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()[:16]


def make_case(values: dict[str, Any], networks: Networks) -> Case:
    """Raises SettingError for anything that would stop the case from being solved."""
    settings = check_settings(values, PRESENTATION + STRUCTURE)
    case = Case(settings, networks.for_settings(settings))
    case.pose()
    return case


def plan(config: Config, networks: Networks) -> list[Entry]:
    points = enumerate(config.points(), start=1)
    return [make_entry(number, point, config, networks) for number, point in points]


def make_entry(number: int, point: Point, config: Config, networks: Networks) -> Entry:
    try:
        case = make_case(point.values, networks)
    except SettingError as error:
        raise located(error, point, config) from None
    columns = columns_of(point, case.settings)
    return Entry(number, case, columns, axes_of(point), shadowed_settings(point, case.settings))


def located(error: SettingError, point: Point, config: Config) -> InputError:
    """The error, with the place at which its setting was written."""
    return fault(point.places.get(error.key) or config.source, error)


def axes_of(point: Point) -> dict[str, str]:
    return {column_of(axis): text(step) for axis, step in point.steps.items()}


def label_of(axes: dict[str, str], instance: str) -> str:
    """What a case is called in the list of a run's cases."""
    return " ".join(f"{axis}={step}" for axis, step in axes.items()) or instance
