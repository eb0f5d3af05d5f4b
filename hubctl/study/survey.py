"""A dry run's check of a grid, which takes seconds even for the largest."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import combinations_with_replacement
from typing import Any

from hubctl.core.errors import SettingError
from hubctl.solving.networks import Networks
from hubctl.solving.schema import PRESENTATION, STRUCTURE, check_settings
from hubctl.study.config.axes import keys_of
from hubctl.study.config.document import Config
from hubctl.study.plan import Entry, located, make_entry

MOST_IN_FULL = 2000  # cases; beyond that, setting each against its data takes too long
_BETWEEN = object()  # stands for all numbers between a setting's least and its greatest


def survey(config: Config, networks: Networks) -> list[Entry]:
    """Check the settings of all cases, and return those that were also set against their data.

    Settings clash with the data or with each other through their words, or through a number that
    is too small or too large. So of a large grid it takes, for each model and instance, enough
    cases to combine every two settings at each of their words and extremes.
    """
    points = dict(enumerate(config.points(), start=1))
    if len(points) <= MOST_IN_FULL:
        return [make_entry(number, point, config, networks) for number, point in points.items()]
    swept = sorted({key for axes in config.grids for key in keys_of(axes)})
    groups: defaultdict[Hashable, dict[int, list[Any]]] = defaultdict(dict)
    for number, point in points.items():
        try:
            settings = vars(check_settings(point.values, PRESENTATION + STRUCTURE))
        except SettingError as error:
            raise located(error, point, config) from None
        group = settings["model"], settings["instance"], *point.level_names
        groups[group][number] = [settings.get(key) for key in swept]
    chosen = sorted(number for cases in groups.values() for number in _covering_all_pairs(cases))
    return [make_entry(number, points[number], config, networks) for number in chosen]


def _covering_all_pairs(cases: dict[int, list[Any]]) -> Iterator[int]:
    """The numbers of the cases in which two values meet for the first time."""
    by_setting = map(_words_and_extremes, zip(*cases.values(), strict=True))
    first_of_kind: dict[tuple, int] = {}
    for number, *kind in zip(cases, *by_setting, strict=True):
        first_of_kind.setdefault(tuple(kind), number)
    met: set[tuple] = set()
    for values, number in first_of_kind.items():
        pairs = set(combinations_with_replacement(enumerate(values), 2))
        if not pairs <= met:
            met |= pairs
            yield number


def _words_and_extremes(values: tuple[Any, ...]) -> list[Hashable]:
    """One setting's value in each case, with the numbers between its extremes made alike."""
    numbers = {value for value in values if type(value) in (int, float)}
    between = numbers - {min(numbers, default=None), max(numbers, default=None)}
    return [_BETWEEN if value in between else value for value in values]
