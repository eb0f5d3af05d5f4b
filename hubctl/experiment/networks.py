"""From a case's settings to its data."""

from collections.abc import Iterator
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from hubctl.errors import InputError, SettingError
from hubctl.experiment.ignored import ignored_data
from hubctl.models.common.settings import Settings
from hubctl.models.common.values import is_file
from hubctl.network import catalogue
from hubctl.network.merging import merged
from hubctl.network.network import HANDLING, Network
from hubctl.network.reading import WARNING, Reading


class Networks:
    """Loads each network, and each matrix file that a setting names, once."""

    def __init__(self, base: Path = Path(), given: Network | None = None) -> None:
        self._base = base
        self._given = given
        self._loaded: dict[tuple, Network] = {}

    def for_settings(self, settings: Settings) -> Network:
        files = tuple(_files(settings))
        reading = self._reading(settings, [name for _, name in files])
        source = settings.instance, settings.distance_scale, repr(reading)
        if source not in self._loaded:
            try:
                if self._given:
                    network = merged(self._given, settings.busiest)
                else:
                    network = catalogue.load(source[0], self._base, reading.afresh())
            except InputError as error:
                raise SettingError("instance", str(error)) from None
            self._loaded[source] = network.with_distances_scaled(settings.distance_scale)
        # Left out of the network, and so of the case's key, unless the case uses them
        unused = tuple(key for key in HANDLING if getattr(settings, key, None) != "instance")
        if (source, files, unused) not in self._loaded:
            network = self._loaded[source]
            if any(getattr(network, key) is not None for key in unused):
                ignored = ignored_data(network, settings)
                notes = [
                    *network.notes,
                    *(WARNING + ignored[key] for key in unused if key in ignored),
                ]
                network = replace(network, **dict.fromkeys(unused), notes=(*notes,))  # type: ignore[arg-type]
            network = self._with_files(network, files, reading) if files else network
            self._loaded[source, files, unused] = network
        return self._loaded[source, files, unused]

    def _reading(self, settings: Settings, files: list[str]) -> Reading:
        folder = (self._base / Path(settings.instance).expanduser()).resolve()
        paths = [(self._base / name).resolve() for name in files]
        return replace(
            reading_of(settings), spoken_for=tuple(path for path in paths if path.parent == folder)
        )

    def _with_files(
        self, network: Network, files: tuple[tuple[str, str], ...], reading: Reading
    ) -> Network:
        from hubctl.network.assignments import read_assignment_file  # late, as both need pandas
        from hubctl.network.instances import read_matrix_file

        matrices = dict(network.matrices)
        for key, name in files:
            what = key.removesuffix("_scenarios").replace("_", " ")
            try:
                if key == "assign":
                    matrices[name] = read_assignment_file(self._base, name, network, reading)
                else:
                    matrices[name] = read_matrix_file(self._base, name, what, network, reading)
            except InputError as error:
                raise SettingError(key, str(error)) from None
        return replace(network, matrices=matrices, notes=(*network.notes, *reading.notes))


def reading_of(settings: Settings) -> Reading:
    return Reading(**settings.model_dump(include={part.name for part in fields(Reading)}))


def _files(settings: Settings) -> Iterator[tuple[str, str]]:
    for key, value in settings:
        if key not in Settings.model_fields:
            yield from ((key, name) for name in _leaves(value) if is_file(name))


def _leaves(value: Any) -> list[Any]:
    return [leaf for item in value for leaf in _leaves(item)] if type(value) is tuple else [value]
