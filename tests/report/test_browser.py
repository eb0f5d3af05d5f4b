"""The page of one case, as a reader meets it in Chromium."""

import shutil
from contextlib import contextmanager

import numpy as np
import pytest

import hubctl
from hubctl.report.html.run_page import write_page
from tests.cli.test_outputs import write
from tests.report.studies import HOSTILE, towns
from tests.report.test_baseline import LINE_FILES
from tests.report.test_sweep import STUDY as SWEEP

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
STUDY = {
    "title": "Plan 2030",
    "units": {"money": "EUR", "flow": "parcels", "distance": "km", "time": "h"},
    "model": "median",
    "method": "milp",
    "p": 2,
    "alpha": 0.5,
    "candidates": [1, 2, 3, 4],
    "capacity": 190,
    "speed": 80,
    "scenarios": [{"name": "base"}, {"name": "growth", "flow_scale": 1.2}],
}
TODAY = {"hubs": [6], "allocation": {node: [6] for node in range(1, 9)}}


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def result():
    return hubctl.solve(towns(8), baseline=TODAY, alternatives=3, **STUDY)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a result's page, which must raise no error and ask the network for nothing."""

    @contextmanager
    def open_page(result, **options):
        result.report(tmp_path / "case.html")
        page = browser.new_page(**{"viewport": {"width": 1200, "height": 800}} | options)
        troubles = []
        for event in ("pageerror", "dialog", "console"):
            page.on(event, lambda trouble: troubles.append(trouble))
        page.on(
            "request", lambda one: one.url.startswith(("file:", "data:")) or troubles.append(one)
        )
        page.goto((tmp_path / "case.html").as_uri())
        yield page
        page.close()
        assert troubles == []

    return open_page


