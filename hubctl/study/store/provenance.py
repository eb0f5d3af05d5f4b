"""The software and hardware behind a run's numbers."""

import platform
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import psutil
from pydantic import BaseModel

from hubctl.core.machine import usable_cores
from hubctl.core.version import __version__
from hubctl.solvers.installed import PACKAGES


class Provenance(BaseModel):
    """When a run began, with which versions, and on which machine."""

    started: str
    versions: dict[str, str]
    hardware: dict[str, Any]


def current_provenance() -> Provenance:
    """The provenance of a run that begins here and now."""
    versions = {"hubctl": __version__, "python": platform.python_version()}
    for package in ("numpy", "numba", "scipy", *PACKAGES.values()):
        with suppress(PackageNotFoundError):
            versions[package] = version(package)
    return Provenance(
        started=datetime.now(UTC).isoformat(timespec="seconds"),
        versions=versions,
        hardware={
            "system": f"{platform.system()} {platform.machine()}",
            "processor": _processor(),
            "cores": usable_cores(),
            "memory_gb": round(psutil.virtual_memory().total / 1e9),
        },
    )


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    if info.exists():
        for line in info.read_text().splitlines():
            field, _, value = line.partition(":")
            if field.strip() == "model name":
                return value.strip()
    return platform.processor()
