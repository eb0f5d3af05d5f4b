"""An exported model has the same optimum in every free solver."""

import re
import subprocess

import highspy
import pulp
import pytest

import hubctl
from hubctl.models import find_model
from hubctl.solvers.export import write_model
from tests.every_model import CASES, SAMPLED, case
from tests.support import optimum


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs.getObjectiveValue()


def by_scip(path):
    scip = pytest.importorskip("pyscipopt").Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    return scip.getObjVal()


def by_cbc(path):
    line = [pulp.PULP_CBC_CMD.pulp_cbc_path, path.name, "solve", "solution", "answer"]
    subprocess.run(line, cwd=path.parent, check=True, capture_output=True)
    found = re.match(r"Optimal - objective value (\S+)", path.with_name("answer").read_text())
    return float(found[1])


def assert_read_back(write, folder, expected, *, maximises):
    for suffix, sign in ("lp", 1), ("mps", -1 if maximises else 1):
        write(path := folder / f"model.{suffix}")
        for read in (by_highs, by_cbc, by_scip):
            printed = 5e-9 * (read is by_cbc)  # it gives eight decimals
            assert read(path) == pytest.approx(sign * expected, 1e-6, printed), (suffix, read)


@pytest.mark.parametrize(
    ("name", "more"),
    [
        *((name, {}) for name in CASES if name != "comparison"),  # which is three models
        ("profit", {"link_cost": "inf", "open_hubs": [2]}),
        ("profit", {"hub_cost": "inf", "direct": False}),
        ("median", {"formulation": "pairs", "link_capacity": 60}),
        ("fixed-cost", {"link_types": [{"alpha": 0.1, "cost_per_distance": 2}], "max_hubs": 2}),
        (
            "profit",
            {"max_time": 9, "handling_cost": 1, "capacity": "instance", "max_investment": 40},
        ),
        ("so1", {"beta": "po1", "beta_scale": 1.2}),
    ],
)
def test_every_model_reads_back(name, more, tmp_path):
    network, settings = case(name, 0)
    if "replications" in settings:  # one sample is exported
        settings = {key: settings[key] for key in settings.keys() - SAMPLED} | {"nu": 0}
    settings |= more
    assert_read_back(
        lambda path: hubctl.export(network, path, **settings),
        tmp_path,
        optimum(network, **settings),
        maximises=find_model(settings["model"]).maximises,
    )


def test_a_constant_in_the_objective_is_written(tmp_path):
    def write(path):
        model = pulp.LpProblem("offset", pulp.LpMaximize)
        x = model.add_variable("x", 0, 9, cat="Integer")
        model += x + 10
        model += 2 * x <= 7, "limit"
        write_model(model, path)

    assert_read_back(write, tmp_path, 13, maximises=True)
