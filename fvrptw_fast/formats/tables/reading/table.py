"""Reads the figures of one table, each in the unit that the mapping gives its column."""

from typing import Any

from fvrptw_fast.formats.tables.cells import CellError, is_blank, quantity_of, text_of
from fvrptw_fast.formats.tables.mapping import ColumnRole, TableMapping
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.times import NOT_A_TIME, minutes_of
from fvrptw_fast.formats.tables.vocabulary import MINUTE, Unit, converted
from fvrptw_fast.model.fields import Measure
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS

_RATES = [
    field.column
    for field in VEHICLE_FIELDS
    if field.unit in (Measure.COST_PER_DISTANCE, Measure.COST_PER_TIME)
]


class MappedTable:
    """A table whose columns can be looked up by their roles."""

    def __init__(self, mapping: TableMapping) -> None:
        table = mapping.table
        self.place = table.place
        self.sheet = table.sheet
        self.rows = table.rows
        self.numbers = table.numbers
        self.mistakes = table.mistakes
        self.read = table.read
        self.refuse = table.refuse
        self.refuse_header = table.refuse_header
        self.having = mapping.having
        self.decimal = mapping.decimal
        self.matrix = mapping.matrix
        self.roles = dict(mapping.columns)
        if self.matrix:
            self.roles |= dict.fromkeys(self.matrix.top, mapping.columns[self.matrix.whole])

    def column(self, role: str) -> Column | None:
        """Return the first column that has this role, or None."""
        return next(iter(self.having(role)), None)

    def carried_along(self) -> list[Column]:
        """Return the columns whose text goes through to the plan."""
        return [column for column, role in self.roles.items() if role.is_carried]

    def figures(self, column: Column | None, default: float) -> list[float]:
        """Return each row's amount, with the default for an empty cell or a missing column."""
        if column is None:
            return [default] * len(self.rows)
        role = self.roles[column]

        def parse(cell: Any) -> float:
            if not is_blank(cell):
                return self.figure(role, cell)
            if role.must_be_filled:
                raise CellError("needs a cost, as other vehicles have one; fill it in")
            return default

        return self.read(column, parse, default)

    def figure(self, role: ColumnRole, cell: Any) -> float:
        """Return the amount in a cell, in the instance's unit. A negative one raises CellError."""
        number, unit = self._quantity(role, cell)
        if number < 0:
            raise CellError("is negative; give 0 or more")
        if role.role in _RATES:  # a cost for each unit converts the other way round
            result: float = converted(number, role.base, unit)
        else:
            result = converted(number, unit, role.base)
        return result if result == number else float(f"{result:.14g}")

    def _quantity(self, role: ColumnRole, cell: Any) -> tuple[float, Unit | None]:
        """Return the cell's number, with the unit that it states or else that of its column."""
        if type(cell) is float:
            return cell, role.unit
        if "time" in role.measures and role.role not in _RATES:
            if (minutes := minutes_of(cell)) is not None:
                return minutes, MINUTE
            if ":" in text_of(cell):
                raise CellError(NOT_A_TIME)
        number, units = quantity_of(cell, self.decimal)
        if not units:
            return number, role.unit
        wanted = role.base.kind if role.base else None
        for unit in units:
            if unit.is_of(role.measures) and wanted in (None, unit.kind):
                return number, unit
        instead = f"give it in {role.base.name}" if role.base else "give the number alone"
        raise CellError(f"is in {units[0].name}, which the {role.role} cannot be; {instead}")
