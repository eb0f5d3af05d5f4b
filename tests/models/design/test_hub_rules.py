"""`hub_rules`"""

import json

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.errors import VerificationError
from tests.models.design import enumeration
from tests.support import close, command, line_network, optimum

# A, B and C lie at 0, 1 and 3. There are 10 units from A to C, and 4 from C to B.
MEDIAN = {"model": "median", "p": 2, "alpha": 0.5}


def random_rules(seed, size):
    random = np.random.default_rng([seed, 30])
    limits = [{"at_least": 1}, {"at_most": 1}, {"at_least": 2}, {"at_least": 1, "at_most": 1}]
    rules = [limits[at] for at in random.integers(len(limits), size=2)]
    groups = [(random.choice(size, 2, replace=False) + 1).tolist() for _ in rules]
    rules = [rule | {"among": group} for rule, group in zip(rules, groups, strict=True)]
    return rules if seed % 3 else [*rules, {"at_least": 2}]


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("seed", range(18))
def test_as_by_enumeration(seed, method):
    network, settings = enumeration.tiny_case(seed)
    rules = random_rules(seed, network.size)

    def holds(rule, variables):
        nodes = rule.get("among", range(1, network.size + 1))
        count = sum(("hub", node) in variables for node in nodes)
        return rule.get("at_least", 0) <= count <= rule.get("at_most", count)

    best = enumeration.best_value(network, settings, lambda one: all(holds(r, one) for r in rules))
    assert optimum(network, hub_rules=rules, method=method, **settings) == close(best)


@pytest.fixture
def regions(tmp_path):
    (folder := tmp_path / "line").mkdir()
    (folder / "flows.csv").write_text("origin,destination,flow\nA,C,10\nC,B,4\n")
    (folder / "nodes.csv").write_text("name,x,y,Region\nA,0,0,West\nB,1,0,West\nC,3,0,East\n")
    return folder


def test_nodes_are_picked_by_a_column_on_the_command_line(regions):
    rule = "hub_rules=[{among: {region: west}, at_least: 2}]"
    done = command("solve", regions, "model=median", "p=2", "alpha=0.5", rule, "--json")
    assert json.loads(done.stdout)["hubs"] == [1, 2]


def test_a_config_takes_a_list_of_rules_as_one_value_and_its_run_verifies(regions, tmp_path):
    rules = [{"among": {"region": "East"}, "at_most": 0}, {"among": ["A"], "at_least": 1}]
    config = tmp_path / "study.yaml"
    config.write_text(json.dumps({"instance": "line", "hub_rules": rules} | MEDIAN))
    (result,) = hubctl.run(config, out=tmp_path / "out", jobs=1)
    assert (result.hubs, hubctl.verify(tmp_path / "out")) == ([1, 2], [])


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ([{"among": ["A"]}], "rule 1 needs at_least or at_most"),
        ([{"at_most": 2}, {"at_least": 2, "at_most": 1}], "rule 2 has at_least = 2 above"),
        ([{"among": [], "at_most": 1}], "lists no nodes"),
        ([{"among": ["D"], "at_most": 1}], "rule 1: there is no node 'D'"),
        ([{"amongst": ["A"], "at_most": 1}], "unknown key amongst; did you mean 'among'"),
        ([{"at_most": -1}], "at_most of rule 1"),
        ([{"among": {"region": "East"}, "at_most": 1}], "rule 1: .*region"),
        (3, "expected a list such as"),
    ],
)
def test_a_rule_that_makes_no_sense_is_named(rules, message):
    with pytest.raises(hubctl.InputError, match=f"hub_rules: .*{message}"):
        hubctl.solve(line_network(), hub_rules=rules, **MEDIAN)


@pytest.mark.parametrize(
    ("rule", "settings", "message"),
    [
        ({"among": "A", "at_least": 2}, {}, "rule 1 of hub_rules asks for 2 hubs, but has 1"),
        ({"among": "A,B", "at_most": 1}, {"open_links": "A>B"}, "allows 1 hub, but A, B must open"),
        ({"at_least": 3}, {}, "conflict: p=2 and hub_rules. p=3 is the nearest"),
    ],
)
def test_it_is_named_as_a_cause(rule, settings, message):
    assert message in hubctl.solve(line_network(), hub_rules=rule, **MEDIAN | settings).message


@pytest.mark.parametrize(
    ("rule", "fault"), [({"among": "B", "at_least": 1}, "too few"), ({"at_most": 1}, "too many")]
)
def test_the_verifier_refuses_a_broken_rule(rule, fault):
    solution = hubctl.solve(line_network(), **MEDIAN).solution
    case = single_case(line_network(), MEDIAN | {"hub_rules": [rule]})
    with pytest.raises(VerificationError, match=fault):
        case.model.audit(case.pose(), solution)
