"""From a case's settings to its data."""

from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from hubctl.core.arrays import Matrix
from hubctl.core.columns import ByColumns, find_title
from hubctl.core.errors import InputError, SettingError
from hubctl.core.network import HANDLING, Network
from hubctl.core.notes import warning
from hubctl.core.text import fold
from hubctl.data import catalogue
from hubctl.data.readers.reading import Forecast, Reading
from hubctl.models.common.node_choice import column_choices
from hubctl.models.common.node_columns import columns_read, marked_sites
from hubctl.models.common.places import named_places
from hubctl.models.common.settings import Settings
from hubctl.models.common.sites import second_reading
from hubctl.models.common.values import is_file, percentage
from hubctl.solving.ignored import ignored_data

Content = TypeVar("Content")
Files = tuple[tuple[str, str], ...]  # each setting that names a file, with that file
_PER_PAIR_TABLES = ("revenue", "link_cost", "direct_cost", "times", "air_times", "access_cost")


class Networks:
    """Loads each network, and each matrix file that a setting names, once."""

    def __init__(self, base: Path = Path(), given: Network | None = None) -> None:
        self.base = base
        self._given = given
        self._instances: dict[tuple, Network] = {}
        self._for_cases: dict[tuple, Network] = {}
        self._assigned: dict[str, list[int | str]] = {}  # by file
        self._read: dict[str, Any] = {}  # by the setting's value that names it

    def read_once(self, name: str, read: Callable[[], Content]) -> Content:
        """What another file holds. It is the same for all cases, even if the file changes."""
        if name not in self._read:
            self._read[name] = read()
        return self._read[name]

    def for_settings(self, settings: Settings) -> Network:
        """A case's network, without what the case does not use, which is so kept out of its key."""
        files = tuple(named_files(settings))
        reading = self._reading(settings, [name for _, name in files])
        choices = column_choices(settings)
        instance = self._instance(settings, reading)
        places = [*named_places(settings), *self._places_in_files(files, reading)]
        sites = marked_sites(settings, instance)
        wider = replace(
            reading,
            named_places=_lacking(instance, places),
            column_choices=choices + sites if instance.merged_from else (),
            site_choices=sites,
            forecasts=self._forecasts(settings),
        )
        instance = self._instance(settings, wider)
        unused = tuple(key for key in HANDLING if getattr(settings, key, None) != "instance")
        unused_diagonals = _unused_diagonals(settings)
        choices += columns_read(settings, instance)
        key = (instance, files, unused, unused_diagonals, choices)
        if key not in self._for_cases:
            network = _without_handling(instance, settings, unused)
            network = _without_diagonals(network, unused_diagonals)
            network = _with_columns_of(choices, network)
            network = _with_forecasts_by_name(network, wider.forecasts)
            if files:
                network = self._with_files(network, files, reading, unused_diagonals)
            self._for_cases[key] = _with_own_scenarios_only(network, wider.forecasts)
        return self._for_cases[key]

    def _instance(self, settings: Settings, reading: Reading) -> Network:
        key = (settings.instance, settings.distance_scale, repr(reading))
        if key not in self._instances:
            try:
                network = self._load(settings.instance, reading)
            except InputError as error:
                # The instance is read without forecasts first, so a fault is now theirs.
                setting = "scenarios" if reading.forecasts else "instance"
                raise SettingError(setting, str(error)) from None
            self._instances[key] = network.with_distances_scaled(settings.distance_scale)
        return self._instances[key]

    def _forecasts(self, settings: Settings) -> tuple[Forecast, ...]:
        """The other flows that the case's scenarios name."""
        scenarios = getattr(settings, "scenarios", ())
        entries = () if isinstance(scenarios, str) else scenarios
        forecasts = []
        for name in dict.fromkeys(entry.flows for entry in entries if entry.flows is not None):
            if name in _PER_PAIR_TABLES:
                raise SettingError("scenarios", f"'{name}' cannot serve as flows")
            path = (self.base / Path(name).expanduser()).resolve() if is_file(name) else None
            forecasts.append(Forecast(name, path))
        return tuple(forecasts)

    def _load(self, instance: str, reading: Reading) -> Network:
        if self._given:
            return catalogue.as_read(self._given, reading)
        return catalogue.load(instance, self.base, reading.afresh())

    def _places_in_files(self, files: Files, reading: Reading) -> list[int | str]:
        name = dict(files).get("assign")
        if name is None:
            return []
        if name not in self._assigned:
            from hubctl.data.readers.assignments import places_in_assignment_file  # needs pandas

            try:
                self._assigned[name] = places_in_assignment_file(self.base, name, reading.afresh())
            except InputError as error:
                raise SettingError("assign", str(error)) from None
        return self._assigned[name]

    def _reading(self, settings: Settings, files: list[str]) -> Reading:
        folder = (self.base / Path(settings.instance).expanduser()).resolve()
        paths = [(self.base / name).resolve() for name in files]
        return replace(
            reading_of(settings), spoken_for=tuple(path for path in paths if path.parent == folder)
        )

    def _with_files(
        self, network: Network, files: Files, reading: Reading, unused_diagonals: tuple[str, ...]
    ) -> Network:
        matrices = dict(network.matrices)
        for key, name in files:
            if key == "scenarios":  # these were read with the instance
                continue
            matrix = self._read_file(key, name, network, reading)
            if key in unused_diagonals:
                matrix = _with_finite_diagonal(matrix)
            first_reading = matrices.setdefault(name, matrix)
            if not np.array_equal(first_reading, matrix):
                matrices[second_reading(key, name)] = matrix
        paths = [self.base / Path(name).expanduser() for _, name in files]
        origin = network.origin.with_files(*paths)
        notes = (*network.notes, *reading.notes)
        return replace(network, matrices=matrices, notes=notes, origin=origin)

    def _read_file(self, key: str, name: str, network: Network, reading: Reading) -> Matrix:
        # These are imported late, as both need pandas.
        from hubctl.data.readers.assignments import read_assignment_file
        from hubctl.data.readers.matrix_files import read_matrix_file

        try:
            if key == "assign":
                return read_assignment_file(self.base, name, network, reading)
            table = key.removesuffix("_scenarios")
            return read_matrix_file(self.base, name, table, network, reading)
        except InputError as error:
            raise SettingError(key, str(error)) from None


