"""From files to sheets, by the kind of table that each holds."""

from collections.abc import Collection, Sequence
from pathlib import Path

from fvrptw_fast.formats.decoding import Decoder
from fvrptw_fast.formats.files import is_workbook, read_bytes
from fvrptw_fast.formats.tables.files.sheets import Sheet, csv_sheet
from fvrptw_fast.model.errors import located
from fvrptw_fast.model.limits import check_customer_count
from fvrptw_fast.model.notices import Notices

MOST_STOP_LINES = 1 << 21  # more than even a sheet of empty rows has: refused unparsed
_KINDS = ("stops", "vehicles", "travel", "distance", "settings")


def load_sheets(
    path: Path,
    content: bytes | str,
    kinds: Sequence[str],
    notices: Notices,
    told: Collection[str] = (),
) -> dict[str, Sheet]:
    """The sheets of a workbook (bytes) or of a CSV file (text). The first kind must be there."""
    if isinstance(content, bytes):
        from fvrptw_fast.formats.tables.inference.sheets import sheets_of

        return sheets_of(str(path), content, kinds, told, notices)
    if kinds[0] == "stops" and (lines := content.count("\n")) > MOST_STOP_LINES:
        with located(path):
            check_customer_count(lines)
    return {kinds[0]: csv_sheet(str(path), content, kinds[0])}


def instance_sheets(
    path: Path,
    content: bytes | str,
    companions: dict[str, Path],
    decoder: Decoder,
    told: Collection[str],
    notices: Notices,
) -> dict[str, Sheet]:
    """`companions` are files given for the other kinds. They take the place of those sheets."""
    kinds = [kind for kind in _KINDS if kind not in companions]
    sheets = load_sheets(path, content, kinds, notices, told)
    for kind, file in companions.items():
        with located(file):
            data = read_bytes(file)
            content = data if is_workbook(data) else decoder.text(data)
        wanted = [kind, *["distance"] * (kind == "travel" and "distance" not in companions)]
        sheets |= load_sheets(file, content, wanted, notices, told)
    return {kind: s for kind, s in sheets.items() if kind == "stops" or any(map(any, s.rows))}
