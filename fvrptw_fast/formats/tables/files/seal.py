"""Tells a workbook that is as this program wrote it from one that someone has saved since.

The seal is a digest of the archive's parts, kept as its comment. No spreadsheet program keeps that.
"""

import hashlib
import zipfile
from pathlib import Path
from typing import BinaryIO

from fvrptw_fast.formats.tables.settings import WORKBOOK_FORMATS
from fvrptw_fast.model.errors import InputError

_START = 4_096  # bytes of a sheet


def seal(file: BinaryIO) -> None:
    """Put the seal on a workbook that has just been written."""
    with zipfile.ZipFile(file, "a") as archive:
        archive.comment = _digest(archive)


def check_untouched(path: Path) -> None:
    """Raise an InputError if `path` is a workbook that has been edited, and would be lost."""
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
    """Return whether version 0.1.0, which set no seal, wrote the workbook.

    Unlike any editor, that version shared no strings and stated no dimensions.
    """
    starts = []
    for name in archive.namelist():
        if name.startswith("xl/worksheets/sheet"):
            with archive.open(name) as sheet:
                starts.append(sheet.read(_START))
    is_ours = any(WORKBOOK_FORMATS[1].encode() in start for start in starts)
    return is_ours and not any(b"<dimension" in start for start in starts)
