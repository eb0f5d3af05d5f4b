"""What a user's function is given, and what a method of the user's own has found."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from hubctl.core.control import Status
from hubctl.core.network import Network
from hubctl.solving.pricing.given import GivenNetwork


@dataclass(frozen=True)
class Task:
    """The one argument of a user's function. docs/own-method.md explains it."""

    network: Network
    settings: dict[str, Any]
    seed: int
    time_limit: float | None
    start: dict[str, Any] | None


class Find(NamedTuple):
    """A network, and the seconds after which the method had it."""

    seconds: float
    network: GivenNetwork


class Search(NamedTuple):
    """A method's work on one case. Nothing in it has been priced yet."""

    finds: tuple[Find, ...]  # in the order of time
    seconds: float
    status: Status  # `unproven` if it ended by itself
    message: str = ""
