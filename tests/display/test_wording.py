"""Figures are rounded to the safe side."""

import pytest

from fvrptw_fast.display.wording import credibility_text, departure_text, percent_text


@pytest.mark.parametrize(
    ("time", "clock", "text"),
    [(485.9, True, "08:05"), (486, True, "08:06"), (1.239, False, "1.23")],
)
def test_a_departure_is_rounded_down(time, clock, text):
    assert departure_text(time, clock) == text


def test_a_plan_never_looks_safer_than_it_is():
    assert (credibility_text(0.8999), percent_text(0.99999)) == ("0.899", "99.9%")
