"""Roles from headers and cells, without a file."""

from fvrptw_fast.formats.tables.inference.roles import find_roles
from fvrptw_fast.formats.tables.table import Column

STOPS = {"No": "0 1 2", "Name": "d a b", "Qty": "0 2 4", "Weight kg": "0 150 250"}


def reading_of(told=None, **tables):
    columns = {
        table: [Column(h, k, cells.split()) for k, (h, cells) in enumerate(content.items())]
        for table, content in tables.items()
    }
    return find_roles(columns, told or {})


def roles(reading, table="stops"):
    return {column.header: use.role for column, use in reading.uses[table].items()}


def test_the_other_tables_decide():
    by_weight = reading_of(stops=STOPS, vehicles={"Payload kg": "900"})
    assert roles(by_weight) == {"Name": "id", "Weight kg": "demand"}
    by_number = reading_of(
        stops=STOPS,
        vehicles={"Payload kg": "900"},
        travel={"from": "0 0 1", "to": "1 2 2", "time": "5 6 7"},
    )
    assert roles(by_number)["No"] == "id"
    assert not by_weight.doubts + by_number.doubts


def test_the_cells_decide():
    stops = {"id": "d a"}
    assert (
        roles(reading_of(stops=stops, vehicles={"Start": "07:00"}), "vehicles")["Start"] == "open"
    )
    based = reading_of(stops=stops, vehicles={"Start": "d"})
    assert roles(based, "vehicles")["Start"] == "start depot"


def test_rivals_are_a_doubt_until_the_user_tells():
    (doubt,) = reading_of(stops=STOPS).doubts
    assert "both give the demand" in doubt.message
    for told in ({"Qty": "keep"}, {"weight KG": "demand"}):
        reading = reading_of(told, stops=STOPS)
        assert (roles(reading), reading.doubts) == ({"Name": "id", "Weight kg": "demand"}, [])
