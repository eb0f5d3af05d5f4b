import pytest

from hubctl import InputError
from hubctl.api.running import prepare
from hubctl.data.readers.formats.documents import dump, parse
from hubctl.study.config.document import load_config
from hubctl.study.config.overrides import parse_overrides
from tests.support import ROOT

TABLE_2 = ROOT / "configs/cab_table2.yaml"
BASE = "instance: cab5\nrevenue: 1000\nhub_cost: 1\n"


def entries(path, *overrides):
    return prepare([path], parse_overrides(overrides))[0][1]


def written(tmp_path, text):
    path = tmp_path / "study.yaml"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


@pytest.mark.parametrize(
    "path", sorted((ROOT / "configs").glob("*.yaml")), ids=lambda path: path.stem
)
def test_every_config_plans_and_survives_being_resolved(path, tmp_path, request):
    config = load_config(path)
    if any(str(point.values["instance"]).startswith(("ap", "tr")) for point in config.points()):
        request.getfixturevalue("benchmark_data")
    resolved = written(tmp_path, dump(config.resolved(tmp_path)))
    assert [entry.case.key for entry in entries(resolved)] == [
        entry.case.key for entry in entries(path)
    ]


@pytest.mark.parametrize(
    ("overrides", "count", "column", "values"),
    [
        ([], 72, "revenue_level", {"high", "medium", "low"}),
        (["revenue=high"], 24, "revenue", {"2000"}),
        (["revenue=2000"], 24, "revenue_level", {"high"}),
        (["revenue=1234"], 24, "revenue", {"1234"}),
        (["costs=low,high"], 48, "link_cost", {"5", "15"}),
        (["hub_cost=50"], 24, "costs", {"low"}),
        (["hub_cost=70"], 72, "hub_cost", {"70"}),
        (["alpha=[0.2, 0.5]"], 36, "alpha", {"0.2", "0.5"}),
        (["direct=false,true"], 144, "direct", {"false", "true"}),
        (["open_hubs=4,12"], 72, "open_hubs", {"4 12"}),
        (["open_hubs=New York"], 72, "open_hubs", {'["New York"]'}),
        (["instance=cab10,cab15"], 144, "instance", {"cab10", "cab15"}),
        (["time_limit=1e-2"], 72, "time_limit", {"0.01"}),
    ],
)
def test_overrides(overrides, count, column, values):
    found = entries(TABLE_2, *overrides)
    assert (len(found), {entry.columns[column] for entry in found}) == (count, values)


def test_several_grids_paired_values_and_exclusions(tmp_path):
    grids = (
        "grid:\n- {alpha: [0.1, 0.2], allocation: [1, 2]}\n- pair: [{alpha: 0.9, direct_cost: 3}]\n"
    )
    found = entries(written(tmp_path, BASE + grids + "exclude: [{alpha: 0.1, allocation: 2}]\n"))
    assert [entry.label for entry in found] == [
        "alpha=0.1 allocation=1",
        "alpha=0.2 allocation=1",
        "alpha=0.2 allocation=2",
        "alpha=0.9 direct_cost=3",
    ]


def test_scalars_mean_what_they_say():
    assert parse("[1e-5, no, 010, 10:30, -.5, 2026-01-02, ~, '7']", "") == [
        1e-5,
        "no",
        10,
        "10:30",
        -0.5,
        "2026-01-02",
        None,
        "7",
    ]
    assert parse("instance: 25.10", "") == {"instance": "25.10"}
    assert parse("a: &x {p: 1, q: 2}\nb: {<<: *x, q: 3}", "")["b"] == {"p": 1, "q": 3}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1254"])
def test_configs_as_people_save_them(tmp_path, encoding):
    text = "title: Ağrı\n" + BASE + "grid:\n\talpha:\t[0.2,\u00a00.4]\t# tabs\n"
    config = load_config(written(tmp_path, text.replace("\n", "\r\n").encode(encoding)))
    assert (config.presentation["title"], len(config.points())) == ("Ağrı", 2)


