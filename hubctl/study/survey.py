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
from hubctl.study.config.grid import Point
from hubctl.study.plan import Entry, located, make_entry

SweptValues = dict[int, list[Any]]  # by a case's number, its value of each key that varies

MOST_IN_FULL = 2000  # cases; beyond that, setting each against its data takes too long
_BETWEEN = object()  # stands for all numbers between a setting's least and its greatest


def survey(config: Config, networks: Networks) -> list[Entry]:
    """Check the settings of all cases, and return those that were also set against their data.

    Settings clash with the data or with each other through their words, or through a number that
    is too small or too large. So of a large grid it takes, for each model and instance, enough
    cases to combine every two settings at each of their words and extremes.
    """
    points = dict(enumerate(config.points(), start=1))
    if len(points) > MOST_IN_FULL:
        points = {number: points[number] for number in _sample(config, points)}
    return [make_entry(number, point, config, networks) for number, point in points.items()]


def _sample(config: Config, points: dict[int, Point]) -> list[int]:
    """Check the settings of all points, and return the numbers of those that stand for the rest."""
    swept_keys = sorted(keys_of(*config.grids))
    groups: defaultdict[Hashable, SweptValues] = defaultdict(dict)
    for number, point in points.items():
        try:
            settings = check_settings(point.values, PRESENTATION + STRUCTURE)
        except SettingError as error:
            raise located(error, point, config) from None
        values = vars(settings)
        group = (settings.model, settings.instance, *point.level_names)
        groups[group][number] = [values.get(key) for key in swept_keys]
    return sorted(number for cases in groups.values() for number in _covering_all_pairs(cases))


def _covering_all_pairs(cases: SweptValues) -> Iterator[int]:
    """The numbers of the cases in which two values meet for the first time."""
    by_setting = [_words_and_extremes(values) for values in zip(*cases.values(), strict=True)]
    first_with_values: dict[tuple, int] = {}
    for number, *values in zip(cases, *by_setting, strict=True):
        first_with_values.setdefault(tuple(values), number)

    pairs_met: set[tuple] = set()
    for combination, number in first_with_values.items():
        pairs = set(combinations_with_replacement(enumerate(combination), 2))
        if not pairs <= pairs_met:
            pairs_met |= pairs
            yield number


def _words_and_extremes(values: tuple[Any, ...]) -> list[Hashable]:
    """One setting's value in each case, with the numbers between its extremes made alike."""
    numbers = sorted({value for value in values if type(value) in (int, float)})
    between = set(numbers[1:-1])
    return [_BETWEEN if value in between else value for value in values]
