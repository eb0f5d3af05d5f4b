"""The checker accepts a proof, and refuses whatever is wrong with one."""

import ast
import copy
import json
import random
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from hubctl.certificate import check as checker
from hubctl.certificate.check import Problem, Refusal, check
from tests.certificate.support import certificate_of, posed
from tests.support import ROOT, random_network

# Hub 1 alone earns 7, and hub 2 alone 6.
_PAGE = (ROOT / "docs" / "certificates.md").read_text("utf-8")
BY_HAND = json.loads(_PAGE.split("```json")[1].split("```")[0])


@pytest.fixture(scope="module")
def branched():
    """A certificate with splits, tolls and prices."""
    settings = {"revenue": 12, "alpha": 0.3, "link_cost": 6, "allocation": "single"}
    certificate = certificate_of(posed(random_network(5, 6), **settings, max_investment=75))
    assert any("split" in step for step in certificate["proof"])
    return certificate


@pytest.fixture
def certificate(branched):
    return copy.deepcopy(branched)


def tolled_steps(certificate):
    return [step for step in certificate["proof"] if step.get("tolls")]


def test_the_example_of_the_manual_is_accepted():
    assert check(BY_HAND) == (7, 7)


def test_the_manual_lists_every_setting_that_is_covered():
    assert {key for key in checker.SETTINGS if f"`{key}`" not in _PAGE} == {"model"}


def test_the_arithmetic_is_exact():
    """In floating point 0.1 + 0.2 is above 0.3, and a profit of 1e-17 is lost beside 1."""
    settings = BY_HAND["settings"] | {"gap": 0, "hub_cost": [0.1, 0.2, 0, 0], "revenue": 0}
    network = ["2 hubs", "hub 1", "hub 2"]
    assert Problem(BY_HAND | {"settings": settings}).profit_of(network) == Fraction(-3, 10)
    step = {"choices": ["hub 1", "hub 2"], "exponent": -30}
    step["tolls"] = {"3 3": [[0, 6 * 10**30], []], "4 4": [[1, 5 * 10**30 - 1], []]}
    problem = Problem(BY_HAND)
    assert "hub 1" in problem.beyond(Fraction(7), problem.everything(), step)


def test_a_worse_network_is_refused():
    worse = BY_HAND | {"network": ["1 hubs", "hub 2", "allocate 3 2", "allocate 4 2"]}
    with pytest.raises(Refusal, match=r"the network is worth 6\.0, not 7"):
        check(worse)
    with pytest.raises(Refusal, match="further from the bound than `gap` allows"):
        check(worse | {"value": 6})
    with pytest.raises(Refusal, match="networks are left"):
        check(worse | {"value": 6, "bound": 6})


@pytest.mark.parametrize(
    ("network", "reason"),
    [
        (["1 hubs", "hub 3"], "the settings rule out 'hub 3'"),
        (["1 hubs", "hub 1", "allocate 3 2"], "allocate 3 2 needs hub 2"),
        (["2 hubs", "hub 1"], "breaks the row 'hubs at least'"),
        (["1 hubs", "hub 1", "no hub 1"], "it makes two of"),
        (["1 hubs", "hub 5"], "'hub 5' is no choice"),
    ],
)
def test_a_network_that_breaks_a_rule_is_refused(network, reason):
    with pytest.raises(Refusal, match=f"the network: .*{reason}"):
        check(BY_HAND | {"network": network})


def test_a_feasible_case_cannot_be_called_infeasible(certificate):
    with pytest.raises(Refusal, match="networks are left"):
        check(certificate | {"network": None, "proof": certificate["proof"][:1]})
    with pytest.raises(Refusal):
        check(certificate | {"network": None})


def test_a_changed_flow_is_refused(certificate):
    flows = certificate["data"]["flows"]
    flows[0] = [1.001 * flow for flow in flows[0]]
    with pytest.raises(Refusal, match="the network is worth"):
        check(certificate)


def test_data_under_which_another_network_wins_are_refused():
    settings = BY_HAND["settings"] | {"hub_cost": [6, 4.9, 6, 6]}
    with pytest.raises(Refusal, match="networks are left"):
        check(BY_HAND | {"settings": settings})


def test_a_dropped_leaf_is_refused(certificate):
    steps = certificate["proof"]
    with pytest.raises(Refusal, match=f"after step {len(steps) - 1}, the last, networks are left"):
        check(certificate | {"proof": steps[:-1]})
    first_split = next(at for at, step in enumerate(steps) if "split" in step)
    with pytest.raises(Refusal):
        check(certificate | {"proof": steps[: first_split + 1] + steps[-1:]})


def test_a_step_too_many_is_refused():
    with pytest.raises(Refusal, match="step 2: no part is left"):
        check(BY_HAND | {"proof": 2 * BY_HAND["proof"]})


@pytest.mark.parametrize("toll", [-1, 0.5, True])
def test_a_toll_that_is_negative_or_not_whole_is_refused(certificate, toll):
    step = tolled_steps(certificate)[0]
    table = next(table for tables in step["tolls"].values() for table in tables if table)
    table[1] = toll
    with pytest.raises(Refusal, match=r"step \d+: a toll of the pair"):
        check(certificate)


def test_a_negative_price_is_refused(certificate):
    tolled_steps(certificate)[0]["prices"]["max_investment at most"] = -1e-12
    with pytest.raises(Refusal, match="'max_investment at most' is negative"):
        check(certificate)


def test_a_toll_that_no_choice_would_earn_is_refused():
    """A hub's leg to itself needs no choice, which must not be mistaken for one."""
    step = {"choices": [None], "tolls": {"3 3": [[0, 100], []]}}
    with pytest.raises(Refusal, match="step 1: it has tolls for an unknown choice"):
        check(BY_HAND | {"proof": [step]})


