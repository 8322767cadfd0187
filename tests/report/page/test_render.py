"""The report in a real browser: the system's Chromium, with no network."""

import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import expect, sync_playwright

from sfcplan.model.problem import Node
from sfcplan.report.page.render import render_page
from sfcplan.report.reservations import reservations_csv
from tests.analysis.replay.histories import replayed, series
from tests.report.plans import (
    CHEAP,
    COMMITTED,
    DEAR,
    MARKUP,
    MARKUP_SHOWN,
    VIDEO,
    link,
    marked_up,
    plan_of,
    real_problem,
    small_problem,
)

pytestmark = pytest.mark.cluster

PATIENCE_MS = 120_000
NO_NETWORK = (
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
)
PROBLEM = small_problem(
    [COMMITTED, DEAR],
    links=[link("west", "middle", capacity_kbps=320_000), link("middle", "east")],
    nodes={
        "west": Node("west", 40.4, -3.7),
        "middle": Node("middle", 48.9, 2.4),
        "east": Node("east", 48.2, 16.4),
    },
)
MOVING = plan_of(PROBLEM, video=("cheap", "dear"))


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "the report's tests need chromium on PATH"
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=NO_NETWORK)
        yield launched
        launched.close()


@pytest.fixture
def open_report(browser, tmp_path):
    """Whatever a test does, the page must log no error and ask for nothing."""
    file, complaints, requests = tmp_path / "report.html", [], []
    page = browser.new_page(offline=True)
    page.set_default_timeout(PATIENCE_MS)
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def open_(plan, problem=PROBLEM, title="test", replay=None):
        file.write_text(render_page(plan, problem, title, replay), encoding="utf-8")
        page.goto(file.as_uri())
        return page

    yield open_
    page.close()
    assert (complaints, set(requests)) == ([], {file.as_uri()})


def rows(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_inner_texts()]


def test_it_shows_the_cost_the_bound_and_what_to_reserve(open_report):
    plan = plan_of(PROBLEM, video="cheap")
    page = open_report(plan)
    assert rows(page, "#monthly, #bound") == ["2,117.00 USD", "1,693.60 USD"]
    assert rows(page, "#reserve tbody tr")[:2] == [
        "acme 1 1,825.00",
        "cheap west Committed 1 100% 730 1,825.00",
    ]
    with page.expect_download() as download:
        page.get_by_text("Download CSV").click()
    assert download.value.path().read_bytes().decode("utf-8-sig") == reservations_csv(plan)


def test_a_sites_chart_draws_its_cores_against_the_commitment(open_report):
    chart = open_report(plan_of(PROBLEM, video="cheap")).locator("#cores .chart")
    reserved, on_demand, level = (
        chart.locator(layer).evaluate(
            "path => { const b = path.getBBox(); return [b.y, b.height] }"
        )
        for layer in (".reserved", ".on-demand", ".level")
    )
    # Of an axis to 4 cores, from the top: 2 on demand, then the commitment of 1.
    assert chart.locator(".ticks span").all_inner_texts() == ["4", "2", "0"]
    assert (on_demand, level, reserved) == ([25, 50], [75, 0], [75, 25])


def test_the_slider_moves_the_map_through_the_day(open_report):
    page = open_report(MOVING)
    assert rows(page, "#time") == ["12:00–00:00"]
    assert rows(page, "#busiest li")[0] == "west → middle 300 Mbps · 94%"
    assert page.locator("#links .hot").count() == page.locator("#nodes path.c1").count() == 1

    page.get_by_label("Interval", exact=True).press("ArrowLeft")
    expect(page.locator("#time")).to_have_text("00:00–12:00")
    assert "west → middle 100 Mbps · 31%" in rows(page, "#busiest li")
    assert rows(page, "#fullest li") == ["cheap 1 of 100", "dear 0 of 100"]
    assert page.locator("#links .hot, #nodes path.c1").count() == 0
    assert rows(page, "#moves tbody tr") == [
        "00:00 dear cheap video-0 1",
        "12:00 cheap dear video-0 3",
    ]

    page.get_by_role("button", name="Play").click()
    page.wait_for_selector("#links .hot", state="attached")


def test_cities_are_on_land_at_any_zoom_and_the_bay_of_biscay_is_not(open_report):
    page = open_report(MOVING)
    on_land = """() => {
        const land = document.getElementById("land"), back = land.getScreenCTM().inverse();
        const [vienna, paris, madrid] = [...document.querySelectorAll("#nodes g")].map(
            (node) => new DOMPoint().matrixTransform(node.getScreenCTM()).matrixTransform(back));
        const biscay = new DOMPoint(madrid.x, (madrid.y + paris.y) / 2);
        return [vienna, paris, madrid, biscay].map((point) => land.isPointInFill(point));
    }"""
    assert page.evaluate(on_land) == [True, True, True, False]
    page.get_by_label("Zoom in").click()
    expect(page.get_by_label("Zoom out")).to_be_enabled()
    assert page.evaluate(on_land) == [True, True, True, False]


