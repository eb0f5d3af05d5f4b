import csv
import io
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

import hubctl
from hubctl.core.geometry import embed, planar_distances
from hubctl.report.figures.gallery import pictures_of, save_pictures
from hubctl.report.html.run_page import write_page
from hubctl.report.presentation.schema import Column, Published
from hubctl.report.published.verdicts import judge
from hubctl.report.rows import lists_hubs
from hubctl.report.tables.cells import make_cell
from hubctl.report.tables.formats.csv import to_csv_table
from hubctl.report.tables.formats.latex_text import latex_escape
from hubctl.report.tables.table import Section, Table
from tests.support import ROOT

NAMES = ["=1+1", "<b>Ağrı</b>", r"$x_1$ & 50% \input{a}", "[red]İzmir"]
TITLE = r"<script>alert(1)</script> & $5_000 #1 100% {x} ~^\end{table} ξΓ"
GREEK = "".join(filter(str.isalpha, map(chr, range(0x386, 0x3CF)))) + "ϑϕϖϰϱϵµ∆Ω"
STUDY = f"""
title: '{TITLE}'
model: capacity
instance: net
alpha: 0.5
hub_cost: 5
grid:
  kind: {{"=cmd|x": {{capacity: 12}}, "[loose_one]": {{capacity: 99}}}}
  revenue: [3, 6]
table:
  rows: [kind]
  columns:
    - each: revenue
      header: r = {{}}
      columns: [{{value: objective, header: Profit α, format: .1f}}, hubs]
    - {{value: objective, header: Gain (%), where: {{revenue: 6}}, relative_to: {{revenue: 3}}}}
  average: true
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Every name in it would mean something to LaTeX, HTML, a spreadsheet or the terminal."""
    folder = tmp_path_factory.mktemp("study")
    (folder / "net").mkdir()
    points = np.array([[0, 0], [3, 0], [3, 2], [0, 1.5]])
    for name, matrix in (("flows", 3 - 3 * np.eye(4)), ("distances", planar_distances(points))):
        with (folder / f"net/{name}.csv").open("w", encoding="utf-8") as file:
            csv.writer(file).writerows(
                [["", *NAMES], *([n, *row] for n, row in zip(NAMES, matrix, strict=True))]
            )
    (folder / "study.yaml").write_text(STUDY, encoding="utf-8")
    return folder / "study", hubctl.run(folder / "study.yaml", out=folder, jobs=1)


def test_cells_hold_their_cases(study):
    folder, (low, high, *_) = study
    header, first, second, average = csv.reader(io.StringIO(hubctl.table(folder, format="csv")))
    assert header[:3] == ["kind", "r = 3: Profit α", "r = 3: hubs"]
    assert first[:3] == ["'=cmd|x", f"{low.objective:.1f}", "'" + ", ".join(low.hub_names)]
    assert float(first[5]) == pytest.approx(100 * (high.objective / low.objective - 1), abs=0.01)
    assert float(average[1]) == pytest.approx((float(first[1]) + float(second[1])) / 2, abs=0.1)
    assert TITLE in hubctl.table(folder)
    assert r"=cmd\|x" in hubctl.table(folder, format="markdown")
    assert ",'=cmd|x," in (folder / "results.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("status", ["optimal", "time_limit", "unproven", "interrupted"])
def test_a_measure_that_a_solution_lacks_is_a_dash_whatever_the_status(status):
    case = {"case": "a", "status": status, "objective": "5", "vehicle_count": ""}
    assert make_cell(Column(value=("vehicle_count",)), [case]).text == "-"


def test_a_case_that_found_nothing_in_time_says_so():
    case = {"case": "a", "status": "time_limit", "objective": ""}
    assert make_cell(Column(value=("objective",)), [case]).text == "Time"


def test_a_column_is_typed_by_what_it_holds_and_not_by_its_name():
    assert all(map(lists_hubs, ("hubs", "open_hubs_setting", "nominal_hubs_result")))
    assert not any(map(lists_hubs, ("max_hubs", "route_hubs", "my_hubs")))


def test_unproven_cases_are_marked(tmp_path):
    hard = {"revenue": "high", "costs": "low", "alpha": 0.2, "allocation": "single"}
    hubctl.run(ROOT / "configs/cab_table2.yaml", out=tmp_path, time_limit=0.01, **hard)
    table = hubctl.table(tmp_path / "cab_table2")
    assert "* (gap " in table and "Not proven optimal" in table and "Time:" in table


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_fits_the_page(study, tmp_path):
    folders = [study[0], *sorted((ROOT / "results/reference").glob("*table*"))]
    tables = "\\clearpage\n".join(hubctl.table(folder, format="latex") for folder in folders)
    tables += "\n\n".join(map(latex_escape, GREEK))
    preamble = (
        r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern,booktabs,graphicx}"
    )
    (tmp_path / "all.tex").write_text(
        f"{preamble}\\begin{{document}}\n{tables}\\end{{document}}", encoding="utf-8"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "all.tex"], cwd=tmp_path, input=b"", capture_output=True
    )
    assert done.returncode == 0, done.stdout[-800:]
    assert b"Overfull \\hbox" not in done.stdout and b"Float too large" not in done.stdout


