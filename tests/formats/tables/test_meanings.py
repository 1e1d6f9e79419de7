"""What headers mean by their words alone."""

import pytest

from fvrptw_fast.formats.tables.inference.meanings import meanings_of, roles_of


@pytest.mark.parametrize(
    ("table", "header", "slot", "unit"),
    [
        ("stops", "Deliver after", "open", None),
        ("stops", "Lieferzeitfenster von", "open", None),
        ("stops", "2nd window end", "close 2", None),
        ("stops", "Bruttogewicht (t)", "demand", "t"),
        ("stops", "No. of pallets", "demand", "pallets"),
        ("stops", "Volume (kg)", "demand", "kg"),
        ("stops", "pickupM3", "pickup", "m3"),
        ("stops", "service (m)", "service", "min"),
        ("stops", "x (m)", "x", "m"),
        ("vehicles", "Cost (per km)", "distance_cost", "km"),
        ("vehicles", "€/h", "time_cost", "h"),
        ("vehicles", "Cost (€)", "fixed_cost", None),
        ("vehicles", "Stunden pro Tag", "max_duration", "h"),
        ("travel", "Min time", "low", None),
        ("travel", "Time (min)", "time", "min"),
    ],
)
def test_a_header_is_a_name_with_other_words_and_a_unit(table, header, slot, unit):
    meaning = meanings_of(header, table)[0]
    assert (meaning.slot, meaning.unit and meaning.unit.name) == (slot, unit)


@pytest.mark.parametrize(
    ("table", "header"),
    [
        *(("stops", h) for h in ("Unit weight", "kg/pallet", "Load no", "Service level", "T1")),
        *(("vehicles", h) for h in ("Cost (per stop)", "Km", "Driver", "input count")),
    ],
)
def test_near_misses_mean_nothing(table, header):
    assert meanings_of(header, table) == ()


@pytest.mark.parametrize("table", ["stops", "vehicles", "travel", "plan", "settings"])
def test_each_role_answers_to_its_own_name(table):
    for role in roles_of(table):
        assert min(meanings_of(role, table), key=lambda meaning: meaning.order).role == role