def test_letter_case_quoted_numbers_and_tabs_for_pairs_of_spaces(tmp_path):
    usual = BASE + "allocation: single\ngrid:\n  - alpha: [0.2]\n    link_cost: [5]\n"
    typed = usual.replace("single", "Single").replace("grid", "Grid").replace("alpha", "ALPHA")
    typed = typed.replace("1000", '"1000"').replace("  ", "\t")
    keys = [entries(written(tmp_path, text))[0].case.key for text in (usual, typed)]
    assert keys[0] == keys[1]


def test_a_code_page_is_noted_unless_the_config_declares_it(tmp_path):
    text = "title: Москва\n" + BASE
    assert "not Unicode" in load_config(written(tmp_path, text.encode("cp1251"))).notes[0]
    declared = load_config(written(tmp_path, (text + "encoding: cp1251").encode("cp1251")))
    assert (declared.presentation["title"], declared.notes) == ("Москва", [])


def test_a_path_in_an_override_starts_at_the_working_folder(monkeypatch):
    monkeypatch.chdir(ROOT / "instances")
    assert entries(TABLE_2, "instance=example")[0].case.network.names[0] == "Berlin"


BOMB = "a0: &a0 [1, 1]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alpah: 0.2", r"study.yaml, line 4: alpah: unknown key; did you mean 'alpha'"),
        ("alpha: 0.2\nalpha: 0.4", r"line 5: 'alpha' is repeated"),
        ("alpha: true", "line 4: alpha: expected a number"),
        ("alpha: -1", "line 4: alpha: expected greater than or equal to 0"),
        ("alpha: 0,2", "decimal point"),
        ("alpha: [0.2, 0.4]", "under `grid`"),
        ("grid:\n  alpha: [0,2, 0,4]", "line 5: these look like decimal commas"),
        ("grid:\n  case: {a: {alpha: 1}}", "line 5: case: .*rename the axis"),
        ("grid:\n  alpha: []", "line 5: alpha: an axis needs"),
        ("alpha: 1\ngrid:\n  alpha: [1]", "both fixed and an axis"),
        ("alpha: 1\ngrid:\n  c:\n    low: {link_cst: 1}", "line 7: link_cst: .*'link_cost'"),
        ("alpha: 1\nmodel: proft", "line 5: model: .*did you mean 'profit'"),
        ("alpha: 1\nmethod: bd2", "profit has no method 'bd2'"),
        ("alpha: 1\nsolver: higs", "did you mean 'highs'"),
        ("alpha: 1\nallocation: singel", "did you mean 'single'"),
        ("alpha: 1\nopen_hubs: [Bostn]", "line 5: open_hubs: .*did you mean 'Boston'"),
        ("alpha: 1\nlink_cost: nowhere.csv", "line 5: link_cost: .*nowhere.csv"),
        ("alpha: 1\ntable:\n  columns:\n    - {valu: hubs}", "line 7: valu: .*'value'"),
        ("alpha: 1\ntable:\n  rows: [alpah]\n  columns: [hubs]", "did you mean 'alpha'"),
        ("", "alpha: the instance has no discount"),
        ("alpha: [1", "not valid YAML"),
        ("alpha: &a [*a]", "aliases"),
        pytest.param(BOMB, "aliases", id="aliases"),
        pytest.param("alpha: " + "[" * 5000, "nested deeper", id="nesting"),
        pytest.param(
            "grid:\n" + "".join(f"  {key}: {list(range(50))}\n" for key in "abc"),
            "125,000 cases",
            id="grid",
        ),
    ],
)
def test_bad_configs_name_the_place_and_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        entries(written(tmp_path, BASE + text + "\n"))


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("costs=lwo", "did you mean 'low'"),
        ("alpha=0,2", "decimal point"),
        ("gapp=1", "override gapp=1"),
    ],
)
def test_bad_overrides(word, message):
    with pytest.raises(InputError, match=message):
        entries(TABLE_2, word)
