"""The HTML page in real Chromium."""

import os
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

import fvrptw_fast as fv

ROUTES = [[5, 4, 3, 1, 2], [10, 11, 7, 6, 8, 9], [17, 18, 16, 15, 14, 12, 13]]
TIGHT = fv.example("zheng-liu-18-tight")
HOSTILE = "</title></text><img src=x onerror=alert(1)>\"'&{{7*7}}$\\frac$"


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    if not path and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's page, which must raise no error and ask for nothing."""
    page = browser.new_page()
    trouble = []
    page.on("pageerror", trouble.append)
    page.on("console", trouble.append)
    page.on("request", lambda request: request.url.endswith("plan.html") or trouble.append(request))

    def open_page(plan):
        fv.write(plan, tmp_path / "plan.html")
        page.goto((tmp_path / "plan.html").as_uri())
        return page

    yield open_page
    page.close()
    assert trouble == []


def test_what_matters_comes_first(show):
    page = show(fv.evaluate(TIGHT, ROUTES[:2]))
    assert page.locator("h2").all_inner_texts()[:4] == [
        "Unserved",
        "Violations",
        "Riskiest stops",
        "Map",
    ]
    assert "leaves 7 customers unserved" in page.inner_text(".verdict")
    assert "✕ late" in page.inner_text("#riskiest tbody tr")
    assert "laid out from the distances" in page.inner_text("figcaption")
    assert page.locator("#route-1 .start").count() == 6


def test_choosing_a_route_highlights_it_everywhere(show):
    page = show(fv.evaluate(TIGHT, ROUTES))
    page.locator("#overview button[data-route='2']").press("Enter")
    chosen = page.eval_on_selector_all(
        ".chosen", "all => all.map(e => [e.tagName, e.dataset.route])"
    )
    assert {tuple(pair) for pair in chosen} == {
        (tag, "2") for tag in ("g", "TR", "BUTTON", "SECTION")
    }
    page.keyboard.press("Escape")
    assert page.locator(".chosen").count() == 0


def test_route_sheets_print_one_to_a_page(show):
    page = show(
        fv.solve(
            replace(
                fv.generate(60),
                demand=None,
                window=None,
                service=[0] + [1] * 60,
                vehicles=[fv.Vehicle(1, count=9, window=(0, 200))],
            ),
            restarts=1,
            iterations=2000,
        ).plan
    )

    def pages():
        return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4")))

    with_sheets = pages()
    sheets = page.locator(".sheet").count()
    page.evaluate("document.querySelectorAll('.sheet').forEach(sheet => sheet.remove())")
    assert with_sheets - pages() == sheets > 1


def test_users_text_stays_text(show, tmp_path):
    instance = replace(
        TIGHT,
        name=HOSTILE,
        ids=[f"{k}{HOSTILE}" for k in range(19)],
        vehicles=[fv.Vehicle(1000, id=HOSTILE)],
        extras={HOSTILE: [HOSTILE] * 19},
        notices=[HOSTILE],
    )
    plan = fv.evaluate(instance, ROUTES[:2])
    page = show(plan)
    assert page.locator("img").count() == 0
    assert page.title() == page.inner_text("h1") == f"Routes for {HOSTILE}"
    fv.write(plan, tmp_path / "plan.svg")
    assert "<img" not in (tmp_path / "plan.svg").read_text()


def test_a_thousand_customers_fit_a_phone(show):
    page = show(fv.solve(fv.generate(1000), method="vnd", restarts=1).plan)
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.click("#overview button[data-route='7']")
    assert page.get_attribute("#map", "viewBox") != "0 0 1000 1000"
    assert page.locator("#map .chosen .stop").first.is_visible()


def test_plans_with_closed_roads_or_no_customers_are_drawn(show, tmp_path):
    closed = fv.Instance(
        distance=[[0, np.inf], [1, 0]], window=[(0, 9), (0, 9)], vehicles=[fv.Vehicle(1)]
    )
    for plan in (fv.evaluate(closed, [[1]]), fv.evaluate(fv.generate(0), [])):
        assert not re.search(r"\b(nan|inf)\b", show(plan).content())
        for ending in ("png", "xlsx", "csv"):
            fv.write(plan, tmp_path / f"plan.{ending}")


def test_the_riskiest_stop_comes_first_and_notes_reach_the_sheets(show):
    instance = replace(TIGHT, extras={"note": [f"ring {node} times" for node in range(19)]})
    plan = fv.evaluate(instance, ROUTES)
    riskiest = min((s for route in plan.routes for s in route.stops), key=lambda s: s.credibility)
    page = show(plan)
    assert riskiest.customer in page.locator("#riskiest tbody tr").first.inner_text().split()
    assert "ring 5 times" in page.inner_text("#route-1")


def test_a_real_fleets_page(show):
    plan = fv.evaluate(fv.example("wholesaler"), [["Station Bistro", "Theatre Bar"]])
    page = show(plan)
    assert page.locator("#map .depot").count() == 2
    assert page.locator("#map .skipped").count() == 2
    assert "Hill Farm Shop" in page.inner_text("#skipped")
    sheet = page.inner_text("#route-1")
    for words in ("Leaves North depot at", "Aboard", "120 kg\n1 pallets", "done"):
        assert words in sheet
