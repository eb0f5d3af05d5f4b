"""The price of a choice of hubs."""

import dataclasses

import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.report.answer.price import Price, free_case
from tests.api.answers import LINE, answer_to
from tests.support import line_network


def price_of(network, **settings):
    chosen = answer_to(network, **settings)
    free = {key: value for key, value in settings.items() if not key.endswith("_hubs")}
    assert free_case(chosen.case).key == single_case(network, free).key
    return Price(chosen, answer_to(network, **free))


@pytest.mark.parametrize(
    ("choice", "price", "verdict"),
    [
        # One hub costs 38 at B or C, and 46 at A.
        ({"open_hubs": "A"}, 8, "raises the cost by 8 (21.05%)."),
        ({"closed_hubs": "A"}, 0, "leaves the cost as it is."),
        ({"open_hubs": "B", "candidates": "A"}, -8, "(17.39%). It opens a hub that is not a"),
        ({"open_hubs": "A,B"}, None, "No network meets"),
    ],
)
def test_the_price_of_a_choice(choice, price, verdict):
    found = price_of(line_network(), model="median", p=1, alpha=1, method="milp", **choice)
    assert found.to_json()["price"] == pytest.approx(price)
    assert verdict in found.to_text()


def test_an_unproven_price_is_a_range():
    price = price_of(line_network(), **LINE | {"closed_hubs": "C"})
    assert price.verdict() == "The choice lowers the profit by 1 (100.00%)."
    price.chosen.result = dataclasses.replace(price.chosen.result, status="time_limit", bound=0.25)
    price.free.result = dataclasses.replace(price.free.result, status="time_limit", bound=3)
    assert price.verdict().endswith("lies between 0.75 and 3.")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"revenue": 1}, "give open_hubs or closed_hubs"),
        ({"model": "so1", "revenue": 1, "beta": "po1", "open_hubs": 1}, "a number for beta"),
    ],
)
def test_a_comparison_that_would_mislead_is_refused(settings, message):
    with pytest.raises(hubctl.InputError, match=message):
        free_case(single_case("cab5", settings | {"alpha": 1, "hub_cost": 1}))