@pytest.mark.parametrize(
    ("model", "ours", "bound", "printed", "verdict"),
    [
        ("profit", 100, 100, 100.9, "agree"),
        ("profit", 100, 100, 98, "ours is better"),
        ("profit", 100, 100, 102, "published exceeds our bound"),
        ("profit", 100, 110, 102, "undecided"),
        ("center", 100, 100, 102, "ours is better"),
        ("center", 100, 100, 98, "published is below our bound"),
    ],
)
def test_verdicts(model, ours, bound, printed, verdict):
    row = {"model": model, "status": "optimal", "objective": str(ours), "bound": str(bound)}
    published = Published(table="taherkhani2019/table_3_2")
    assert judge(row, {"objective": str(printed)}, published) == verdict


def test_only_the_published_settings_are_compared(tmp_path):
    narrow = {"revenue": "low", "costs": "high", "alpha": [0.2, 0.3], "allocation": "multiple"}
    hubctl.run(ROOT / "configs/cab_table2.yaml", out=tmp_path, jobs=1, **narrow)
    assert "agree: 1; not published: 1." in hubctl.table(tmp_path / "cab_table2", compare=True)
    hubctl.run(ROOT / "configs/cab_table2.yaml", out=tmp_path, distance_scale=1.0001, **narrow)
    assert "\nnot published: 2." in hubctl.table(tmp_path / "cab_table2", compare=True)


def test_figures(study, tmp_path):
    paths = list(save_pictures(pictures_of(study[0], {}, None, "svg", tmp_path, None, "objective")))
    assert sorted(path.name.split("_")[0] for path in paths) == ["bounds"] * 4 + ["map"] * 4 + [
        "objective"
    ]
    texts = set(ElementTree.parse(min(tmp_path.glob("map*"))).getroot().itertext())
    assert {*NAMES, "Hub"} <= texts
    for suffix, start in (("png", b"\x89PNG"), ("pdf", b"%PDF")):
        (path,) = save_pictures(
            pictures_of(
                study[0], {"number": 1}, None, "png", tmp_path / f"one.{suffix}", None, "objective"
            )
        )
        assert path.read_bytes().startswith(start)


def test_scaling_recovers_planar_distances():
    distances = planar_distances(np.random.default_rng(0).uniform(0, 9, (7, 2)))
    assert planar_distances(embed(distances)) == pytest.approx(distances)


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_page_in_a_browser(study, tmp_path):
    from playwright.sync_api import sync_playwright

    folder, results = study
    address = write_page(folder, tmp_path / "page.html").as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, requests = browser.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        assert page.inner_text("h1") == TITLE
        assert page.locator(".case:visible, script").count() == 0
        page.get_by_role("link", name=f"{results[1].objective:.1f}", exact=True).first.click()
        case = page.locator(".case:visible")
        assert f"{results[1].objective:,.2f}" in case.locator(".money").inner_text()
        assert (
            case.locator("img").evaluate("image => image.decode().then(() => image.naturalWidth)")
            > 0
        )
        assert NAMES[results[1].hubs[0] - 1] in case.inner_text()
        case.get_by_text("Close").click()
        assert case.count() == 0
        browser.close()
    assert [url for url in requests if not url.startswith("data:")] == [address]


def test_every_greek_letter_becomes_latex():
    assert latex_escape("ξ Γ λ Λ ς Α ο µ ά") == (
        r"$\xi$ $\Gamma$ $\lambda$ $\Lambda$ $\varsigma$ A o $\mu$ $\alpha$"
    )
    assert latex_escape(GREEK).isascii()


def test_a_proof_of_infeasibility_is_not_marked_as_unproven():
    row = {"case": "a", "status": "infeasible", "seconds": "0.5"}
    assert make_cell(Column(value=("seconds",)), [row]).text == "0.50"


def test_a_dead_workers_network_is_shown_as_unproven():
    row = {"case": "a", "status": "failed", "objective": "8", "gap": "0.2"}
    assert make_cell(Column(value=("objective",)), [row]).text == "8* (gap 20%)"


@pytest.mark.parametrize(
    ("column", "shown", "in_csv"),
    [
        (Column(value=("objective", "hubs")), "1,163 4,7,12", "1163 4,7,12"),
        (Column(value=("objective", "p"), pattern="{},{}"), "1,163,3", "1163,3"),
    ],
)
def test_csv_drops_only_the_commas_within_a_number(column, shown, in_csv):
    row = {"case": "a", "status": "optimal", "objective": "1163", "hubs": "4 7 12", "p": "3"}
    cell = make_cell(column, [row])
    table = Table("Title", [("value",)], 0, [Section("", [[cell]])], [])
    assert cell.text == shown
    assert list(csv.reader(io.StringIO(to_csv_table(table)))) == [["value"], [in_csv]]
