"""Another program's table of networks and times as the method of a case."""

import pytest

import hubctl
from hubctl import InputError
from hubctl.api.running import single_case
from tests.solving.own_method.test_functions import ONE_HUB_COST
from tests.solving.pricing.test_price import COSTS, LINE, MIDDLE_COST
from tests.support import close

TABLE = """\
alpha,seconds,hubs,allocation,links
0.50,12.5,2 3,2 2 3 3,2-3
0.5,0.25,B,,
0.9,1,1 4,,
"""


def settings(folder, table=TABLE, **others):
    (folder / "Theirs.csv").write_text(table)
    return COSTS | {"method": folder / "Theirs.csv"} | others


@pytest.mark.parametrize("table", [TABLE, TABLE.replace(",", ";").replace(".", ",")])
def test_a_case_takes_its_own_rows_with_their_times(tmp_path, table):
    result = hubctl.solve(LINE, **settings(tmp_path, table))
    assert (result.status, result.seconds) == ("unproven", 12.5)
    assert [(step["seconds"], step["objective"]) for step in result.timeline[:2]] == [
        (0.25, close(ONE_HUB_COST)),
        (12.5, close(MIDDLE_COST)),
    ]


def test_rows_after_the_time_limit_do_not_count(tmp_path):
    result = hubctl.solve(LINE, **settings(tmp_path, time_limit=10))
    assert (result.status, result.seconds, result.objective) == ("time_limit", 10, ONE_HUB_COST)


def test_a_case_without_rows_fails(tmp_path):
    result = hubctl.solve(LINE, **settings(tmp_path, alpha=0.1))
    assert result.status == "failed"
    assert "has no row for this case" in result.message


def test_only_its_own_rows_are_part_of_a_case(tmp_path):
    def key(table):
        return single_case(LINE, settings(tmp_path, table)).key

    assert key(TABLE.replace("1 4", "1 3")) == key(TABLE) != key(TABLE.replace("12.5", "12"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("alpha", "alhpa", "the column 'alhpa' is no setting; did you mean 'alpha'"),
        ("seconds", "time", "no column is 'seconds'"),
        ("12.5", "soon", "row 2: seconds: expected a time, found 'soon'"),
        ("0.9", "n/a", "row 4: alpha: expected a valid number"),
        ("B", "0", "row 3: hubs: there is no node 0"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        single_case(LINE, settings(tmp_path, TABLE.replace(old, new)))