def test_users_text_stays_text(open_report):
    problem, plan = marked_up()
    page = open_report(plan, problem, title=MARKUP)
    assert page.title() == f"{MARKUP_SHOWN} · sfcplan"
    for place in ("h1", "#monthly", "#reserve .group", "#busiest", "#unplaced tbody"):
        assert MARKUP_SHOWN in " ".join(rows(page, place))
    page.locator("#nodes g").first.hover()
    expect(page.locator("#tip")).to_contain_text(MARKUP_SHOWN)
    assert page.locator("img").count() == 0


def test_it_shows_fees_held_cores_resources_standbys_tenants_and_return_traffic(open_report):
    problem = real_problem(resource=MARKUP, tenant=MARKUP)
    page = open_report(plan_of(problem, video="cheap"), problem)
    assert rows(page, ".spending li")[-1] == "Fees 1,460.00"
    assert page.locator(".chart path.fees").evaluate("path => path.getBBox().height") > 0
    assert rows(page, "#standbys") == ["1 chain with a standby"]
    assert "cheap west Scheduled 4 1 × 4 cores 57% 2,920.00" in rows(page, "#reserve tbody tr")
    assert "cheap 3.4 of 100" in rows(page, "#fullest li")
    assert rows(page, "#resources tr") == [f"Site {MARKUP_SHOWN}", "cheap 2Gi of 8Gi"]
    assert rows(page, "#chains tr") == [
        "Chain Tenant Sites Standby sites Peak Return peak Flows Share USD per month",
        f"video {MARKUP_SHOWN} cheap dear 300 Mbps 30 Mbps 1 100.00% 9,402.40",
    ]
    assert page.locator("img").count() == 0


def test_of_many_chains_it_draws_a_few_and_finds_any(open_report):
    chains = [replace(VIDEO, name=f"chain-{number}") for number in range(1500)]
    problem = small_problem([replace(CHEAP, cores=5000)], chains)
    page = open_report(plan_of(problem, **dict.fromkeys(problem.chains, "cheap")), problem)
    assert rows(page, "#chains [role=status]") == ["12 of 1,500"]
    page.locator("#chains button").click()
    expect(page.locator("#chains tbody tr")).to_have_count(212)
    page.get_by_label("Filter chains").fill("CHAIN-1499")
    expect(page.locator("#chains tbody td:first-child")).to_have_text(["chain-1499"])


def test_a_plan_that_places_nothing_is_shown_without_its_manifests_on_a_phone(open_report):
    page = open_report(plan_of(small_problem(mbps=[100])), problem=None)
    page.set_viewport_size({"width": 360, "height": 700})
    assert "1 chain could not be placed" in page.locator("p.alert").inner_text()
    expect(page.locator("#labels text")).to_have_text(["middle", "west", "east"])
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_replay_draws_the_load_against_the_cores_and_the_cost_against_the_loss(open_report):
    problem = small_problem([COMMITTED], currency=MARKUP)
    plan = plan_of(problem, video="cheap")
    history = series("day", [100, 400, 400, 100]), series(MARKUP[:40], [1])
    page = open_report(plan, problem, replay=replayed(problem, plan, *history))
    assert rows(page, "#strategies tbody tr") == [
        "Plan 40.0% 50.0% 60.00 69.60",
        "Burst 30.0% 25.0% 78.00 87.60 +25.9%",
        "Autoscale 30.0% 25.0% 90.00 99.60 +43.1%",
    ]
    # Of an axis to 4 cores, from the top: the load reaches 4, and the plan 3.
    tops = "paths => paths.map(path => path.getBBox().y)"
    assert page.locator("#replay-cores :is(.load, .plan)").evaluate_all(tops) == [0, 25]
    alone, burst = (page.locator(f".scatter .{name}").bounding_box() for name in ("plan", "burst"))
    assert (burst["x"] < alone["x"], burst["y"] < alone["y"]) == (True, True)

    plot = page.locator("#replay-cores svg")
    plot.click(position={"x": 0.3 * plot.bounding_box()["width"], "y": 50})
    assert rows(page, "#tip") == ["2026-02-02 06:00 Load 4.0 Plan 1.0 Burst 1.0 Autoscale 1.0"]
    assert rows(page, "#time") == ["12:00–00:00"]  # a moment of history chooses no interval
    assert MARKUP[:40] in page.locator("#replay .alert").inner_text()
    assert page.locator("img").count() == 0
    page.set_viewport_size({"width": 360, "height": 700})
    page.mouse.move(0, 0)
    assert page.locator("#replay").evaluate("card => card.scrollWidth <= card.clientWidth")
