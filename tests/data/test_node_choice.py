"""Picking nodes by the columns of their table."""

import numpy as np
import pytest
from pydantic import BaseModel, TypeAdapter, ValidationError

from hubctl import InputError, Network, load_network
from hubctl.core.network import pack, unpack
from hubctl.models.common.node_choice import NodeChoice, chosen_nodes
from hubctl.models.common.places import named_places
from hubctl.models.common.settings import Settings
from hubctl.solving.networks import Networks
from tests.data.towns import DISTANCES, FLOWS, NAMES, square, write

NODES = """name,Region,tier,port
Dale,North,3,no
Ash,East,03,yes
Bay, east ,1,no
Cove,West,3.0,yes
"""


class Rule(BaseModel):
    among: NodeChoice | None = None


class RuledSettings(Settings):
    rules: tuple[Rule, ...] = ()


@pytest.fixture
def folder(tmp_path):
    return write(tmp_path, {"flows": square(FLOWS), "distances": square(DISTANCES), "nodes": NODES})


def picked(network, written):
    is_chosen = chosen_nodes(network, TypeAdapter(NodeChoice).validate_python(written))
    return np.array(network.names)[is_chosen].tolist()


def network_of_case(folder, *choices, given=None, **settings):
    rules = [{"among": choice} for choice in choices]
    ruled = RuledSettings(instance=str(folder), rules=rules, **settings)
    return Networks(given=given).for_settings(ruled)


@pytest.mark.parametrize(
    ("written", "names"),
    [
        (["dale", 1], ["Ash", "Dale"]),
        ("Bay,Cove", ["Bay", "Cove"]),
        ({"region": "EAST"}, ["Ash", "Bay"]),
        ({"region": ["East", "North"]}, ["Ash", "Bay", "Dale"]),
        ({"tier": 3}, ["Ash", "Cove", "Dale"]),
        ({"tier": "3", "region": "East"}, ["Ash"]),
        ({"port": True}, ["Ash", "Cove"]),
    ],
)
def test_nodes_are_picked_by_a_list_or_by_columns(folder, written, names):
    assert picked(load_network(folder), written) == names


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({"regoin": "East"}, "no column 'regoin'; did you mean 'Region'"),
        ({"region": ["East", "Nort"]}, "no node's Region is 'Nort'; did you mean 'North'"),
    ],
)
def test_an_unknown_column_or_value_gets_a_suggestion(folder, written, message):
    with pytest.raises(InputError, match=message):
        picked(network_of_case(folder, written), written)


@pytest.mark.parametrize("written", [{}, {"region": []}, {"region": None}, {"a": {"b": 1}}, [1.5]])
def test_other_shapes_are_refused(written):
    with pytest.raises(ValidationError, match="expected a list of nodes, or a column"):
        Rule(among=written)


def test_settings_survive_their_dump_and_name_only_listed_places():
    rules = [{"among": ["Ash", 2]}, {"among": {"region": "East"}}, {}]
    settings = RuledSettings(instance="x", rules=rules)
    assert RuledSettings(**settings.model_dump(mode="json")) == settings
    assert named_places(settings) == ["Ash", 2]


def test_columns_can_be_given_in_python():
    network = Network(FLOWS, DISTANCES, NAMES, columns={"tier": np.array([1.0, 2, 1, 3])})
    assert picked(network, {"tier": 1}) == ["Ash", "Cove"]
    with pytest.raises(InputError, match="expected 4 values of 'tier', found 1"):
        Network(FLOWS, DISTANCES, columns={"tier": [1]})
    with pytest.raises(InputError, match="no table of nodes"):
        picked(Network(FLOWS, DISTANCES), {"tier": 1})


def test_only_the_columns_in_use_are_part_of_a_case(folder):
    plain = network_of_case(folder)
    ruled = network_of_case(folder, {"region": "East"})
    assert plain.digest == Network(FLOWS, DISTANCES, NAMES).digest != ruled.digest
    assert list(ruled.columns) == ["Region"]

    write(folder, {"nodes": NODES.replace("03", "4")})
    assert network_of_case(folder, {"region": "East"}).digest == ruled.digest
    write(folder, {"nodes": NODES.replace("West", "East")})
    assert network_of_case(folder, {"region": "East"}).digest != ruled.digest


def test_columns_are_stored_with_the_network(folder):
    network = network_of_case(folder, {"region": "East"})
    (folder / "network.npz").write_bytes(pack(network))
    stored = unpack(folder / "network.npz")
    assert (stored.digest, stored.columns) == (network.digest, network.columns)


@pytest.mark.parametrize("is_given", [False, True])
def test_picked_places_are_not_merged(folder, is_given):
    given = load_network(folder) if is_given else None
    network = network_of_case(folder, {"region": "North"}, given=given, busiest=2)
    assert network.names == ("Bay", "Cove", "Dale")
    assert network.columns == {"Region": ("east", "West", "North")}
