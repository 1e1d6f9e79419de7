"""A workbook's settings sheet."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from fvrptw_fast.formats.tables.cells import (
    CellError,
    as_typed,
    is_blank,
    is_broken,
    quantity_of,
    text_of,
)
from fvrptw_fast.formats.tables.inference.given import given_roles
from fvrptw_fast.formats.tables.inference.meanings import meanings_of
from fvrptw_fast.formats.tables.table import Table
from fvrptw_fast.formats.tables.times import sure_date
from fvrptw_fast.formats.tables.vocabulary import KILOMETRE
from fvrptw_fast.model.errors import InputError, confidence, one_of, shown
from fvrptw_fast.model.options import ROUNDINGS
from fvrptw_fast.model.travel import spread_factors

WORKBOOK_FORMATS = {1: "fvrptw-workbook/1", 2: "fvrptw-workbook/2"}


@dataclass
class Settings:
    values: dict[str, Any] = field(default_factory=dict)  # those that are filled in
    columns: dict[str, str] = field(default_factory=dict)
    fills_gaps: bool = False  # whether the roads that no table gives are to be filled in


def read_settings(table: Table) -> Settings:
    table.uses = {c: m for c in table.columns for m in meanings_of(c.header, "settings")}
    names = table.column("setting")
    cells = table.column("value")
    if not names or not cells:
        raise InputError(f"{table.place}: it needs the columns 'setting' and 'value'; add them")
    settings = Settings()
    for row, (name, cell) in enumerate(zip(names.texts, cells.cells, strict=True)):
        key = name.casefold()
        settings.fills_gaps |= key in ("speed", "detour")
        if key not in _PARSERS:
            table.refuse(row, names, f"is unknown; use {', '.join(list(_PARSERS)[1:])}")
        elif key == "format" and cell not in WORKBOOK_FORMATS.values():
            raise InputError(
                f"{table.place}: format is {shown(cell)}; this version reads {WORKBOOK_FORMATS[2]}"
            )
        elif text_of(cell) if key in ("name", "depot") else not is_blank(cell):
            try:
                if is_broken(cell) and key not in ("name", "depot"):
                    raise CellError
                settings.values[key] = _PARSERS[key][0](cell)
            except (InputError, CellError):
                table.refuse(row, cells, f"is no {key}; give {_PARSERS[key][1]}")
            settings.columns |= settings.values.pop("column", {})
    return settings


def _above_zero(cell: Any) -> float:
    number, units = quantity_of(re.sub(r"\s*/\s*h$", "", text_of(cell)), ".,")
    if number <= 0 or units not in ([], [KILOMETRE]):
        raise CellError
    return number


def _spread(cell: Any) -> tuple[float, ...]:
    text = text_of(cell).strip("()[] ")
    parts = re.split(r"\s*[;/]\s*|,?\s+", text) if re.search(r"[;/\s]", text) else text.split(",")
    return tuple(spread_factors([quantity_of(part, ".,")[0] for part in parts]))


def _date(cell: Any) -> dt.date:
    if (date := sure_date(cell)) is None:
        raise CellError
    return date


_PARSERS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "format": (as_typed, ""),
    "name": (as_typed, ""),
    "alpha": (lambda cell: confidence(_above_zero(cell)), "a number above 0 and at most 1"),
    "date": (_date, "one such as 2026-03-24"),
    "depot": (as_typed, ""),
    "speed": (_above_zero, "a number above 0"),
    "detour": (_above_zero, "a number above 0"),
    "spread": (_spread, "three rising factors, such as 0.8; 1; 1.6"),
    "rounding": (lambda cell: one_of("", text_of(cell), ROUNDINGS), " or ".join(ROUNDINGS)),
    "column": (lambda cell: given_roles(text_of(cell)), "one as in Deliver after=open"),
}
