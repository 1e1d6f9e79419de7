"""Trips, breaks and shipments in the terminal, the plots and the driver's sheet."""

import numpy as np
import pytest

import fvrptw_fast as fv
from fvrptw_fast.report.terminal import plan_text


@pytest.fixture
def plan():
    """Two trips with lunch in the second, and a coffee break when the day is done."""
    breaks = [((720, 720), 30), ((1000, 1000), 10)]
    instance = fv.Instance(
        ids=["yard", "inn", "joiner", "flat"],
        coordinates=[(0, 0), (30, 0), (0, 40), (30, 40)],
        demand=[0, 8, 0, 3],
        window=[(600, 1200)] * 4,
        shipments=[("joiner", "flat", 5)],
        vehicles=[fv.Vehicle(9, id="van", loading=5, max_reloads=1, breaks=breaks)],
        clock=True,
    )
    return fv.evaluate(instance, [["inn", "yard", "joiner", "flat"]])


def test_the_terminal(plan):
    heading, _, *rows = plan_text(plan).split("\n\n")[0].splitlines()
    assert "3 stops in 2 trips" in heading
    assert "load 8 then 3" in heading
    names = [row.strip().split("  ")[0] for row in rows]
    assert names == [
        *(
            "inn",
            "(reload at yard)",
            "joiner",
            "(break of 30 min)",
            "flat",
            "(back)",
            "(break off duty)",
        )
    ]


def test_the_map_draws_no_road_between_two_trips(plan):
    drawn = next(line for line in fv.plot_routes(plan).lines if line.get_marker() == "o")
    np.testing.assert_array_equal(drawn.get_xdata(), [30, np.nan, 0, 30])


def test_the_timeline_has_a_row_for_a_reload_and_for_a_break(plan):
    labels = " ".join(label.get_text() for label in fv.plot_timeline(plan).get_yticklabels())
    assert labels.index("reload") < labels.index("joiner") < labels.index("break")


def test_the_sheet_has_each_load_and_each_break_in_its_place(plan, show):
    page = show(plan)
    rows = page.locator("#route-1 tbody[class$=-row]")
    kinds = [row.get_attribute("class").removesuffix("-row") for row in rows.all()]
    assert kinds == ["stop", "reload", "stop", "break", "stop", "end"]
    assert "Load 3 for trip 2." in rows.nth(1).inner_text()
    assert "flat" in rows.nth(2).inner_text()
    assert "12:00" in rows.nth(3).inner_text()
    facts = " ".join(page.inner_text("#route-1 dl").lower().split())
    assert "take along on trip 1 8" in facts
    assert "break after the route" in facts
