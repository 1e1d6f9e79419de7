"""The planner's whole path, in Chromium."""

import re
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect
from servers import COMPILING, served

import fvrptw_fast as fv

EXAMPLES = Path(fv.__file__).parent / "examples"
MARKUP = "<img src=x onerror=alert(1)>"
STOPS = f"""Name,lat,lon,Crates,Gate 7,{MARKUP}
Yard,52.20,5.50,0,,
{MARKUP},52.21,5.52,4,09:00,a
Inn,52.25,5.55,3,09:30,b
School,52.15,5.45,2,10:00,c
"""


@pytest.fixture(scope="module")
def server():
    with served() as client:
        yield client


@pytest.fixture
def page(browser, server):
    """The page, which must raise no error and ask nothing of any other server."""
    context = browser.new_context()
    page = context.new_page()
    page.set_default_timeout(1_000 * COMPILING)
    expect.set_options(timeout=1_000 * COMPILING)
    trouble = []
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: trouble.append(dialog) or dialog.dismiss())
    page.elsewhere = []
    context.route(
        lambda url: not url.startswith("http://127.0.0.1"),
        lambda route: page.elsewhere.append(route.request.url) or route.abort(),
    )
    page.goto(str(server.base_url))
    yield page
    context.close()
    assert (trouble, page.elsewhere) == ([], [])


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def plan(page):
    expect(page.locator("#not-ready")).to_be_empty()
    button(page, "Plan").click()
    searched(page)


def searched(page):
    page.wait_for_selector("#result-title:focus, #error:visible")
    assert page.locator("#error-text").text_content() == ""


def open_example(page, name="A bakery"):
    button(page, name).click()
    page.wait_for_selector("#tables table")


