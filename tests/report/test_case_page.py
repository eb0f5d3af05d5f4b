"""The page of one case, and the names on it and in the text."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import hubctl
from hubctl.core.geometry import great_circle_distances
from hubctl.report.amounts import amounts
from tests.support import line_network

HOSTILE = "</script><img src=x onerror=alert(1)>"
LONG = "Grand Junction Regional and International Airport"


@pytest.fixture
def page():
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, troubles = browser.new_page(viewport={"width": 1200, "height": 1100}), []
        for event in ("pageerror", "dialog", "console"):
            page.on(event, lambda trouble: troubles.append(trouble))
        page.on(
            "request", lambda one: one.url.startswith(("file:", "data:")) or troubles.append(one)
        )
        yield page
        browser.close()
    assert troubles == []


def towns(size):
    random = np.random.default_rng(0)
    points = random.uniform((-5, 40), (25, 55), (size, 2))
    labels = [HOSTILE, LONG, *(f"Town {number}" for number in range(2, size))]
    names = ["<b>&amp;", *(f"T{number}" for number in range(1, size))]
    flows, distances = random.integers(0, 9, (size, size)), great_circle_distances(points)
    return hubctl.Network(
        flows, distances, names, coordinates=points, geographic=True, labels=labels
    )


def label_boxes(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate(
        "[...document.querySelectorAll('#map text')].map(t => t.getBoundingClientRect().toJSON())"
    )


def test_the_page_in_a_browser(page, tmp_path):
    settings = {"model": "median", "p": 3, "alpha": 0.5, "open_hubs": [1, 2], "capacity": 400}
    result = hubctl.solve(towns(12), alternatives=3, compare=True, **settings)
    result.report(tmp_path / "case.html")
    page.goto((tmp_path / "case.html").as_uri())
    assert page.locator("img, b").count() == 0 and HOSTILE in page.inner_text("body")
    assert page.locator("#alternatives tbody tr").count() == 3
    assert "The choice raises" in page.inner_text("#comparison")
    assert "access" in page.inner_text("#money") and "of 400" in page.inner_text("#loads")

    hub = page.locator("#map circle.hub:visible[data-label='<b>&amp;']")
    hub.hover()
    assert page.inner_text("#tip").startswith(HOSTILE)
    link = page.locator("#map .link:visible").first.bounding_box()
    page.mouse.move(link["x"] + link["width"] / 2, link["y"] + link["height"] / 2)
    assert page.inner_text("#tip").startswith("Hub link")

    before = hub.bounding_box()
    page.mouse.down()
    page.mouse.move(link["x"] + link["width"] / 2 + 40, link["y"] + link["height"] / 2)
    page.mouse.up()
    assert hub.bounding_box()["x"] == pytest.approx(before["x"] + 40, abs=1.5)
    page.mouse.wheel(0, -400)
    page.wait_for_timeout(200)
    assert page.locator("#map .link:visible").first.bounding_box()["width"] > 2 * link["width"]
    assert hub.bounding_box()["width"] == pytest.approx(before["width"], abs=1)
    page.click("text=Whole map")
    label_boxes(page)
    assert hub.bounding_box()["x"] == pytest.approx(before["x"], abs=1)

    page.click("button:text('Free optimum')")
    tips = [dot.get_attribute("data-tip") for dot in page.locator("#map circle.hub:visible").all()]
    assert {tip.partition(" (")[0] for tip in tips} == set(result.comparison.free_optimum.hub_names)


def test_no_two_names_overlap_among_400_nodes(page, tmp_path):
    network = towns(400)
    result = hubctl.solve(network, model="median", p=8, alpha=0.5, candidates=list(range(1, 9)))
    result.report(tmp_path / "case.html")
    page.goto((tmp_path / "case.html").as_uri())
    edge, boxes = page.locator("#map").bounding_box(), label_boxes(page)
    assert page.locator("#map circle").count() == 400 and len(boxes) > 30
    for at, box in enumerate(boxes):
        assert edge["x"] <= box["left"] < box["right"] <= edge["x"] + edge["width"]
        for other in boxes[:at]:
            is_beside = box["left"] >= other["right"] - 2 or other["left"] >= box["right"] - 2
            assert is_beside or abs(box["top"] - other["top"]) >= 12


def test_a_page_without_a_network_tells_why(tmp_path):
    hubctl.solve(line_network(), model="median", p=1, alpha=1, capacity=1).report(
        tmp_path / "case.html"
    )
    assert "A alone sends 10" in (tmp_path / "case.html").read_text("utf-8")


def test_a_code_stands_in_for_a_long_name():
    network = replace(line_network(), labels=(LONG, "Bay", LONG + " East"))
    result = hubctl.solve(network, model="median", p=2, alpha=0.5, open_hubs="A,C")
    assert f"{LONG}  " in result.text() and "A to C" in result.text() and "Bay" in result.text()
    assert {text.get_text() for text in result.plot().axes[0].texts} == {"A", "Bay", "C"}
    assert result.routes().loc[0, ["origin", "origin_code", "via_codes"]].tolist() == [
        LONG,
        "A",
        "A > C",
    ]


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([7632526882.21, 3.5], ["7,632,526,882", "4"]),
        ([12, 3], ["12", "3"]),
        ([12, 3.456, 0.0123], ["12.00", "3.46", "0.0123"]),
    ],
)
def test_decimals_only_where_they_mean_something(values, texts):
    assert amounts(values) == texts


def test_codes_throughout_where_many_names_are_long():
    network = towns(20)
    labels = [f"{LONG} {node}" if node % 2 else f"Town {node}" for node in range(20)]
    result = hubctl.solve(
        replace(network, labels=labels), model="median", p=1, alpha=1, open_hubs="T2"
    )
    assert result.text().count("Town") == 1 and LONG not in result.text()
