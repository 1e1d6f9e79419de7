"""The column mapping says what each column means and why, and the reader only follows it."""

from dataclasses import replace
from pathlib import Path

import pytest

from fvrptw_fast.formats.draft import ReadOptions
from fvrptw_fast.formats.tables.files.sheets import TableFile
from fvrptw_fast.formats.tables.inference import infer_columns, roles_named_by
from fvrptw_fast.formats.tables.reading import read_instance_tables
from fvrptw_fast.model.notices import Notices

STOPS = "Name,Qty,Weight (t),Stay,Colour,x,y\nyard,0,0,0,,0,0\ninn,3,2,15,red,3,4\n"
VEHICLES = "Payload kg\n9000\n"


def mapping_of(**given):
    files = {"stops": TableFile(Path("s"), STOPS), "vehicles": TableFile(Path("v"), VEHICLES)}
    return infer_columns(files, ReadOptions(columns=given), Notices())


def test_every_column_has_its_role_its_unit_and_a_reason():
    columns = mapping_of(Stay="service (min)", y="y").tables["stops"].columns
    found = {c.header: (r.role, r.unit and r.unit.name, r.reason) for c, r in columns.items()}
    assert found == {
        "Name": ("id", None, "its header is a known name for the role"),
        "Qty": ("", None, "no capacity is in its unit"),
        "Weight (t)": ("demand", "t", "its header may mean the role, and its cells fit that"),
        "Stay": ("service", "min", "its role was given"),
        "Colour": ("", None, "neither its header nor its cells suggest a role"),
        "x": ("x", None, "its header is the role's own name"),
        "y": ("y", None, "its role was given"),
    }


def test_the_reader_follows_a_mapping_that_the_headers_contradict():
    mapping = mapping_of(Stay="service")
    stops = mapping.tables["stops"]
    roles = {column.header: role for column, role in stops.columns.items()}
    roles["Qty"], roles["Stay"] = roles["Stay"], roles["Qty"]
    roles["Weight (t)"] = replace(roles["Weight (t)"], unit=roles["Weight (t)"].base)
    edited = replace(stops, columns=dict(zip(stops.columns, roles.values(), strict=True)))

    def read(tables):
        draft = read_instance_tables(replace(mapping, tables=tables), None, Notices())
        return draft.nodes["service"], draft.nodes["demand"], list(draft.extras)

    assert read(mapping.tables) == ([0, 15], [0, 2000], ["Qty", "Colour"])
    assert read({**mapping.tables, "stops": edited}) == ([0, 3], [0, 2], ["Stay", "Colour"])


@pytest.mark.parametrize(
    ("header", "is_driver"),
    [
        *((h, True) for h in ("driver", "Driver's name", "Fahrername", "Autista", "motorista")),
        *((h, False) for h in ("driver phone", "labour", "name")),
    ],
)
def test_the_vocabulary_says_which_column_names_the_driver(header, is_driver):
    assert ("driver" in roles_named_by(header, "vehicles")) == is_driver