def reading_of(settings: Settings) -> Reading:
    """The settings that say how the instance is read."""
    values = settings.model_dump(include={part.name for part in fields(Reading)})
    return Reading(**values, needs_flows=settings.needs_flows)


def _lacking(network: Network, places: list[int | str]) -> tuple[str, ...]:
    """Those of the places that the network may have left out or merged away."""
    if not places:
        return ()
    has_numbers_as_names = any(map(str.isdecimal, network.names))
    names = {
        fold(str(place))
        for place in places
        if isinstance(place, str) or place > network.size or has_numbers_as_names
    }
    return tuple(sorted(names - network.positions.keys()))


def _with_columns_of(choices: tuple[ByColumns, ...], network: Network) -> Network:
    """The network with only those columns of the nodes' table that the choices pick by."""
    if not network.columns:
        return network
    used = {find_title(title, network.columns) for choice in choices for title, _ in choice.wanted}
    if None in used:  # the case will be refused, with the nearest of all titles as a suggestion
        return network
    columns = {title: cells for title, cells in network.columns.items() if title in used}
    return replace(network, columns=columns, picks_by_columns=bool(columns))


def _with_forecasts_by_name(network: Network, forecasts: tuple[Forecast, ...]) -> Network:
    """The network with each forecast, read as one of its last scenarios, among its matrices."""
    if network.scenarios is None or not forecasts:
        return network
    names = (forecast.name for forecast in forecasts)
    added = dict(zip(names, network.scenarios[-len(forecasts) :], strict=True))
    return replace(network, matrices=network.matrices | added)


def _with_own_scenarios_only(network: Network, forecasts: tuple[Forecast, ...]) -> Network:
    if network.scenarios is None or not forecasts:
        return network
    own = network.scenarios[: -len(forecasts)]
    return replace(network, scenarios=own if len(own) else None)


def _without_handling(network: Network, settings: Settings, unused: tuple[str, ...]) -> Network:
    if all(getattr(network, key) is None for key in unused):
        return network
    ignored = ignored_data(network, settings)
    warnings = [warning(ignored[key]) for key in unused if key in ignored]
    return replace(network, **dict.fromkeys(unused), notes=(*network.notes, *warnings))  # type: ignore[arg-type]


def _unused_diagonals(settings: Settings) -> tuple[str, ...]:
    """The costs whose values from a node to itself the case does not use.

    Only a direct link joins a node to itself. Its cost may be a share of the link cost.
    """
    if not getattr(settings, "direct", False):
        return "link_cost", "direct_cost"
    is_share = percentage(getattr(settings, "direct_cost", None)) is not None
    return () if is_share else ("link_cost",)


def _without_diagonals(network: Network, unused: tuple[str, ...]) -> Network:
    own = network.matrices
    changed = {key: _with_finite_diagonal(own[key]) for key in unused if key in own}
    return replace(network, matrices=own | changed) if changed else network


def _with_finite_diagonal(matrix: Matrix) -> Matrix:
    return np.where(np.diag(np.isinf(matrix.diagonal())), 0.0, matrix)


def named_files(settings: Settings) -> Iterator[tuple[str, str]]:
    """Each of a model's own settings that names a file, with that file."""
    shared = Settings.model_fields
    for key, value in settings:
        if key not in shared:
            yield from ((key, name) for name in _leaves(value) if is_file(name))


def _leaves(value: Any) -> list[Any]:
    if isinstance(value, BaseModel):  # an entry of a list, of which only the flows may be a file
        return [getattr(value, "flows", None)]
    if type(value) is not tuple:
        return [value]
    return [leaf for item in value for leaf in _leaves(item)]
