"""Run the real command, and watch its time and its workers' memory."""

import csv
import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile, mkdtemp
from typing import Any, NamedTuple

import psutil

from hubctl import Result
from hubctl.core.control import Status
from hubctl.solving.result import PROVEN

HERE = Path(__file__).parent
ROOT = HERE.parent
OUT = ROOT / "results" / "bench"


class Usage(NamedTuple):
    """What a whole command took."""

    seconds: float
    gigabytes: float  # of its largest worker, or else of the command itself


@dataclass(frozen=True)
class Measured:
    """A run of configs: what it took, and its rows of results.csv."""

    seconds: float
    gigabytes: float  # of the largest worker
    rows: list[dict[str, str]]

    def slowest(self, nodes: Iterable[int] | None = None) -> float:
        """The seconds of the slowest case, of all or of these sizes. Infinite without a proof."""
        rows = self.rows
        if nodes is not None:
            sizes = set(nodes)
            rows = [row for row in rows if int(row["nodes"]) in sizes]
        return max(map(proof_seconds, rows))

    @property
    def total(self) -> float:
        """The seconds of the whole command. Infinite unless every case is proven."""
        return self.seconds if self.slowest() < math.inf else math.inf


def proof_seconds(result: dict[str, Any]) -> float:
    """The seconds in which a case was proven optimal. Infinite if it was not."""
    return float(result["seconds"]) if result["status"] == Status.OPTIMAL else math.inf


def percent_open(result: Result) -> float:
    """The gap in percent. It is zero once there is a proof, and infinite without a network."""
    if result.status in PROVEN:
        return 0
    return 100 * (result.gap or math.inf)


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def time_command(
    *words: str, output: Any = subprocess.DEVNULL, cwd: Path = ROOT, **environment: str
) -> Usage:
    """Run hubctl with these words, and with these further environment variables."""
    started = time.perf_counter()
    process = psutil.Popen(
        [sys.executable, "-m", "hubctl", *words],
        cwd=cwd,
        env=os.environ | environment,
        stdout=output,
        stderr=subprocess.DEVNULL,
    )
    peak_bytes = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            for watched in process.children() or [process]:
                peak_bytes = max(peak_bytes, watched.memory_info().rss)
        is_first_second = time.perf_counter() < started + 1
        time.sleep(0.01 if is_first_second else 0.1)
    if process.returncode > 1:
        raise SystemExit(f"failed with status {process.returncode}: hubctl {' '.join(words)}")
    return Usage(time.perf_counter() - started, peak_bytes / 1e9)


def run(*configs: str, **overrides: object) -> Measured:
    """Run the named configs on two workers, with no stored results."""
    OUT.mkdir(parents=True, exist_ok=True)
    out = Path(mkdtemp(dir=OUT, prefix=f"{configs[0]}-"))
    paths = [f"configs/{name}.yaml" for name in configs]
    pairs = [f"{key}={value}" for key, value in overrides.items()]
    usage = time_command("run", *paths, *pairs, "--out", str(out), "--jobs", "2")
    rows = [row for name in configs for row in read_rows(out / name / "results.csv")]
    return Measured(usage.seconds, usage.gigabytes, rows)


def solve(*words: str) -> tuple[dict[str, Any], Usage]:
    """The result of one case on two threads, and what the command took."""
    with TemporaryFile() as output:
        usage = time_command("solve", *words, "threads=2", "--json", output=output)
        output.seek(0)
        return json.load(output), usage
