"""How a wrong setting is explained."""

import pytest

from hubctl.core.errors import SettingError
from hubctl.report.presentation.schema import Column
from hubctl.solving.schema import read_settings, validate


@pytest.mark.parametrize(
    ("values", "ending"),
    [
        ({"solver": "higs"}, "found 'higs'; did you mean 'highs'?"),
        ({"solver": "none"}, "found 'none'"),
        ({"node_values": ["hub_cost", "capasity"]}, "did you mean 'capacity'?"),
        ({"allocation": "singel"}, "did you mean 'single'?"),
        ({"capacity": "instanse"}, "did you mean 'instance'?"),
        ({"model": "regret", "revenue_scenarios": "randon"}, "did you mean 'random'?"),
        ({"model": "center", "p": 2, "inequalities": "non"}, "did you mean 'none'?"),
        ({"alpha": [0.2, 0.4]}, "put the key under `grid`"),
        ({"alpha": True}, "alpha: expected a number, found 'True'"),
    ],
)
def test_the_message_ends_with_what_may_have_been_meant(values, ending):
    with pytest.raises(SettingError) as raised:
        read_settings({"instance": "cab5"} | values)
    assert str(raised.value).endswith(ending)


def test_a_fault_of_several_keys_names_no_key():
    with pytest.raises(SettingError) as raised:
        validate(Column, {"header": "Profit"})
    assert str(raised.value).startswith("a column needs either `value` or `columns`")
