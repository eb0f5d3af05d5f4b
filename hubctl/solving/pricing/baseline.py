"""Today's network, which a case's answer is set against."""

import math
import os
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from hubctl.core.errors import InputError, SettingError
from hubctl.models.common.base import Model
from hubctl.solving.cases import Case
from hubctl.solving.networks import reading_of
from hubctl.solving.pricing.files import read_given
from hubctl.solving.pricing.given import GivenNetwork
from hubctl.solving.pricing.price import check_priceable

BASELINE = "baseline"  # its key in a config or a file of settings


class Saving(NamedTuple):
    """How much better an objective is than the baseline's. It is negative if it is worse."""

    value: float
    percent: float | None  # of the baseline's objective; None if that is 0

    @classmethod
    def of(cls, model: Model, new: float | None, old: float | None) -> "Saving | None":
        """None unless both objectives are known."""
        if new is None or old is None:
            return None
        value = new - old if model.maximises else old - new
        if math.isclose(new, old, rel_tol=1e-9):
            value = 0.0
        return cls(value, 100 * value / abs(old) if old else None)


class WithBaseline(NamedTuple):
    """A case and its baseline. The case has the file's notes, and counts it among its inputs."""

    case: Case
    baseline: GivenNetwork | None


def with_baseline(case: Case, source: Any, folder: Path = Path()) -> WithBaseline:
    """Read a baseline, unless it is None. Raises SettingError if the case cannot price it."""
    if source is None:
        return WithBaseline(case, None)
    network = case.network
    reading = reading_of(case.settings).afresh()
    try:
        given = read_given(source, network, folder, reading)
        check_priceable(case, given)
    except InputError as error:
        raise SettingError(BASELINE, str(error)) from None
    files = [folder / Path(source).expanduser()] if isinstance(source, str | os.PathLike) else []
    network = replace(
        network, notes=(*network.notes, *reading.notes), origin=network.origin.with_files(*files)
    )
    return WithBaseline(replace(case, network=network), given)