def settle(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def hubs_on_the_map(page):
    dots = page.locator(".map circle.hub:visible").all()
    return {dot.get_attribute("data-tip").partition(" (")[0] for dot in dots}


def view_box(page):
    return [float(n) for n in page.locator(".map:visible").get_attribute("viewBox").split()]


def rightmost_edge(page):
    return page.locator("td:visible").evaluate_all(
        "cells => Math.max(...cells.map(cell => cell.getBoundingClientRect().right))"
    )


def places(page):
    return page.locator(".places tbody tr:visible td:first-child").all_inner_texts()


@pytest.mark.parametrize("device", [{}, PHONE], ids=["desktop", "phone"])
def test_the_first_screen_has_the_question_the_answer_and_the_saving(opened, result, device):
    with opened(result, **device) as page:
        brief = page.locator("#brief")
        assert brief.bounding_box()["y"] + brief.bounding_box()["height"] < 800
        for words in (
            "There must be 2 hubs.",
            "2 hubs, in",
            "Town 5 closes",
            "of today's cost",
            "the capacity of hubs",
        ):
            assert words in brief.inner_text()
        assert page.locator("img, b").count() == 0 and HOSTILE in page.inner_text("body")
        assert not page.locator("#settings table").is_visible()
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert rightmost_edge(page) <= page.viewport_size["width"]


def test_a_choice_changes_the_heading_the_figures_the_tables_and_the_map(opened, result):
    networks = {"Today": result.baseline, "Runner-up 2": result.alternatives[2]}
    with opened(result) as page:
        for name, network in (networks | {"Recommended": result}).items():
            page.get_by_role("button", name=name).press("Enter")
            cost = f"{network.objective:,.0f}"
            assert page.inner_text("#heading").startswith(f"{name}: cost {cost}")
            assert cost in page.inner_text(".figures:visible")
            assert cost in page.inner_text(".money:visible")
            assert hubs_on_the_map(page) == set(network.hub_names)
            assert page.locator(".warning:visible").count() == (1 if name == "Today" else 0)
        for mark, count in ("opens", 2), ("closes", 1), ("moves", 5):
            assert page.locator(f".map circle.{mark}:visible").count() == count

        page.get_by_role("button", name="growth").click()
        cost = f"{result.measures['scenario2_objective']:,.0f}"
        assert page.inner_text("#heading").startswith(f"Recommended, scenario growth: cost {cost}")
        assert cost in page.inner_text(".money:visible")
        beside = page.inner_text("#side-by-side")
        assert cost in beside and f"{result.objective:,.0f}" not in beside


def test_the_places_can_be_searched_and_sorted(opened, result):
    by_cost = result.nodes().sort_values("cost_per_unit")["node"].tolist()
    with opened(result) as page:
        header = page.locator(".places th button:visible", has_text="Cost per unit")
        header.press("Enter")
        assert places(page) == by_cost
        header.press("Enter")
        assert places(page) == by_cost[::-1]
        page.locator(".places input:visible").fill("tÓwn 7")
        assert places(page) == ["Town 7"]


def test_the_map_by_mouse(opened, result):
    with opened(result) as page:
        page.locator(".names text:visible", has_text="Town 7").hover()
        assert page.inner_text("#tip").startswith("Town 7")
        whole = view_box(page)
        scrolled = page.evaluate("scrollY")
        page.mouse.wheel(0, 60)
        page.wait_for_function(f"() => scrollY > {scrolled}")
        settle(page)
        assert view_box(page) == whole

        page.keyboard.down("Control")
        page.mouse.wheel(0, -400)
        page.keyboard.up("Control")
        page.locator(".map.zoomed").wait_for()
        page.mouse.down()
        page.mouse.move(1190, 790)
        page.mouse.move(5000, 5000)
        page.mouse.up()
        x, y, width, height = view_box(page)
        assert width < whole[2] and [x, y] == pytest.approx(whole[:2], abs=0.01)
        box = page.locator(".map:visible").bounding_box()
        assert box["width"] / box["height"] == pytest.approx(width / height, rel=0.01)


def test_the_map_by_keyboard(opened, result):
    with opened(result) as page:
        whole = view_box(page)
        page.locator(".map:visible").press("+")
        zoomed = view_box(page)
        page.keyboard.press("ArrowRight")
        assert zoomed[2] < whole[2] and view_box(page)[0] > zoomed[0]
        page.keyboard.press("-")
        page.keyboard.press("Tab")
        settle(page)
        assert "The hub closes" in page.inner_text("#tip:visible")
        page.keyboard.press("Escape")
        assert page.is_hidden("#tip")


def touch(page, *fingers):
    """Put fingers on the screen, move each from its first point to its second, and lift them."""
    screen = page.context.new_cdp_session(page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 10]):
        points = [start + (end - start) * step / 10 for start, end in fingers]
        touches = [{"x": x, "y": y, "id": number} for number, (x, y) in enumerate(points)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
        settle(page)
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def middle_of_the_map(page):
    page.locator(".map:visible").evaluate("map => map.scrollIntoView({block: 'center'})")
    box = page.locator(".map:visible").bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


@pytest.mark.parametrize("apart", [(25, 0), (0, 25), (18, 18)], ids=["across", "down", "aslant"])
def test_two_fingers_zoom_the_map_and_not_the_page(opened, result, apart):
    with opened(result, **PHONE) as page:
        middle = middle_of_the_map(page)
        whole, scrolled = view_box(page), page.evaluate("scrollY")
        near, far = np.array(apart), 3 * np.array(apart)
        touch(page, (middle - near, middle - far), (middle + near, middle + far))
        assert view_box(page)[2] == pytest.approx(whole[2] / 3, rel=0.05)
        assert page.evaluate("[scrollY, visualViewport.scale]") == [scrolled, 1]
        touch(page, (middle - far, middle - near / 2), (middle + far, middle + near / 2))
        assert view_box(page) == pytest.approx(whole)


def test_two_fingers_move_an_enlarged_map_and_one_scrolls_the_page(opened, result):
    with opened(result, **PHONE) as page:
        page.locator(".map:visible").press("+")
        middle = middle_of_the_map(page)
        zoomed, scrolled = view_box(page), page.evaluate("scrollY")
        up = np.array([0, -50])
        touch(page, *((middle + side, middle + side + up) for side in ([-40, 0], [40, 0])))
        assert view_box(page)[1] > zoomed[1] and page.evaluate("scrollY") == scrolled
        touch(page, (middle, middle + 2 * up))
        page.wait_for_function(f"() => scrollY > {scrolled}", timeout=5000)


def test_a_tooltip_on_a_phone_goes_away(opened, result):
    with opened(result, **PHONE) as page:
        hub = page.locator(".map circle.hub:visible").first
        for dismiss in (
            lambda: page.locator(".legend:visible").tap(),
            lambda: page.evaluate("scrollBy(0, 20)"),
        ):
            hub.scroll_into_view_if_needed()
            settle(page)
            hub.tap()
            assert "Sends" in page.inner_text("#tip:visible")
            dismiss()
            page.locator("#tip").wait_for(state="hidden", timeout=5000)
        assert (
            page.locator(".map:visible").evaluate("map => getComputedStyle(map).touchAction")
            == "pan-y"
        )


def test_without_scripts_and_on_paper_every_network_is_there_and_labelled(opened, result):
    with opened(result, java_script_enabled=False) as page:
        assert page.locator(".map:visible").count() == 4 * 3
        assert page.locator(".printed-names text:visible").count() == 4 * 3 * 8
        assert page.locator("button:visible, input:visible").count() == 0
    with opened(result) as page:
        page.locator(".places input:visible").fill("Town 7")
        page.emulate_media(media="print")
        assert page.locator(".printed-names text:visible").count() == 4 * 8
        assert len(places(page)) == 4 * 8


def test_a_choice_without_a_solution_leaves_the_free_optimum_its_own_heading(opened):
    settings = {"model": "median", "p": 1, "alpha": 0.5, "method": "milp"}
    result = hubctl.solve(towns(5), open_hubs=[3, 4], compare=True, **settings)
    with opened(result) as page:
        assert page.inner_text("h1").startswith("No solution (infeasible) with the fixed hubs")
        assert page.locator(".map:visible").count() == 0
        page.get_by_role("button", name="Free optimum").click()
        assert page.inner_text("h1").startswith("Free optimum: cost")
        assert hubs_on_the_map(page) == set(result.comparison.free_optimum.hub_names)


def test_a_sweep_on_a_phone_has_no_column_out_of_sight(browser, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(LINE_FILES | {"study.yaml": SWEEP})
    hubctl.run("study.yaml", jobs=1)
    page = browser.new_page(**PHONE)
    page.goto(write_page(tmp_path / "results/study", None).as_uri())
    page.locator("td a").first.tap()
    assert page.locator(".case:visible").count() == 1
    assert rightmost_edge(page) <= page.viewport_size["width"]
    page.close()


def test_400_nodes_are_all_listed_and_no_two_names_overlap(opened):
    result = hubctl.solve(towns(400), model="median", p=8, alpha=0.5, candidates=list(range(1, 9)))
    with opened(result) as page:
        settle(page)
        assert len(places(page)) == page.locator(".map circle").count() == 400
        assert " more" not in page.inner_text("body")
        assert page.locator(".bar").count() == 0  # there is no capacity to be a share of
        edge = page.locator(".map").bounding_box()
        boxes = page.locator(".names text").evaluate_all(
            "names => names.map(name => name.getBoundingClientRect().toJSON())"
        )
    assert len(boxes) > 30
    for at, box in enumerate(boxes):
        assert edge["x"] <= box["left"] < box["right"] <= edge["x"] + edge["width"]
        for other in boxes[:at]:
            is_beside = box["left"] >= other["right"] - 2 or other["left"] >= box["right"] - 2
            assert is_beside or abs(box["top"] - other["top"]) >= 12
