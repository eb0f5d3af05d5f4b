"""Each feature through the command and through the library, on a small and a large network.

The command's time is from start to exit. The library's is that of a call in a running program. The
case is an easy one, so that what a feature adds to it stands out.
"""

import json
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import chdir
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import yaml

import hubctl
from benchmarks.lines import Line
from benchmarks.measure import ROOT, time_command

SMALL, LARGE = 15, 300  # nodes
REGIONS = 8
TOTAL_FLOW = 1e5
CASE = {"model": "median", "p": 5, "alpha": 0.6, "speed": 70, "time_limit": 60}
SWEEP = {"p": [3, 4, 5], "alpha": [0.2, 0.4, 0.6, 0.7]}
TODAY = [f"Town {number}" for number in range(5)]
RULES = """
def one_of_three(problem):
    problem += problem.hub[1] + problem.hub[2] + problem.hub[3] == 1
"""
ON_CASE = ("towns", "--settings=case.yaml")


class Feature(NamedTuple):
    """Its files are in the working directory. One may use what those before it have written."""

    name: str
    command: tuple[str, ...]
    call: Callable[[], object] | None = None
    large: int = LARGE  # fewer nodes, where the work grows much faster than the network


def _solve(**more: Any) -> hubctl.Result:
    return hubctl.solve("towns", threads=2, **CASE | more)


def _with(name: str, large: int = LARGE, **settings: Any) -> Feature:
    """A solve with further settings."""
    words = [f"{key}={json.dumps(value)}" for key, value in settings.items()]
    return Feature(name, ("solve", *ON_CASE, *words), partial(_solve, **settings), large)


def _asking(option: str, call: Callable[[], object] | None = None, *more: str) -> Feature:
    """A solve with an option of the command."""
    return Feature(f"`{option.split('=')[0]}`", ("solve", *ON_CASE, option, *more), call)


def _on_run(command: str, *options: str, call: Callable[[], object] | None = None) -> Feature:
    name = " ".join([command, *options])
    return Feature(f"`{name}` on that run", (command, "results/sweep", *options), call)


FEATURES = [
    Feature("Reading", ("data", "show", "towns"), partial(hubctl.load_network, "towns")),
    _with("`solve`"),
    _asking("--json", lambda: _solve().to_json()),
    _asking("--routes=routes.csv", lambda: _solve().routes()),
    _asking("--plot=map.png", lambda: _solve().plot().savefig("map.png")),
    _asking("--geojson=map.geojson"),
    _asking("--workbook=answer.xlsx"),
    _asking("--report=page.html", lambda: _solve().report("page.html")),
    _asking("--baseline=today.json", partial(_solve, baseline="today.json")),
    _asking("--alternatives=3", partial(_solve, alternatives=3)),
    _asking("--compare", partial(_solve, compare=True, open_hubs=[1]), "open_hubs=[1]"),
    Feature(
        "`evaluate`",
        ("evaluate", *ON_CASE, "today.json"),
        partial(hubctl.evaluate, "towns", "today.json", **CASE),
    ),
    _with("`start`", start="today.json"),
    _with("`busiest`", busiest=12),
    _with("The cause of `infeasible`", max_access=100),
    _with("`method: heuristic`", method="heuristic"),
    _with("A method of one's own", method="interchange.py:search", large=100),
    _with("`rows`", rows="rules.py:one_of_three"),
    _with("`max_changes`", current_hubs=TODAY, max_changes=4),
    _with("`min_hub_distance`", min_hub_distance=200),
    _with("`hub_rules`", hub_rules=[{"among": TODAY, "at_least": 2}]),
    _asking("--certificate=proof.json", partial(_solve, certificate="proof.json"))._replace(
        large=50
    ),
    Feature("`verify` on it", ("verify", "proof.json"), partial(hubctl.verify, "proof.json"), 50),
    Feature(
        "`export`",
        ("export", *ON_CASE, "--output=case.mps"),
        partial(hubctl.export, "towns", "case.mps", **CASE),
        large=50,
    ),
    Feature(
        "`run` of 12 cases",
        ("run", "sweep.yaml", "--fresh"),
        partial(hubctl.run, "sweep.yaml", fresh=True),
    ),
    Feature("The same, stored", ("run", "sweep.yaml"), partial(hubctl.run, "sweep.yaml")),
    _on_run("table", call=partial(hubctl.table, "results/sweep")),
    _on_run("verify", call=partial(hubctl.verify, "results/sweep")),
    _on_run("plot", "--kind=map"),
    _on_run("plot", "--kind=sweep"),
    _on_run("report", "--workbook=sweep.xlsx"),
]


def features() -> Iterator[Line]:
    with TemporaryDirectory() as name:
        for feature in FEATURES:
            for nodes in (SMALL, feature.large):
                folder = Path(name, str(nodes))
                if not folder.exists():
                    _write_study(folder, nodes)
                yield Line(f"{feature.name}, {nodes} nodes", _times(feature, folder))


def _times(feature: Feature, folder: Path) -> str:
    """A call comes twice on the small network, since its first has imports and kernels to load."""
    in_library = ""
    if feature.call:
        with chdir(folder):
            tries = 2 if folder.name == str(SMALL) else 1
            in_library = f"; library {min(_seconds(feature.call) for _ in range(tries)):.2f} s"
    return f"command {time_command(*feature.command, cwd=folder).seconds:.2f} s{in_library}"


def _seconds(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def _write_study(folder: Path, nodes: int) -> None:
    """Towns in a few regions with gravity flows, and the other files that the features name."""
    random = np.random.default_rng([2027, nodes])
    names = pd.Index([f"Town {number}" for number in range(nodes)], name="name")
    centres = random.uniform((44, 0), (54, 20), (REGIONS, 2))
    places = random.normal(centres[np.arange(nodes) % REGIONS], 0.6)
    weights = random.lognormal(0, 1, nodes)
    flows = np.outer(weights, weights) * random.uniform(0.5, 1.5, (nodes, nodes))
    np.fill_diagonal(flows, 0)
    flows *= TOTAL_FLOW / flows.sum()

    (folder / "towns").mkdir(parents=True)
    pd.DataFrame(places, names, ["lat", "lon"]).to_csv(folder / "towns" / "nodes.csv")
    pd.DataFrame(flows, names, names).to_csv(folder / "towns" / "flows.csv", float_format="%.5g")
    (folder / "case.yaml").write_text(yaml.safe_dump(CASE))
    fixed = {key: value for key, value in CASE.items() if key not in SWEEP}
    (folder / "sweep.yaml").write_text(yaml.safe_dump({"instance": "towns", "grid": SWEEP} | fixed))
    (folder / "today.json").write_text(json.dumps({"hubs": TODAY}))
    (folder / "rules.py").write_text(RULES)
    shutil.copy(ROOT / "configs" / "interchange.py", folder)
