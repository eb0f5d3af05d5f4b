"""The time and memory that reading a list of a million trips takes."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.lines import Line, at_most
from benchmarks.measure import time_command

ROWS = 1_000_000
TOWNS = 300
KM_PER_DEGREE = 111
TARGET_SECONDS = 6
TARGET_GIGABYTES = 1


def reading() -> Iterator[Line]:
    random = np.random.default_rng(0)
    towns = pd.Index([f"Town {number}" for number in range(TOWNS)], name="name")
    flows = pd.DataFrame(
        {
            "month": random.integers(1, 13, ROWS),
            "origin": random.choice(towns, ROWS),
            "destination": random.choice(towns, ROWS),
            "tonnes": random.uniform(0, 500, ROWS).round(2),
        }
    )
    nodes = pd.DataFrame(random.uniform(0, 50, (TOWNS, 2)), index=towns, columns=["lat", "lon"])

    with TemporaryDirectory() as name:
        folder = Path(name)
        nodes.to_csv(folder / "nodes.csv")
        flows.to_csv(folder / "flows.csv", index=False)
        work = f"Reading a list of a million rows over {TOWNS} nodes"
        yield from _shown(folder, work, "Memory for that list")

        trips = _with_geography(flows, nodes.round(4), random)
        trips.to_csv(folder / "trips.csv.gz", index=False)
        trips.to_parquet(folder / "trips.parquet", index=False)
        for file_name in ("trips.csv.gz", "trips.parquet"):
            work = f"The same as {file_name}, with coordinates and distances"
            yield from _shown(folder / file_name, work, "Its memory")


def _with_geography(
    flows: pd.DataFrame, points: pd.DataFrame, random: np.random.Generator
) -> pd.DataFrame:
    """The flows with the coordinates of both ends, and a distance with some detour."""
    trips = flows.copy()
    for end in ("origin", "destination"):
        trips[[f"{end}_lat", f"{end}_lon"]] = points.loc[trips[end]].to_numpy()
    north = trips["origin_lat"] - trips["destination_lat"]
    east = trips["origin_lon"] - trips["destination_lon"]
    detour = random.uniform(1, 1.3, ROWS)
    trips["km"] = (KM_PER_DEGREE * np.hypot(north, east) * detour).round(1)
    return trips


def _shown(instance: Path, time_label: str, memory_label: str) -> Iterator[Line]:
    usage = time_command("data", "show", str(instance))
    yield at_most(time_label, usage.seconds, TARGET_SECONDS)
    yield at_most(memory_label, usage.gigabytes, TARGET_GIGABYTES, "GB")
