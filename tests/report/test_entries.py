"""Short names for lists of mappings."""

from hubctl.core.spelling import text
from hubctl.report.entries import short_names

VAN = {"name": "van", "capacity": 4.0, "available": None}
TRUCK = {"name": "truck", "capacity": 9.0, "available": None}


def test_a_name_has_what_tells_its_entries_apart():
    lists = [[], [VAN], [VAN, TRUCK], [TRUCK | {"available": 2}], [VAN | {"name": None}]]
    cells = list(map(text, lists))
    assert list(map(short_names(cells).get, cells)) == [
        "none",
        "van",
        "van + truck (available none)",
        "truck (available 2)",
        "no. 1",
    ]


def test_other_columns_get_none():
    assert short_names(["", "0.2", "[{odd", '[["A", "B"]]']) == {}
