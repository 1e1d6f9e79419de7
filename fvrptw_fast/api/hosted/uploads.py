"""Reads the files that the planner's page sends, with the settings that it has for them.

The readers take paths. So the files go into a folder of their own for the time of one reading,
under bare names, and no other path reaches a reader.
"""

import binascii
import re
from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import msgspec

from fvrptw_fast.api.hosted.calls import Host
from fvrptw_fast.api.reading import example, read_and_learn
from fvrptw_fast.api.writing import write_with_notices
from fvrptw_fast.formats.draft import ReadOptions
from fvrptw_fast.formats.inspection import Inspection, inspect_input, table_kind
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.reading import EXAMPLES
from fvrptw_fast.model.errors import InputError, one_of, shown
from fvrptw_fast.model.instance import Instance

MOST_FILES = 8
LONGEST_NAME = 60  # characters, which any file system takes
# What some file system forbids in a name or reads as a path, and Windows' names for devices.
_UNSAFE = re.compile(
    r'[\\/:*?"<>|\x00-\x1f]|^[. ]|[. ]$|^(?=(con|prn|aux|nul|com\d|lpt\d)\b)', re.IGNORECASE
)
_EXAMPLES = ("bakery", "wholesaler", "couriers")
_BAKERY_CAPACITY = 50  # which its table of stops does not give


class Upload(msgspec.Struct):
    """One file."""

    name: str
    data: str  # in Base64


class Source(msgspec.Struct, forbid_unknown_fields=True):
    """The files of one day, with those keywords of `read` that can name no other."""

    files: list[Upload]
    log: Upload | None = None
    columns: dict[str, str] = {}
    vehicles: int | None = None
    capacity: float | None = None
    speed: float | None = None
    depot: str | None = None
    encoding: str | None = None
    spread: list[float] | None = None


class _Unpacked(NamedTuple):
    """A source whose files lie in the working folder."""

    path: str  # of the instance, or of its stops
    options: ReadOptions
    log: str | None
    kinds: list[str]  # of each upload; empty for one that a later of its kind has replaced


def inspection_of(host: Host, source: bytes) -> tuple[Inspection, list[str]]:
    """Return how the JSON of a Source is read, and the kind of table that each file is."""
    with _unpacked(host, source) as unpacked:
        return inspect_input(unpacked.path, unpacked.options), unpacked.kinds


@lru_cache(maxsize=1)  # the edits of a plan come one after another
def instance_of(host: Host, source: bytes) -> Instance:
    """Return the instance in the JSON of a Source."""
    with _unpacked(host, source) as unpacked:
        return read_and_learn(unpacked.path, unpacked.options, unpacked.log)


def example_source(name: str) -> Json:
    """Return the Source of an example, as a table or a workbook that a planner might have."""
    if one_of("example", name, _EXAMPLES) == "bakery":
        table = EXAMPLES[name].with_suffix(".csv")
        return {"files": [_upload(table)], "capacity": _BAKERY_CAPACITY}
    with TemporaryDirectory() as folder:
        workbook = Path(folder) / f"{name}.xlsx"
        write_with_notices(example(name), workbook)
        return {"files": [_upload(workbook)]}


def _upload(path: Path) -> Json:
    return {"name": path.name, "data": b64encode(path.read_bytes()).decode()}


@contextmanager
def _unpacked(host: Host, data: bytes) -> Iterator[_Unpacked]:
    try:
        source = msgspec.json.decode(data, type=Source)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise InputError(
            f"source is not as the page sends it ({error}); check its fields"
        ) from None
    if not 1 <= len(source.files) <= MOST_FILES:
        raise InputError(f"there are {len(source.files)} files; give 1 to {MOST_FILES}")
    # A worker makes one call at a time, so it may change its folder. Errors then show bare names.
    with TemporaryDirectory() as folder, chdir(folder):
        names = list(map(_saved, source.files))
        log = _saved(source.log) if source.log else None
        by_kind: dict[str, str] = {}
        for name in names:
            kind = table_kind(name, source.encoding, follows_an_instance="stops" in by_kind)
            by_kind[kind] = name
        kinds = [next((kind for kind in by_kind if by_kind[kind] == name), "") for name in names]
        if (path := by_kind.pop("stops", None)) is None:
            raise InputError(
                f"{names[0]} looks like a {kinds[0] or kinds[-1]} table; add the table of stops"
            )
        if "vehicles" in by_kind and source.vehicles is not None:
            raise InputError("there are a table of vehicles and a number of them; clear the number")
        keywords = msgspec.structs.asdict(source) | by_kind | {"trips": log}
        del keywords["files"], keywords["log"]
        keywords["columns"] = source.columns or None
        yield _Unpacked(path, host.read_options(keywords), log, kinds)


def _saved(upload: Upload) -> str:
    """Write a file into the working folder, and return the name that it has there."""
    name = _UNSAFE.sub("_", re.split(r"[\\/]", upload.name)[-1][-LONGEST_NAME:]) or "_"
    while Path(name).exists():
        name = f"_{name}"
    try:
        Path(name).write_bytes(b64decode(upload.data, validate=True))
    except (binascii.Error, ValueError):
        raise InputError(f"{shown(upload.name)} is not in Base64; send it again") from None
    return name
