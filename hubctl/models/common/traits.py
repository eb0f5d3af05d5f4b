"""What a setting says about itself, in the `Annotated` type of its field.

The search for conflicts, the comparisons and the warnings about unused data read these traits, and
so need no list of settings.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import BaseModel

from hubctl.models.common.notation import Quantity

if TYPE_CHECKING:
    from hubctl.models.common.base import Design

Trait = TypeVar("Trait")

NEVER = 1e12  # a deadline that rules nothing out, for models that need one


class Subject(IntEnum):
    """What a limit is about, in the order in which users would give way."""

    PROMISE = auto()  # to customers, which takes only a word to change
    NETWORK = auto()
    MONEY = auto()


@dataclass(frozen=True)
class Dial:
    """A limit that is an amount, whose nearest workable value is found by bisection."""

    # Given the problem and a network: the tightest value that lets the network pass, if known.
    need: Callable[[Any, "Design"], float | None] | None = None
    loosens_upward: bool = True
    # For the value `instance`: the attribute of the network that is scaled, and its plural.
    scales: tuple[str, str] | None = None
    subject: Subject = Subject.NETWORK


@dataclass(frozen=True)
class Tally:
    """A limit that is a count, whose nearest workable value is found by trying its neighbours."""

    least: int = 0
    is_exact: bool = True  # then a lower count may work too


@dataclass(frozen=True)
class Limit:
    """Marks a setting that can leave a case without a network."""

    off: Any  # the value at which it rules nothing out
    adjusted: Dial | Tally | None = None
    quantity: Quantity | None = None  # what it measures, if that has a unit
    is_last_resort: bool = False  # users would sooner change any other setting
    # Given the network and the problem: the same value, in a form that depends on no other setting.
    spelled_out: Callable[[Any, Any], Any] | None = None
    # Given its value: whether every network that meets it also passes when it is off.
    is_looser_off: Callable[[Any], bool] = lambda value: True

    @property
    def rank(self) -> tuple[int, int]:
        """Limits of a lower rank are better to adjust."""
        if isinstance(self.adjusted, Dial):
            return 0, self.adjusted.subject
        if isinstance(self.adjusted, Tally):
            return 1, 0
        return (3, 0) if self.is_last_resort else (2, 0)


@dataclass(frozen=True)
class Choice:
    """Marks a setting that fixes a part of the network, which `compare` can price."""

    part: str  # what it fixes, in the plural


@dataclass(frozen=True)
class Departure:
    """Marks a setting that makes a case another problem than a published one that omits it."""


@dataclass(frozen=True)
class Reads:
    """Marks a setting that decides whether a case uses some of the instance's data."""

    data: str
    when: Callable[[Any], object] = lambda settings: True
    hint: str = ""  # what to write so that it does


def with_trait(settings: type[BaseModel], kind: type[Trait]) -> dict[str, Trait]:
    """The keys that have a trait of this kind, each with its trait."""
    return _with_trait(settings, kind).copy()  # type: ignore[arg-type]


@cache
def _with_trait(settings: type[BaseModel], kind: type[Trait]) -> dict[str, Trait]:
    return {
        key: trait
        for key, field in settings.model_fields.items()
        for trait in field.metadata
        if isinstance(trait, kind)
    }


def fixed_parts(settings: type[BaseModel], is_set: Callable[[str], object]) -> list[str]:
    """The parts of the network that some settings fix, such as "hubs" and "links"."""
    choices = with_trait(settings, Choice)
    return list(dict.fromkeys(choice.part for key, choice in choices.items() if is_set(key)))


def quantity_of(settings: BaseModel, key: str) -> Quantity | None:
    """What a setting measures. None unless it is a limit that has a unit."""
    limit = with_trait(type(settings), Limit).get(key)
    return limit.quantity if limit else None


def limits_in_force(settings: BaseModel) -> dict[str, Limit]:
    """The limits that the user has set. Those that are best to adjust come first."""
    given = [
        (key, limit)
        for key, limit in with_trait(type(settings), Limit).items()
        if key in settings.model_fields_set and getattr(settings, key) not in (None, (), limit.off)
    ]
    return dict(sorted(given, key=lambda item: item[1].rank))
