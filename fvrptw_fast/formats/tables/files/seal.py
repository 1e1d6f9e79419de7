"""Tells a workbook that is as we wrote it from one that someone has saved since.

The seal is the archive's comment, a digest of its parts. No spreadsheet program keeps it.
"""

import hashlib
import zipfile
from pathlib import Path
from typing import BinaryIO

from fvrptw_fast.formats.tables.settings import WORKBOOK_FORMATS
from fvrptw_fast.model.errors import InputError

_START = 4_096  # bytes of a sheet


def seal(file: BinaryIO) -> None:
    with zipfile.ZipFile(file, "a") as archive:
        archive.comment = _digest(archive)


def check_untouched(path: Path) -> None:
    """Before `path` is written over."""
    try:
        with zipfile.ZipFile(path) as archive:
            sealed = archive.comment == _digest(archive)
            if sealed or (not archive.comment and _is_as_first_released(archive)):
                return
    except (OSError, zipfile.BadZipFile):  # no file, or no workbook
        return
    raise InputError(
        f"{path}: this workbook has been edited, and would be lost; "
        "choose another name, or delete it first"
    )


def _digest(archive: zipfile.ZipFile) -> bytes:
    parts = [(member.filename, member.CRC) for member in archive.infolist()]
    return b"fvrptw " + hashlib.sha256(repr(parts).encode()).hexdigest().encode()


def _is_as_first_released(archive: zipfile.ZipFile) -> bool:
    """Version 0.1.0 set no seal. Unlike an editor, it shared no strings and gave no dimensions."""
    starts = []
    for name in archive.namelist():
        if name.startswith("xl/worksheets/sheet"):
            with archive.open(name) as sheet:
                starts.append(sheet.read(_START))
    is_ours = any(WORKBOOK_FORMATS[1].encode() in start for start in starts)
    return is_ours and not any(b"<dimension" in start for start in starts)
