"""How the fields of an instance and of a vehicle are declared.

`Instance` and `Vehicle` declare each field once, with `declare`. The JSON format, the tables, the
workbook template, a sweep's fingerprint and the reference manual all loop over those declarations.
So a new field of an existing `FieldType` needs no change to any of them.
"""

import dataclasses
import inspect
import textwrap
from collections.abc import Iterable
from dataclasses import KW_ONLY, MISSING, dataclass, replace
from enum import Enum, StrEnum, auto
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


class FieldType(Enum):
    """What a field holds. Each format has one way to read and to write each of these."""

    NAME = "str"
    DEPOT = "str or None"  # a depot's id
    DEPOTS = "sequence of str or None"  # depots' ids
    CUSTOMERS = "sequence of str, each a customer's id"
    FLAG = "bool"
    COUNT = "int"
    COUNT_LIMIT = "int or None"  # None is no limit
    AMOUNT = "float"  # finite, and 0 or more
    FACTOR = "float, above 0"
    LIMIT = "float or None"  # None is stored as infinity
    LOAD = "float or mapping of str to float"
    CAPACITY = "float or mapping of str to (float or None)"
    WINDOW = "(float, float)"
    WINDOWS = "sequence of (float, float)"
    BREAKS = "sequence of ((float, float), float), or of mappings"
    NAMES = "sequence of str"
    VEHICLE_IDS = "sequence of str, or None"  # None allows every vehicle
    POINT = "pair of float"
    TEXTS = "mapping of str to str"
    OTHER = "object"  # one of a kind, so each format that has it deals with it by name


class Measure(StrEnum):
    """What a field's unit measures. Each instance chooses the units themselves."""

    TIME = "time"
    DISTANCE = "distance"
    LOAD = "load"
    COST = "cost"
    COST_PER_DISTANCE = "cost per distance"
    COST_PER_TIME = "cost per time"


class Owner(Enum):
    """What has one value of a field."""

    WHOLE = auto()  # the instance or the vehicle that declares it
    NODE = auto()  # each depot and each customer
    CUSTOMER = auto()  # each customer; a depot's entry is the default


@dataclass(frozen=True)
class Field:
    """The declaration of one field."""

    type: FieldType
    help: str
    default: Any = MISSING  # of one node's entry, if the field has one for each
    _: KW_ONLY
    unit: Measure | None = None
    version: int | None = 1  # the first of the file formats that has it; None if no file does
    owner: Owner = Owner.WHOLE
    name: str = ""  # in Python; `declared_fields` fills in this and the next three
    key: str = ""  # in instance JSON, if that differs
    column: str = ""  # the role of its column in a table, if that differs from the key
    feature: str = ""  # what an error calls the use of it, if that differs from the name
    accepts: str = ""  # its Python type, where `type` does not tell
    is_label: bool = False  # whether it is only shown, and so cannot change a plan
    is_rule: bool = True  # if not, setting it alone leaves the paper's problem as it is


def declare(type: FieldType, help: str, default: Any = MISSING, **details: Any) -> Any:
    """Return a dataclass field that carries its declaration. `details` are those of `Field`."""
    declaration = Field(type, help, default, **details)
    is_one_value = declaration.owner is Owner.WHOLE
    return dataclasses.field(
        default=default if is_one_value else MISSING,
        compare=not declaration.is_label,
        metadata={"declaration": declaration},
    )


def declare_unstored(accepts: str, help: str) -> Any:
    """Declare a field that no file stores and that changes no plan, with its Python type."""
    return declare(FieldType.OTHER, help, version=None, accepts=accepts, is_label=True)


def declared_fields(owner: Any) -> tuple[Field, ...]:
    """Return the declarations of a dataclass, in their order there."""
    declarations = []
    for each in dataclasses.fields(owner):
        declared: Field = each.metadata["declaration"]
        key = declared.key or each.name
        column = declared.column or key
        feature = declared.feature or each.name
        declarations.append(
            replace(declared, name=each.name, key=key, column=column, feature=feature)
        )
    return tuple(declarations)


def leading_with(declarations: Iterable[Field], *names: str) -> list[Field]:
    """Return the declarations with the named ones first, for a file that people read."""
    places = {name: place for place, name in enumerate(names)}
    return sorted(declarations, key=lambda field: places.get(field.name, len(names)))


def documenting_fields(owner: Class) -> Class:
    """Put an entry for each parameter in place of `{fields}` in the class's docstring."""
    declared = {field.name: field for field in declared_fields(owner)}
    entries = []
    for name, parameter in inspect.signature(owner).parameters.items():
        entries.append(f"{name} : {_python_type(declared[name])}{_default_text(parameter)}")
        entries.append(textwrap.indent(textwrap.fill(declared[name].help, 88), "    "))
    docstring = inspect.cleandoc(owner.__doc__ or "")
    owner.__doc__ = docstring.replace("{fields}", "\n".join(entries))
    return owner


def _default_text(parameter: inspect.Parameter) -> str:
    if parameter.default is parameter.empty:
        return ""
    if parameter.default in (None, "", (), {}):
        return ", optional"
    return f", default {parameter.default!r}"


def _python_type(field: Field) -> str:
    if field.accepts:
        return field.accepts
    if field.owner is Owner.WHOLE:
        return str(field.type.value)
    return f"sequence with an entry for each node: {field.type.value}"
