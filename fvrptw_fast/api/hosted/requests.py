"""Reads the JSON of a request, whose keys are declared once for the checks and for OpenAPI."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import msgspec

from fvrptw_fast.formats.json_values import Json, decoded, is_null, members_of, object_in
from fvrptw_fast.model.errors import InputError, shown

# For each type of JSON Schema: the characters that such a value begins with, and what it is called.
_TYPES = {
    "object": (b"{", "an object in { }"),
    "array": (b"[", "a list in [ ]"),
    "string": (b'"', "text in double quotes"),
    "number": (b"-0123456789", "a number"),
    "integer": (b"-0123456789", "a whole number"),
}


class Key(NamedTuple):
    """The declaration of one key."""

    types: str  # as JSON Schema names them, with spaces between
    help: str
    is_required: bool = False
    details: Mapping[str, Any] = {}  # further members of its schema


def schema_of(keys: Mapping[str, Key]) -> Json:
    """Return the JSON Schema of a request with these keys."""
    properties = {}
    for name, key in keys.items():
        types = key.types.split()
        kind = types if len(types) > 1 else types[0]
        properties[name] = {"type": kind, "description": key.help, **key.details}
    required = [name for name, key in keys.items() if key.is_required]
    return {
        "type": "object",
        "properties": properties,
        "required": required,
        "additionalProperties": False,
    }


class Request:
    """The members of a request. Each has its declared type, and is decoded only when asked for.

    So text never stands where an object is meant, and cannot be taken for the name of a file.
    """

    def __init__(self, body: bytes, keys: Mapping[str, Key]) -> None:
        required = [name for name, key in keys.items() if key.is_required]
        members = object_in(body, f'{{"{required[0]}": ...')
        given = {name: None if is_null(raw) else raw for name, raw in members.items()}
        self._members: dict[str, msgspec.Raw] = members_of(given, keys, *required)
        for name, raw in self._members.items():
            types = [_TYPES[each] for each in keys[name].types.split()]
            if not any(memoryview(raw)[0] in beginnings for beginnings, _ in types):
                wanted = " or ".join(called for _, called in types)
                raise InputError(f"{name} is {shown(decoded(raw))}; give {wanted}")

    def __contains__(self, name: str) -> bool:
        return name in self._members

    def __getitem__(self, name: str) -> Any:
        """Return a member's value, or None if it is not there."""
        return decoded(self._members[name]) if name in self._members else None

    def raw(self, name: str) -> bytes:
        """Return the JSON of a member that is there."""
        return bytes(self._members[name])

    def given(self, *names: str) -> Json:
        """Return the values of those of these members that are there."""
        return {name: self[name] for name in names if name in self._members}
