"""What a module in `options/` provides."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Any

from pydantic import BaseModel, ConfigDict

from hubctl.models.design.problem import DesignProblem


class Stage(IntEnum):
    """When an option adds its parts. It may rely on those of earlier stages only."""

    LEGS = auto()  # how much wants to travel, and what moving a unit costs
    RESOURCES = auto()  # what else can be built, and at which cost
    FIXED_LINKS = auto()  # links that must or must not exist, and the hubs that they open
    FIXED_ALLOCATIONS = auto()  # allocations that must, and the hubs that they open or close
    LIMITS = auto()  # rows, load limits, deadlines and scenarios


class OptionKeys(BaseModel):
    """An option's settings, whose defaults leave the problem as it is."""

    model_config = ConfigDict(defer_build=True)  # they are only checked as part of all settings


def _no_cause(problem: DesignProblem, settings: Any) -> str:
    return ""


@dataclass(frozen=True)
class Option:
    keys: type[OptionKeys]
    add: Callable[[DesignProblem, Any], DesignProblem]  # raises SettingError
    stage: Stage = Stage.LIMITS
    # Why it plainly leaves the finished problem without a network; empty if it does not.
    cause: Callable[[DesignProblem, Any], str] = _no_cause
