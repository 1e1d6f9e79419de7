"""Writes docs/reference/ from the docstrings and from the declarations of the fields.

Run it after changing either. A test fails while the pages are out of date.
"""

import inspect
import math
import textwrap
from collections.abc import Iterator
from dataclasses import MISSING
from pathlib import Path
from typing import Any

from numpydoc.docscrape import NumpyDocString

import fvrptw_fast as fv
from fvrptw_fast.formats.tables.inference.meanings import roles_of
from fvrptw_fast.model.fields import Field, FieldType, Owner
from fvrptw_fast.model.instance import INSTANCE_FIELDS, NODE_FIELDS
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS

FOLDER = Path(__file__).parents[1] / "docs" / "reference"
NOTE = "<!-- Made by scripts/reference.py. Edit the source, and run that again. -->"
WIDTH = 100

# The title and the public names of each page, by the page's file name.
PAGES = {
    "instances": ("Instances", "read example generate Instance Vehicle InputError"),
    "solving": ("Solving", "solve replan Result"),
    "plans": (
        "Plans",
        "evaluate evaluate_many read_plan write simulate plot_routes plot_timeline "
        "Plan Route Stop Unserved Violation Simulation",
    ),
    "sweeps": (
        "Sweeps",
        "sweep load_sweep write_report Sweep plot_heatmap plot_convergence plot_restart_costs "
        "plot_time_to_target plot_price_of_confidence plot_performance_profile",
    ),
    "fuzzy-numbers": ("Fuzzy numbers", "Triangular possibility necessity credibility"),
}


def pages() -> dict[str, str]:
    """Return the text of each page, by its file name."""
    blocks = {"fields": list(fields_page())}
    for page, (title, names) in PAGES.items():
        blocks[page] = [f"# {title}"]
        for name in names.split():
            blocks[page] += entry(name, getattr(fv, name), "##")
    return {f"{page}.md": "\n\n".join([NOTE, *parts]) + "\n" for page, parts in blocks.items()}


def entry(name: str, thing: Any, level: str) -> Iterator[str]:
    """Yield the blocks of Markdown for a function, a property, or a class with its members."""
    docstring = NumpyDocString(inspect.getdoc(thing))
    is_result = inspect.isclass(thing) and not docstring["Raises"]  # only the solver makes these
    yield f"{level} `{name}`"
    if docstring["Parameters"] and not is_result:
        yield textwrap.indent(call_of(name, thing), "    ")
    yield from paragraphs([*docstring["Summary"], "", *docstring["Extended Summary"]])
    for section in ("Parameters", "Attributes", "Returns", "Raises"):
        if items := [item for item in docstring[section] if not item.name.startswith("_")]:
            yield "**Fields**" if is_result and section == "Parameters" else f"**{section}**"
            yield "\n".join(map(list_item, items))
    yield from paragraphs(docstring["Notes"])
    if docstring["Examples"]:
        yield "```pycon\n" + "\n".join(docstring["Examples"]) + "\n```"
    if inspect.isclass(thing):
        for key in vars(thing):
            member = getattr(thing, key)
            if not key.startswith("_") and is_documented(member):
                yield from entry(f"{name}.{key}", member, level + "#")


def is_documented(member: Any) -> bool:
    """Return whether a class's member is a method or a property, rather than a field."""
    return inspect.isfunction(member) or hasattr(member, "fget") or hasattr(member, "attrname")


def call_of(name: str, function: Any) -> str:
    """Return the signature without its annotations, as the docstring gives the types in words."""
    signature = inspect.signature(function)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return textwrap.fill(name + text, WIDTH - 10, subsequent_indent="    ")


def paragraphs(lines: list[str]) -> list[str]:
    """Return the paragraphs in some lines of a docstring."""
    parts = "\n".join(lines).split("\n\n")
    return [wrapped(part) for part in parts if part.strip()]


def list_item(parameter: Any) -> str:
    """Return one entry of a docstring's section as an item of a list."""
    names = ", ".join(f"`{name.strip()}`" for name in parameter.name.split(","))
    head = f"{names} ({parameter.type})" if parameter.name else f"`{parameter.type}`"
    return wrapped(f"- {head}: {' '.join(parameter.desc)}", indent="  ")


def wrapped(text: str, indent: str = "") -> str:
    """Return the text in lines that are short enough to read as a plain file."""
    text = " ".join(text.split())
    return textwrap.fill(text, WIDTH, subsequent_indent=indent, break_on_hyphens=False)


def fields_page() -> Iterator[str]:
    """Yield the blocks of the page on the fields that files can hold."""
    yield "# Fields"
    yield wrapped(
        "Each field stands under its name in Python. Its key is its name in "
        "[JSON](../formats.md#instance-json), and its column is its role in a "
        "[table](../tables.md). Its version is the first of those two formats that has it. "
        "You choose the units, but all times must share one, and so must all distances."
    )
    whole = [field for field in INSTANCE_FIELDS if field.owner is Owner.WHOLE and field.version]
    for title, fields, table in (
        ("Customers and depots", NODE_FIELDS, "stops"),
        ("Vehicles", VEHICLE_FIELDS, "vehicles"),
        ("The whole instance", whole, None),
    ):
        yield f"## {title}"
        for field in fields:
            yield f"### `{field.name}`"
            yield wrapped(field.help)
            yield "\n".join(f"- {fact}" for fact in facts_of(field, table))


def facts_of(field: Field, table: str | None) -> Iterator[str]:
    """Yield a few words on each part of a field's declaration."""
    yield f"Type: {field.accepts if field.type is FieldType.OTHER else field.type.value}"
    if field.owner is Owner.CUSTOMER:
        yield "Only a customer can have it"
    if field.default is not MISSING:
        yield f"Default: {default_text(field)}"
    if field.unit:
        yield f"Unit: {field.unit}"
    if field.type is FieldType.POINT:
        yield "Keys and columns: `x` and `y`, or `lat` and `lon`"
    else:
        yield f"Key: `{field.key}`"
    if table and field.column in roles_of(table):
        yield f"Column: `{field.column}`"
    yield f"Version: {field.version}"


def default_text(field: Field) -> str:
    """Return a field's default in words."""
    if field.type is FieldType.WINDOW:
        return "any time"
    if field.default in (None, math.inf, "", (), {}):
        return "none"
    return f"`{field.default!r}`"


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for file_name, content in pages().items():
        (FOLDER / file_name).write_text(content, encoding="utf-8", newline="\n")
