"""Words such as alpha=0.2, which change a config for one run. docs/configs.md lists the effects."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from hubctl.core.errors import InputError, nearest, suggest
from hubctl.core.spelling import text
from hubctl.data.readers.formats.documents import fault, parse
from hubctl.models.common.values import with_paths_replaced
from hubctl.solving.pricing.baseline import BASELINE
from hubctl.solving.schema import DEFAULT_MODEL, PRESENTATION, takes_list
from hubctl.study.config.axes import Axes, Level, keys_of, make_level
from hubctl.study.config.document import Config, relative_path


def parse_overrides(words: Sequence[str]) -> dict[str, Any]:
    """The values of `key=value` words, by their keys."""
    overrides = {}
    for word in words:
        key, equals_sign, value = word.partition("=")
        if not equals_sign or not key:
            raise InputError(f"expected key=value, found '{word}'")
        if key in overrides:
            raise InputError(f"{key} is given twice; for several values write {key}=a,b")
        if key in ("title", "instance") and not value.startswith("["):
            overrides[key] = value
        elif _is_bare_list(value):
            overrides[key] = parse(f"[{value}]", word, lines=False)
        else:
            overrides[key] = parse(value, word, lines=False)
    return overrides


def apply_overrides(config: Config, overrides: Mapping[str, Any]) -> None:
    """Change a config by each override. The model goes first, as it says which keys take lists."""
    if "model" in overrides:
        override(config, "model", overrides["model"])
    for key, value in overrides.items():
        if key != "model":
            override(config, key, value)


def override(config: Config, key: str, value: Any) -> None:
    """Narrow the axis of that name; or fix the setting, or sweep it if given several values."""
    if key == BASELINE and not _is_own_name(config, key):
        config.presentation[key] = _from_base(config.base, key, value)
        return
    if key in PRESENTATION and key != BASELINE:
        config.presentation[key] = value
        return
    place = f"override {key}={text(value)}"
    wanted = values_of(config, key, value)
    if config.has_axis(key):
        _narrow_axis(config, key, wanted, place)
        return

    if key in keys_of(*config.grids):
        # Levels set this key. Keep those that have a wanted value, or else change them all.
        matching = _grids_with_values(config.grids, key, wanted)
        if matching:
            config.grids = matching
            return
        config.grids = [_without_key(axes, key) for axes in config.grids]

    if len(wanted) == 1:
        config.fixed.values[key] = wanted[0]
        config.fixed.places[key] = place
    else:
        config.fixed.values.pop(key, None)
        for axes in config.grids:
            axes[key] = [make_level(key, None, item, place) for item in wanted]


def values_of(config: Config, key: str, given: Any) -> list[Any]:
    """The one or more values that an override gives its key."""
    if isinstance(given, tuple):
        given = list(given)
    if key == "instance" and isinstance(given, str) and not Path(given).exists():
        values = given.split(",")
    elif _is_sweep(config, key, given):
        values = given
    else:
        values = [given]
    return [_from_base(config.base, key, value) for value in values]


def _is_bare_list(value: str) -> bool:
    """Whether the text is a list without its brackets. 0,5 is not, since it may mean a half."""
    return "," in value and not value.startswith(("[", "{", "'", '"', "0,"))


def _is_sweep(config: Config, key: str, given: Any) -> bool:
    if not isinstance(given, list) or not given:
        return False
    return _is_own_name(config, key) or not takes_list(_first_model(config), key, given)


def _is_own_name(config: Config, key: str) -> bool:
    """Whether the key fills in `instance`, or names an axis whose levels set other keys."""
    if key in config.labels():
        return True
    return config.has_axis(key) and all(key not in level.values for level in config.levels())


def _first_model(config: Config) -> Any:
    for level in config.levels():
        if "model" in level.values:
            return level.values["model"]
    return DEFAULT_MODEL


def _from_base(base: Path, key: str, value: Any) -> Any:
    """The value with its paths, which are typed from the working folder, relative to `base`."""

    def moved(name: str) -> str:
        path = Path(name)
        return relative_path(path, base) if path.exists() and not path.is_absolute() else name

    if key == "instance" and isinstance(value, str):
        return moved(value)
    return with_paths_replaced(key, value, moved)


def _narrow_axis(config: Config, axis: str, wanted: list[Any], place: str) -> None:
    """Keep the wanted levels of an axis. A value that no grid has becomes a level of each."""
    existing = [level for axes in config.grids for level in axes.get(axis, [])]
    narrowed = []
    for axes in config.grids:
        levels = []
        for item in wanted:
            if _levels_called(existing, axis, item):
                levels += _levels_called(axes.get(axis, []), axis, item)
            else:
                levels.append(_new_level(existing, axis, item, place))
        if levels:
            narrowed.append(axes | {axis: levels})
    config.grids = narrowed


def _levels_called(levels: list[Level], axis: str, item: Any) -> list[Level]:
    """The levels that have the item as their name, or as their value of the axis's key."""
    return [level for level in levels if level.name == text(item) or _sets(level, axis, [item])]


def _new_level(existing: list[Level], axis: str, item: Any, place: str) -> Level:
    names = [level.name for level in existing if level.name]
    takes_values = any(axis in level.values for level in existing)
    is_misspelt_name = isinstance(item, str) and nearest(item, names) is not None
    if not takes_values or is_misspelt_name:
        raise fault(place, f"the axis has no level '{item}'{suggest(item, names)}")
    name = text(item) if names else None
    return make_level(axis, name, item, place)


def _grids_with_values(grids: list[Axes], key: str, wanted: list[Any]) -> list[Axes]:
    """The grids whose levels give the key a wanted value, narrowed to those levels."""
    matching = []
    for axes in grids:
        narrowed = {
            axis: [level for level in levels if _sets(level, key, wanted)]
            for axis, levels in axes.items()
            if any(key in level.values for level in levels)
        }
        if narrowed and all(narrowed.values()):
            matching.append(axes | narrowed)
    return matching


def _sets(level: Level, key: str, wanted: list[Any]) -> bool:
    """Whether the level gives the key one of the wanted values."""
    return key in level.values and text(level.values[key]) in map(text, wanted)


def _without_key(axes: Axes, key: str) -> Axes:
    return {axis: [level.without({key}) for level in levels] for axis, levels in axes.items()}