def test_a_bound_that_is_too_good_is_refused(certificate):
    with pytest.raises(Refusal, match="the network itself beats the bound"):
        check(certificate | {"bound": certificate["value"] * (1 - 1e-12)})


def test_a_split_across_decisions_is_refused():
    with pytest.raises(Refusal, match="step 1: the choices are not of one decision"):
        check(BY_HAND | {"proof": [{"split": ["hub 1", "hub 2"]}]})


def test_a_false_clique_is_refused():
    with pytest.raises(Refusal, match="no clique"):
        check(BY_HAND | {"cliques": [[1, 2]]})


def test_an_unknown_setting_is_refused():
    with pytest.raises(Refusal, match="the setting link_capacity is unknown"):
        check(BY_HAND | {"settings": BY_HAND["settings"] | {"link_capacity": 5}})


def test_a_capacity_is_refused_where_a_node_may_split_its_flow():
    with pytest.raises(Refusal, match="capacity needs a cost model with single allocation"):
        check(BY_HAND | {"settings": BY_HAND["settings"] | {"capacity": 5}})


ODD_VALUES = [None, True, -1, 0, 1, 2.5, 10**400, 1e308, 1e-320, float("nan"), float("inf")]
ODD_VALUES += ["", "inf", "others", "5%", "nan%", "hub 1", "\ud800", [], [[]], [1, 2], {}, {"": 1}]


def mutate(value, draws):
    """Change, drop or repeat one entry at some depth of a JSON value."""
    key = draws.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if value[key] and isinstance(value[key], dict | list) and draws.random() < 0.8:
        mutate(value[key], draws)
    elif draws.random() < 0.2:
        del value[key]
    elif isinstance(value, list) and draws.random() < 0.2:
        value.insert(key, value[key])
    else:
        value[key] = copy.deepcopy(draws.choice(ODD_VALUES))


def test_a_mutated_certificate_is_refused_or_still_true(branched):
    draws = random.Random(29)
    refusals = 0
    for _ in range(400):
        mutant = copy.deepcopy(branched)
        mutate(mutant, draws)
        try:
            value, _ = check(mutant)
        except Refusal:
            refusals += 1
        else:
            assert float(value) == branched["value"]
    assert 250 < refusals < 400


def test_any_setting_may_hold_any_value():
    for key in checker.SETTINGS:
        for value in ODD_VALUES:
            try:
                verdict = check(BY_HAND | {"settings": BY_HAND["settings"] | {key: value}})
            except Refusal:
                continue
            assert tuple(map(float, verdict)) == (7, 7)


def test_no_tolls_prove_a_false_bound():
    """Hub 2 alone is passed off as optimal, with random proofs."""
    draws = random.Random(29)
    network = ["1 hubs", "hub 2", "allocate 3 2", "allocate 4 2"]
    forged = BY_HAND | {"network": network, "value": 6, "bound": 6}
    decisions = Problem(forged).decisions
    choices = sorted(Problem(forged).everything())

    def table():
        places = draws.choices(range(len(choices)), k=6)
        return [each for place in places for each in (place, draws.randrange(12))]

    def step():
        if draws.random() < 0.3:
            return {"split": [draws.choice(choices)]}
        prices = {name: draws.uniform(0, 3) for name in draws.sample(sorted(decisions.rows), 2)}
        tolls = {pair: [table(), table()] for pair in ("3 3", "4 4")}
        return {"prices": prices, "choices": choices, "tolls": tolls}

    for _ in range(150):
        with pytest.raises(Refusal, match="networks are left"):
            check(forged | {"proof": [step() for _ in range(8)]})


def test_damaged_bytes_give_a_verdict_and_no_traceback(tmp_path, capsys):
    draws = random.Random(29)
    sound, path = json.dumps(BY_HAND).encode(), tmp_path / "proof.json"
    contents = [b"", b"[" * 100_000, b"1" * 10_000, b"\xff\xfe\x00", b"null"]
    for _ in range(300):
        at = draws.randrange(len(sound))
        contents.append(sound[:at] + draws.randbytes(draws.randrange(2)) + sound[at + 1 :])
        contents.append(sound[:at])
    for content in contents:
        path.write_bytes(content)
        status = checker.main([str(path)])
        beginning = {0: "value of the network: 7.0\n", 1: "refused: "}[status]
        assert capsys.readouterr().out.startswith(beginning)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_certificate_that_an_editor_has_saved_still_checks(tmp_path, encoding):
    path = tmp_path / "proof.json"
    path.write_text(json.dumps(BY_HAND, indent=2, sort_keys=True), encoding, newline="\r\n")
    assert checker.main([str(path)]) == 0


def test_the_checker_runs_alone_without_any_package(tmp_path):
    shutil.copy(checker.__file__, tmp_path)

    def run(certificate):
        (tmp_path / "proof.json").write_text(json.dumps(certificate))
        line = [sys.executable, "-I", "-S", "check.py", "proof.json"]
        done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
        return done.returncode, done.stdout

    assert run(BY_HAND) == (0, "value of the network: 7.0\nproven bound:         7.0\n")
    left = "refused: after step 0, the last, networks are left that may be better\n"
    assert run(BY_HAND | {"proof": []}) == (1, left)


def test_the_checker_imports_only_the_standard_library():
    tree = ast.parse(Path(checker.__file__).read_text("utf-8"))
    modules = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    imports = (node for node in ast.walk(tree) if isinstance(node, ast.Import))
    modules |= {alias.name for node in imports for alias in node.names}
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names
