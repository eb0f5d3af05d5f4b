"""Long lists of names in the terminal's tables."""

from dataclasses import replace

import hubctl
from hubctl.report.answer.block import Block, Heading
from tests.support import line_network


def test_a_list_wraps_between_names_and_never_within_one():
    names = ["Washington, DC", "Portland, OR", "Boston, MA", "Salem, OR", "Austin, TX"]
    block = Block([Heading("Used by")], [[names]])
    assert block.to_text(with_headings=False).splitlines() == [
        "Washington, DC, Portland, OR, Boston, MA,",
        "Salem, OR, Austin, TX",
    ]
    assert block.unwrapped_rows() == [[", ".join(names)]]


def test_a_long_name_with_a_comma_stays_on_its_line():
    name = "Grand Junction Regional and International Airport, Colorado"
    network = replace(line_network(), labels=(name, "Bay", "Cape"))
    result = hubctl.solve(network, model="median", p=1, alpha=1, open_hubs="A", method="milp")
    assert name in result.text()
