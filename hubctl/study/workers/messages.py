"""What a worker and its parent tell each other."""

from collections.abc import Callable
from enum import StrEnum, auto
from pathlib import Path
from typing import Any, NamedTuple

from hubctl.solving.cases import Case


class Order(NamedTuple):
    """A case for a worker to solve."""

    case: Case
    saved: Any  # the last checkpoint of an earlier attempt
    log: Path


class Command(StrEnum):
    """What a parent may ask of a worker that is solving."""

    STOP = auto()  # the method should return its best
    HAND_IN = auto()  # it has not, so verify and send the last answer that it published


class News(StrEnum):
    """What can happen to a case. The comments name the content that comes with it."""

    COMPILING = auto()  # a line on how far that has come. The time limit does not count
    COMPILED = auto()
    SOLVING = auto()  # the time limit counts from now
    PROGRESS = auto()  # a line of text
    INCUMBENT = auto()  # the best verified Result so far
    CHECKPOINT = auto()  # the state from which a later attempt can go on
    STOPPING = auto()
    HANDING_IN = auto()
    HANDED_IN = auto()
    VERIFYING = auto()
    LOG = auto()  # the solver's log
    RESULT = auto()  # the final Result
    WORKER_DIED = auto()


Notify = Callable[[News, Any], None]


class Event(NamedTuple):
    """News of one of a pool's cases."""

    key: str
    kind: News
    content: Any