def drop(page, name, text):
    transfer = page.evaluate_handle(
        """([name, text]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([text], name));
          return transfer;
        }""",
        [name, text],
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": transfer})
    page.wait_for_selector(f"#tables h3 >> text={name}")


def stops_in(page, route):
    return page.locator(f"#route-{route} .stop-row th > bdi").all_inner_texts()


def settle(page, header, role):
    page.get_by_label(f"Meaning of {header}").select_option(role)
    expect(page.locator("#columns-summary")).not_to_have_text("Reading…")


def test_from_a_spreadsheet_to_the_sheets(page):
    drop(page, "monday.csv", STOPS)
    expect(page.locator("#not-ready")).to_contain_text("say what this is: Gate 7")
    assert "09:00 · 09:30 · 10:00" in page.inner_text("#tables")
    button(page, "Plan").click(force=True)
    expect(page.locator("#error")).to_contain_text("say what this is")
    settle(page, "Gate 7", "close")
    settle(page, MARKUP, "keep")
    expect(page.locator("#reading-error")).to_contain_text("capacity")
    page.get_by_label("Capacity of a vehicle").fill("7")
    page.keyboard.press("Tab")
    page.get_by_label("heavy traffic").check()
    plan(page)
    assert page.inner_text("#outcome-text") == "The plan serves everyone and holds at alpha 0.9."
    assert "The spread is 0.7, 1, 2" in page.inner_text("#report")
    assert (
        page.locator("#map [data-route]").count()
        == page.locator("#timeline .lane svg[role]").count()
        == 2
    )
    assert MARKUP[:20] in page.locator("#labels").text_content()
    assert page.locator("img").count() == 0

    with page.expect_download() as download:
        button(page, "Download the workbook").click()
    assert download.value.suggested_filename == "monday plan.xlsx"
    with download.value.path().open("rb") as file:
        assert MARKUP in [
            cell for row in openpyxl.load_workbook(file)["plan"].values for cell in row
        ]
    with page.expect_download() as download:
        button(page, "Download the drivers' sheets").click()
    assert download.value.path().read_text().count('class="sheet') == 2
    page.emulate_media(media="print")
    assert [
        page.locator(part).first.is_visible()
        for part in ("#route-2", "#search", "[data-move]", "#status", "[data-download]")
    ] == [True, False, False, False, False]
    page.emulate_media(media="screen")

    drop(page, "tuesday.csv", STOPS.replace("Inn", "Bar"))
    expect(page.locator("#not-ready")).to_be_empty()
    assert page.get_by_label("Meaning of Gate 7").input_value() == "close"
    assert page.is_visible("#remembered") and page.is_visible("#stale")
    assert page.locator("#file-list li").count() == 1


def test_an_unserved_stop_has_its_reason(page):
    drop(page, "day.csv", "id,lat,lon,open,close\nYard,52,5,08:00,18:00\nFar,53,5,08:00,08:05\n")
    plan(page)
    assert "leaves 1 customer unserved" in page.inner_text("#outcome")
    assert re.search(r"Far\s+window", page.inner_text("#unserved"))


def test_a_move_is_judged_at_once_survives_a_reload_and_is_undone(page):
    open_example(page)
    plan(page)
    before = [stops_in(page, route) for route in (1, 2)]
    for name in before[0][:3]:  # which is more than the other van has room for
        button(page, f"Move {name}").click()
        page.select_option("#target", index=1)
        button(page, "Move it").click()
        page.wait_for_selector(f'#route-2 [aria-label="Move {name}"]:focus')
    assert "The plan breaks" in page.inner_text("#outcome")
    page.reload()
    expect(page.locator("#outcome")).to_contain_text("The plan breaks")
    assert set(stops_in(page, 2)) == {*before[1], *before[0][:3]}
    for _ in range(3):
        button(page, "Undo").click()
    expect(button(page, "Undo")).to_have_attribute("aria-disabled", "true")
    assert [stops_in(page, route) for route in (1, 2)] == before
    assert "holds" in page.inner_text("#outcome")


def test_stops_are_marked_and_the_day_is_planned_again(page):
    open_example(page)
    plan(page)
    first = stops_in(page, 1)[0]
    page.get_by_label(f"Status of {first}").select_option("failed")
    page.get_by_label("The vehicle of route 2 is").select_option("delayed 10 min")
    page.get_by_label("The time now").fill("07:30")
    expect(page.locator("#marked")).to_contain_text("route 2")
    page.reload()
    expect(page.locator("#marked")).to_have_text(
        f"Marked: {first}: failed; route 2: delayed 10 min"
    )
    button(page, "Plan again from now").click()
    searched(page)
    assert f"from 07:30 on. Failed, and not tried again: '{first}'" in page.inner_text("#outcome")
    assert page.locator("#report .past").count() > 3
    assert page.inner_text("#marked") == ""


def test_a_search_survives_a_reload_and_can_be_stopped(page):
    open_example(page)
    page.get_by_label("Search for").select_option("five minutes")
    expect(page.locator("#not-ready")).to_be_empty()
    button(page, "Plan").click()
    expect(page.locator("#progress")).to_contain_text("The best cost so far")
    page.reload()
    expect(page.locator("#progress")).to_contain_text("The best cost so far")
    button(page, "Stop, and keep the best plan").click()
    searched(page)
    assert "holds" in page.inner_text("#outcome")


def test_a_log_gives_the_times(page):
    open_example(page)
    page.set_input_files("#log", EXAMPLES / "bakery-trips.csv")
    expect(page.locator("#spread")).to_be_hidden()
    plan(page)
    assert "logged days in bakery-trips.csv" in page.inner_text("#report")


def test_the_keyboard_alone_gets_there(page):
    def press_on(name):
        for _ in range(100):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == name:
                return page.keyboard.press("Enter")
        pytest.fail(f"Tab never reaches {name}")

    press_on("A bakery")
    page.wait_for_selector("#tables table")
    press_on("Plan")
    searched(page)
    press_on("Move…")
    press_on("Move it")
    page.wait_for_selector("#route-2 [data-move]:focus")
    assert "Moved" in page.inner_text("#changes")


@pytest.mark.parametrize("example", ["A wholesaler", "Couriers"])
def test_it_fits_a_phone(page, example):
    page.set_viewport_size({"width": 375, "height": 667})
    open_example(page, example)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    plan(page)
    assert page.is_visible("#has-triangles")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_tiles_are_asked_for_only_once_they_are_turned_on(page):
    drop(page, "day.csv", "id,lat,lon\nYard,52.2,5.5\nInn,52.25,5.6\n")
    plan(page)
    assert page.elsewhere == []
    with page.expect_event("requestfailed"):  # the fixture lets none leave the browser
        page.get_by_label("Show a street map").check()
    # The depot lies in this tile, by OpenStreetMap's formula.
    tile = page.locator('image[href$="/13/4221/2698.png"]').bounding_box()
    depot = page.locator(".mark.depot").bounding_box()
    across = (depot["x"] + depot["width"] / 2 - tile["x"]) / tile["width"]
    assert across == pytest.approx((5.5 + 180) / 360 * 2**13 - 4221, abs=0.02)
    assert 0 < depot["y"] + depot["height"] / 2 - tile["y"] < tile["height"]
    assert "OpenStreetMap contributors" in page.inner_text("figcaption")
    page.get_by_label("Show a street map").uncheck()
    page.wait_for_load_state("networkidle")
    assert all(url.startswith("https://tile.openstreetmap.org/") for url in page.elsewhere)
    page.elsewhere.clear()


def test_the_page_asks_for_the_token(page):
    with served("--token", "s3cret") as guarded:
        page.goto(str(guarded.base_url))
        button(page, "A bakery").click()
        page.get_by_label("Token", exact=True).fill("s3cret")
        page.keyboard.press("Enter")
        expect(page.locator("#columns-summary")).to_contain_text("24 customers")
