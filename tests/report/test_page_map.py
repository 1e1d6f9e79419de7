"""The page's map in real Chromium."""

from itertools import combinations

import numpy as np
import pytest
from days import delivery_day

import fvrptw_fast as fv

BOXES = "all => all.map(e => e.getBoundingClientRect().toJSON())"


def view(page):
    return [float(number) for number in page.get_attribute("#map", "viewBox").split()]


def settle(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def collisions(page):
    def overlap(a, b):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        return min(across, min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])) > 0

    boxes = page.eval_on_selector_all("#labels text", BOXES)
    assert len(boxes) > 3
    return sum(overlap(*pair) for pair in combinations(boxes, 2))


@pytest.mark.parametrize("width", [375, 1280])
@pytest.mark.parametrize("stops", [24, 100, 1000])
def test_labels_never_overlap_and_name_the_unserved(show, stops, width):
    plan = delivery_day(stops, stops_a_route=max(9, stops // 25))
    page = show(plan)
    page.set_viewport_size({"width": width, "height": 800})
    settle(page)
    assert collisions(page) == 0
    assert page.locator(".of-absent").all_text_contents() == [u.customer for u in plan.unserved]
    assert page.locator(".of-depot").all_text_contents() == ["North depot", "South depot"]
    page.click("#zoom-in")
    assert collisions(page) == 0


def test_every_stop_of_a_small_day_is_named(show):
    assert show(fv.evaluate(fv.example("bakery"), [range(1, 25)])).locator(".stop").count() == 24


def test_the_wheel_zooms_at_the_pointer_and_a_drag_pans(show):
    page = show(delivery_day(24))
    page.locator("#map").scroll_into_view_if_needed()
    box = page.locator("#map").bounding_box()
    x, y = box["x"] + box["width"] / 4, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.wheel(0, -300)
    page.wait_for_selector("#map.zoomed")
    left, top, side, _ = view(page)
    assert (left + side / 4, top + side / 2) == pytest.approx((250, 500), abs=3)
    page.mouse.down()
    page.mouse.move(x - 60, y, steps=3)
    page.mouse.up()
    settle(page)
    assert view(page) == pytest.approx([left + 60 * side / box["width"], top, side, side], abs=1)
    assert page.locator(".chosen").count() == 0
    page.click("#zoom-all")
    assert view(page) == [0, 0, 1000, 1000]


def test_two_fingers_zoom(show):
    page = show(delivery_day(24))
    page.locator("#map").scroll_into_view_if_needed()
    box = page.locator("#map").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    screen = page.context.new_cdp_session(page)
    for kind, apart in [("touchStart", 40), *(("touchMove", gap) for gap in range(50, 130, 10))]:
        fingers = [{"x": x + side * apart, "y": y, "id": side + 1} for side in (-1, 1)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    settle(page)
    assert view(page)[2] == pytest.approx(1000 / 3, rel=0.1)


def test_keys_zoom_and_pan(show):
    page = show(delivery_day(24))
    page.press("#map", "+")
    page.press("#map", "ArrowRight")
    assert view(page) == [350, 250, 500, 500]


def test_an_unserved_stop_is_found_from_its_row(show):
    page = show(delivery_day(100))
    page.click("#unserved a >> text=Corner shop 95.")
    assert view(page)[2] < 200
    assert "Corner shop 95." in page.locator(".of-absent").all_text_contents()


@pytest.mark.parametrize(("route", "turn"), [([1, 2, 3], -1), ([3, 2, 1], 1)])
def test_arrows_point_the_way_round(show, route, turn):
    corners = np.array([(0, 0), (9, 0), (9, 9), (0, 9)])
    distance = np.abs(corners - corners[:, None]).sum(axis=2)
    square = fv.Instance(distance=distance, coordinates=corners, vehicles=[fv.Vehicle(1)])
    page = show(fv.evaluate(square, [route]))
    turns = page.eval_on_selector_all(
        ".arrow",
        """all => all.map((arrow) => {
          const { a, b, e, f } = arrow.getScreenCTM();
          const { x, y, width } = arrow.ownerSVGElement.getBoundingClientRect();
          return Math.sign((e - x - width / 2) * b - (f - y - width / 2) * a);
        })""",
    )
    assert len(turns) >= 8
    assert set(turns) == {turn}
