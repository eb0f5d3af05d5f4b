"""A small case whose answer can be checked by hand."""

import dataclasses

import hubctl
from hubctl.api.running import single_case
from hubctl.report.answer.facts import Answer
from tests.support import line_network

# On the line A, B, C: with the hub C, the 4 units to B earn 0.5 each and those from A would lose.
LINE = {"revenue": 2.5, "alpha": 1, "hub_cost": 1, "candidates": [3], "method": "milp"}


NAMES = ("=A1", "<b>Ağrı</b>", "#N/A")


def answer_to(network, **settings):
    return Answer(single_case(network, settings), hubctl.solve(network, **settings))


def named_line(**parts):
    return dataclasses.replace(line_network(**parts), names=NAMES)
