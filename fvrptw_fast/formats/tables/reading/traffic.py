"""Reads the sheets of traffic and of road classes."""

import math
from functools import partial
from typing import Any

import numpy as np

from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.tables.cells import CellError, is_blank, number_of, quantity_of, text_of
from fvrptw_fast.formats.tables.ids import IdIndex
from fvrptw_fast.formats.tables.mapping import RoadClasses, TrafficMapping
from fvrptw_fast.formats.tables.times import NOT_A_TIME, time_of_day
from fvrptw_fast.formats.tables.vocabulary import MINUTE, converted
from fvrptw_fast.formats.traffic_option import minute_in
from fvrptw_fast.model.arrays import Integers
from fvrptw_fast.model.limits import MAX_FACTOR

UNSTATED = -1


def read_traffic(mapping: TrafficMapping, draft: Draft) -> dict[str, Any]:
    """Return the traffic as an instance takes it. Times that no row covers have a factor of 1."""
    table, start_column, end_column, factor_columns, classes = mapping
    starts = table.read(start_column, partial(_time, draft), math.nan)
    ends = table.read(end_column, partial(_end, draft), math.inf)
    rows = zip(*(table.read(column, _factor, 1.0) for column in factor_columns), strict=True)
    free = (1.0,) * len(factor_columns)
    periods: dict[float, tuple[float, ...]] = {0.0: free} if end_column else {}
    covered = -math.inf
    for row, (start, end, factors) in enumerate(zip(starts, ends, rows, strict=True)):
        if start < covered or (row and start == starts[row - 1]):
            mend = "list the periods in their order and, past midnight, count on from 24:00"
            table.refuse(row, start_column, f"is not after the row before; {mend}")
        periods[start] = factors
        covered = start
        if end_column and end < math.inf:
            if end <= start:
                table.refuse(row, end_column, "is not after its start; write 25:00 for 01:00")
            periods[end] = free
            covered = end
    traffic: dict[str, Any] = {
        "from": list(periods),
        "factors": list(zip(*periods.values(), strict=True)),
    }
    if classes:
        names = [column.header for column in factor_columns]
        traffic["road_class"] = _road_classes(classes, draft.ids, names)
    return traffic


def _time(draft: Draft, cell: Any) -> float:
    minutes = time_of_day(cell)
    if minutes is None:
        try:
            number, units = quantity_of(cell, ".,")
        except CellError:
            raise CellError(NOT_A_TIME) from None
        if not units and draft.clock and number:
            raise CellError(NOT_A_TIME)
        if not units:
            return number
        minutes = converted(number, units[0], MINUTE)
    return float(minutes * minute_in(draft.units))


def _end(draft: Draft, cell: Any) -> float:
    """Return the end of a period, which is infinite if the cell is empty or says midnight."""
    return math.inf if is_blank(cell) else _time(draft, cell) or math.inf


def _factor(cell: Any) -> float:
    factor = 0.0 if is_blank(cell) else number_of(cell, ".,")
    if not 1 / MAX_FACTOR <= factor <= MAX_FACTOR:
        raise CellError("is no factor; give one such as 1.6 where driving takes 60% longer")
    return factor


def _road_classes(layout: RoadClasses, ids: list[str], names: list[str]) -> Integers:
    """Return each road's class. One direction stands for both, and the default is the first."""
    table, origin_column, target_column, columns = layout
    stops = IdIndex(ids, "the stops table")
    classes = IdIndex(names, "the header of the traffic sheet")

    def class_in(cell: Any) -> int:
        if is_blank(cell):
            return UNSTATED
        numbered = classes.get(f"class {text_of(cell)}")
        return classes.find(cell) if numbered is None else numbered

    matrix = np.full((len(ids), len(ids)), UNSTATED)
    origins = table.read(origin_column, stops.find, 0)
    for column in columns:
        targets: Any = table.read(target_column, stops.find, stops.get(column.header))
        if None in targets:
            table.refuse_header(column, stops.not_found(column.header))
        else:
            matrix[origins, targets] = table.read(column, class_in, UNSTATED)
    return np.maximum(np.where(matrix == UNSTATED, matrix.T, matrix), 0)
