"""Estimates are kilometres and minutes, so no file may count in other units beside them."""

import json

import pytest

import fvrptw_fast as fv


@pytest.fixture
def in_units(file):
    def read(**units):
        document = {
            "format": "fvrptw-instance/2",
            "units": units,
            "depots": [{"id": "yard", "lat": 52, "lon": 5}],
            "vehicles": [{"capacity": 1, "max_distance": 30}],
            "customers": [{"id": "inn", "lat": 52.2, "lon": 5, "window": [0, 600]}],
        }
        return fv.read(file("day.json", json.dumps(document)))

    return read


@pytest.mark.parametrize(
    ("measure", "unit"), [("time", "s"), ("time", "hours"), ("distance", "mi"), ("distance", "m")]
)
def test_other_units_are_refused(in_units, measure, unit):
    with pytest.raises(fv.InputError, match=f"units.{measure} is '{unit}'"):
        in_units(**{measure: unit})


def test_other_spellings_are_not(in_units):
    instance = in_units(time="minutes", distance="kilometres")
    assert instance.travel_time[0, 1, 1] == pytest.approx(22.24 * 1.3 / 40 * 60, rel=1e-3)
