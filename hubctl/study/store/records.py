"""The schemas of a run's JSON files."""

import math
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from hubctl.core.control import Status
from hubctl.models import find_model
from hubctl.models.common.settings import Settings
from hubctl.solving.cases import LIMITS, make_key
from hubctl.solving.result import PROVEN
from hubctl.study.store.files import DamagedFile, Row
from hubctl.study.store.provenance import Provenance

Content = TypeVar("Content")


class Heading(BaseModel):
    """What a case file says ahead of its solution."""

    format: int
    network: Annotated[str, Field(pattern=r"^[0-9a-f]+$")]  # its digest
    method_version: int
    settings: dict[str, Any]
    status: Status
    seconds: float
    measures: dict[str, Any]

    @cached_property
    def posed(self) -> Settings:
        """The stored settings, checked against their model. Raises ValueError."""
        model = find_model(self.settings.get("model"))
        return model.settings(**self.settings)

    @property
    def key(self) -> str:
        """The key of the case that the file holds."""
        return make_key(self.posed, self.network, self.method_version)

    @property
    def question(self) -> str:
        """The key that the case shares with those that differ from it only in their limits."""
        return make_key(self.posed, self.network, self.method_version, without=LIMITS)

    @property
    def is_outdated(self) -> bool:
        """Whether the case was solved before a correction of its model."""
        return self.method_version < find_model(self.posed.model).version

    @property
    def holds_under_any_limits(self) -> bool:
        """Whether the result is a proof, and the time did not run out on one of its measures."""
        ran_out_of_time = self.seconds >= (self.posed.time_limit or math.inf)
        lacks_a_measure = None in self.measures.values()
        return self.status in PROVEN and not (ran_out_of_time and lacks_a_measure)


class About(BaseModel):
    """The content of run.json. Its other fields are the config's presentation."""

    model_config = ConfigDict(extra="allow")

    format: int
    name: str
    provenance: Provenance
    axes: list[str]
    not_run: list[Row]


def validated(schema: TypeAdapter[Content], record: dict[str, Any], path: Path) -> Content:
    """The record that was read from `path`, as its type. Raises DamagedFile if it is not one."""
    try:
        return schema.validate_python(record)
    except ValidationError as error:
        fault = error.errors()[0]
    field = ".".join(map(str, fault["loc"]))
    state = "missing" if fault["type"] == "missing" else "not as hubctl wrote it"
    raise DamagedFile(f"{path}: {field} is {state}")
