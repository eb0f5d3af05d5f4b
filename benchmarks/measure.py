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
from typing import Any

import psutil

ROOT = Path(__file__).parents[1]
OUT = ROOT / "results" / "bench"


Line = tuple[str, str, str]


def at_most(work: str, value: float, target: float, unit: str = "s") -> Line:
    shown = f"{value:.3g} {unit}" if value < math.inf else "not proven"
    return work, shown + " (missed)" * (value > target), f"{target:g} {unit}"


def proof_seconds(result: dict[str, Any]) -> float:
    """Infinite without a proof."""
    return result["seconds"] if result["status"] == "optimal" else math.inf


def percent_open(result: Any) -> float:
    """The gap. It is zero once there is a proof, and infinite without a network."""
    return 0 if result.status in ("optimal", "infeasible") else 100 * (result.gap or math.inf)


@dataclass(frozen=True)
class Measured:
    seconds: float
    gigabytes: float  # of the largest worker
    rows: list[dict[str, str]]

    def slowest(self, **conditions: Iterable[int]) -> float:
        """Infinite if a case is not proven."""
        rows = [
            row for row in self.rows if all(row[k] in map(str, v) for k, v in conditions.items())
        ]
        return max(
            float(row["seconds"]) if row["status"] == "optimal" else float("inf") for row in rows
        )

    @property
    def total(self) -> float:
        return self.seconds if self.slowest() < float("inf") else float("inf")


def time_command(
    *words: str, output: Any = subprocess.DEVNULL, **environment: str
) -> tuple[float, float]:
    """Seconds, and gigabytes of the largest worker, or else of the command itself."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "hubctl", *words],
        cwd=ROOT,
        env=os.environ | environment,
        stdout=output,
        stderr=subprocess.DEVNULL,
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, *(p.memory_info().rss for p in process.children() or [process]))
        time.sleep(0.01 if time.perf_counter() < started + 1 else 0.1)
    if process.returncode > 1:
        raise SystemExit(f"failed with status {process.returncode}: hubctl {' '.join(words)}")
    return time.perf_counter() - started, peak / 1e9


def run(*configs: str, **overrides: object) -> Measured:
    """On two workers, from nothing."""
    OUT.mkdir(parents=True, exist_ok=True)
    out = Path(mkdtemp(dir=OUT, prefix=f"{configs[0]}-"))
    words = [f"configs/{name}.yaml" for name in configs] + [
        f"{k}={v}" for k, v in overrides.items()
    ]
    seconds, gigabytes = time_command("run", *words, "--out", str(out), "--jobs", "2")
    rows = []
    for name in configs:
        with (out / name / "results.csv").open(encoding="utf-8") as file:
            rows += csv.DictReader(file)
    return Measured(seconds, gigabytes, rows)


def solve(*words: str) -> tuple[dict[str, Any], float]:
    """The result of one case on two threads, and its gigabytes."""
    with TemporaryFile() as output:
        _, gigabytes = time_command("solve", *words, "threads=2", "--json", output=output)
        output.seek(0)
        return json.load(output), gigabytes
