"""Decodes JSON with errors that name the place, for instances and plans alike."""

import json
import re
from collections.abc import Collection
from typing import Any

import msgspec

from fvrptw_fast.model.errors import InputError, shown, suggestion

Json = dict[str, Any]

_NOT_UTF_8 = "the JSON is not in UTF-8; send it in that"  # a file's text is decoded before this


def top_level(text: str, *formats: str) -> dict[str, msgspec.Raw]:
    """Return the file's members, still undecoded, once its format is known to be one of these."""
    data = text.encode(errors="replace")
    members = object_in(data, '{"format": ...')
    found = decoded(members["format"]) if "format" in members else None
    if found not in formats:
        family = formats[0].split("/")[0]
        later = isinstance(found, str) and found.startswith(family + "/")
        raise InputError(
            f"format is {'missing' if found is None else shown(found)}; this version reads "
            f'"format": "{formats[-1]}"' + (", so upgrade fvrptw_fast" if later else "")
        )
    if len(data) < 1 << 20:
        decoded(data)  # only to find a key that is given twice
    return members


def object_in(data: bytes, beginning: str) -> dict[str, msgspec.Raw]:
    """Return the members of a JSON object, still undecoded. An error shows the `beginning`."""
    try:
        return msgspec.json.decode(data, type=dict[str, msgspec.Raw])
    except msgspec.ValidationError:
        raise InputError(f"the JSON is not an object; begin it with {beginning}") from None
    except (msgspec.DecodeError, RecursionError, UnicodeDecodeError) as error:
        raise InputError(_syntax_error(data, str(error))) from None


def _syntax_error(data: bytes, message: str) -> str:
    try:
        data.decode()
    except UnicodeDecodeError:
        return _NOT_UTF_8
    position = re.search(r"\(byte (\d+)\)", message)
    if not position:
        return "the JSON is cut short or nested too deeply; check that it was saved whole"
    offset = int(position[1])
    line = data.count(b"\n", 0, offset) + 1
    column = offset - data.rfind(b"\n", 0, offset)
    near = data[max(0, offset - 12) : offset + 12].decode(errors="replace")
    return (
        f"line {line}, column {column}: the JSON is malformed near {shown(near)}; check commas "
        "and double quotes, and write null rather than NaN or Infinity"
    )


def decoded(raw: msgspec.Raw | bytes) -> Any:
    """Return the Python value of some JSON. A key that is given twice is an error."""
    try:
        return json.loads(bytes(raw), object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except UnicodeDecodeError:
        raise InputError(_NOT_UTF_8) from None
    except (ValueError, RecursionError):
        raise InputError("a value is too long or nested too deeply; shorten it") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> Json:
    members: Json = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"the key {shown(key)} is given twice in one object; keep one")
        members[key] = value
    return members


def is_null(raw: msgspec.Raw) -> bool:
    """Return whether the undecoded value is null."""
    return len(raw) == len(b"null") and bytes(raw) == b"null"


def items_of(name: str, raw: msgspec.Raw) -> list[msgspec.Raw]:
    """Return the items of a list, still undecoded."""
    try:
        return msgspec.json.decode(raw, type=list[msgspec.Raw])
    except msgspec.ValidationError:
        raise InputError(f"{name} is {shown(decoded(raw))}; give a list in [ ]") from None


def members_of(value: Any, known: Collection[str] | None, *required: str) -> Json:
    """Return an object's members, whose keys must all be `known`. A null one is left out."""
    if not isinstance(value, dict):
        raise InputError(f"it is {shown(value)}; give an object in {{ }}")
    for key in value:
        if known is not None and key not in known:
            raise InputError(
                f"the key {shown(key)} is unknown{suggestion(key, known)}; use {', '.join(known)}"
            )
    for key in required:
        if value.get(key) is None:
            raise InputError(f"{key} is missing; add it")
    return {key: member for key, member in value.items() if member is not None}


def text_of(name: str, value: Any) -> str:
    """Return a value as text. A number will do too, as it may serve as an id."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"{name} is {shown(value)}; give text in double quotes")
    return str(value)
