"""What can be read, and is probably wrong all the same."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from fvrptw_fast.display.wording import counted, number_text
from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.inference.state import WINDOW_ROLES, Inference
from fvrptw_fast.formats.tables.inference.units import HOURS_A_DAY, ends_in
from fvrptw_fast.formats.tables.table import Table
from fvrptw_fast.formats.tables.times import bare_clock_minutes
from fvrptw_fast.formats.tables.vocabulary import HOUR, KILOMETRE, converted, mentions, unit_called
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.geometry import euclidean, great_circle
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.options import column_flags

FAR = 10  # times as far from the middle as three in four stops are
REGION_DEGREES = 8
MOST_PAIRS = 200_000  # to compare with the coordinates
SHORTEST_ROAD = 0.7  # times the straight line
LONGEST_ROAD = 4
TOP_SPEED = 200  # km/h
IDLE_FLEET = 100  # times all the loads, in one vehicle


def suspicions(
    draft: Draft, reading: Inference, tables: Mapping[str, Table], capacity: float | None
) -> Iterator[str]:
    """`draft` has the roads that were given, and no estimates yet. `capacity` is the option."""
    stops = tables["stops"]
    for table in tables.values():
        if hidden := sorted(set(table.sheet.hidden).intersection(table.numbers)):
            yield (
                f"{table.place}: {counted(len(hidden), 'hidden row')}, such as row {hidden[0]}, "
                "counted all the same; delete what is not meant."
            )
    yield from _bare_clock_times(draft, reading, stops)
    yield from _further_depots(draft)
    yield from _several_days(reading, stops)
    yield from _loads_out_of_scale(draft, stops, capacity)
    if draft.coordinates is not None and np.abs(draft.coordinates).max() <= 1e100:  # or refused
        yield from _degrees_as_x_and_y(draft, draft.coordinates, stops)
        yield from _far_stops(draft, draft.coordinates)
        yield from _contradictions(draft, draft.coordinates, reading)


def _bare_clock_times(draft: Draft, reading: Inference, stops: Table) -> Iterator[str]:
    columns = stops.having(*WINDOW_ROLES)
    stated = any(set(column.header) & set("([") for column in columns)
    if reading.clock or stated or reading.units.get("time") == HOUR:
        return
    ends = [end for c in columns for end in ends_in(c, stops.uses[c]) if cell_type(end).value]
    times = [time for time in map(bare_clock_minutes, ends) if time is not None]
    quarters = sum(time % 15 == 0 for time in times)
    if not ends or len(times) < len(ends) or 4 * quarters < 3 * len(times):
        return
    latest = max((closes for _, closes in draft.nodes["window"] if closes < math.inf), default=0)
    dwarfed = latest <= HOURS_A_DAY and max(draft.nodes["service"]) >= 5
    if max(times) <= HOURS_A_DAY * 60 and (min(times) >= 4 * 60 or dwarfed):
        mend = column_flags({c.header: f"{stops.uses[c].slot} (clock)" for c in columns})
        yield (
            f"{stops.place}: the windows look like clock times, but are bare numbers and so count "
            f"in the unit of the service and travel times. For clock times, add {mend}."
        )


def _further_depots(draft: Draft) -> Iterator[str]:
    customers = range(draft.depots, len(draft.ids))
    idle = [draft.ids[node] for node in customers if not draft.has_load(node)]
    for name in [name for name in idle if mentions(name, "depot")][:1]:
        yield (
            f"{shown(name)} is taken for a customer. If it is a depot, name it in the vehicles' "
            "column 'start depot'."
        )


def _several_days(reading: Inference, stops: Table) -> Iterator[str]:
    for column in reading.unused("stops"):
        days = {typed.value for typed in map(cell_type, column.sample) if typed.form == "date"}
        if len(days) > 1 and mentions(column.header, "dated"):
            yield (
                f"{stops.place}: {shown(column.header)} holds {len(days)} dates, but only dates "
                "in the windows count, so these stops are planned as for one day."
            )


def _loads_out_of_scale(draft: Draft, stops: Table, capacity: float | None) -> Iterator[str]:
    """Only one side says its unit, as with tonnes against a bare 1000."""
    total = sum(by_dimension(load).get("", 0) for load in draft.nodes["demand"])
    capacities = [by_dimension(vehicle.capacity).get("", 0) for vehicle in draft.vehicles]
    capacities = [capacity] if capacity else capacities
    unit = draft.units.get("load")
    is_measured = unit and not unit_called(unit, unit)  # a counted one is its own kind
    if is_measured and 0 < IDLE_FLEET * total < min(capacities, default=0) < math.inf:
        yield (
            f"{stops.place}: all demands together are {number_text(total)} {unit}, and a vehicle "
            f"takes {number_text(min(capacities))} {unit}; check the capacity's unit."
        )


def _degrees_as_x_and_y(draft: Draft, points: Floats, stops: Table) -> Iterator[str]:
    if draft.geographic or draft.distance is not None or len(points) < 2:
        return
    reach = np.abs(points).max(axis=0)
    extent = np.ptp(points, axis=0).max()
    on_globe = reach.max() <= 180 and reach.min() <= 90
    is_local = extent < min(REGION_DEGREES, reach.max() / 3)
    if on_globe and is_local and (points.round(1) != points).any():
        x, y = stops.having("x") + stops.having("y")
        yield (
            f"{stops.place}: x and y look like degrees, but count as a flat grid. For degrees, add "
            f"{column_flags({x.header: 'lon', y.header: 'lat'})}, or the other way round."
        )


def _far_stops(draft: Draft, points: Floats) -> Iterator[str]:
    measure = great_circle if draft.geographic else euclidean
    away = measure(points, np.median(points, axis=0))
    usual = np.sort(away)[math.ceil(0.75 * len(away)) - 1 - (len(away) == 3)]
    far = np.flatnonzero(away > FAR * usual)
    if usual and len(far):
        farthest = int(away.argmax())
        others = f", as do {len(far) - 1:,} more" * (len(far) > 1)
        yield (
            f"{shown(draft.ids[farthest])} lies far from the others, "
            f"{away[farthest]:,.0f}{' km' * draft.geographic} from their middle{others}; "
            "check its coordinates."
        )


def _contradictions(draft: Draft, points: Floats, reading: Inference) -> Iterator[str]:
    """Roads far shorter or longer than the straight line, by their own scale if none is known."""
    unit = reading.units.get("distance") if draft.geographic else None
    times = None if draft.travel_time is None else draft.travel_time[:, :, 1]
    for what, matrix in (("distance", draft.distance), ("travel time", times)):
        if matrix is None:
            continue
        given = np.flatnonzero(np.isfinite(matrix))
        origins, targets = np.divmod(given[:: len(given) // MOST_PAIRS + 1], len(matrix))
        line = (great_circle if draft.geographic else euclidean)(points[origins], points[targets])
        if not (line > 0).any():
            continue
        road = matrix[origins, targets]
        usual = float(np.median(road[line > 0]))
        least = most = float(np.median(road[line > 0] / line[line > 0]))
        least /= 2
        if draft.geographic and what == "distance":
            least = converted(1.0, KILOMETRE, unit) if unit else max(least, 0.6)
        elif draft.geographic and draft.clock:
            least = max(least / 2, 60 / TOP_SPEED)
        short = SHORTEST_ROAD * least * line - road - 0.05 * usual
        excess = np.maximum(short, road - LONGEST_ROAD * most * line - usual)
        if (odd := excess > 0).any():
            node = np.bincount(np.append(origins[odd], targets[odd])).argmax()
            pair = int(np.where((origins == node) | (targets == node), excess, -1).argmax())
            roads = counted(int(odd.sum()), "road")
            yield (
                f"The travel table contradicts the coordinates for {roads}: "
                f"from {shown(draft.ids[origins[pair]])} to {shown(draft.ids[targets[pair]])} "
                f"the {what} is {number_text(road[pair])}, and the straight line "
                f"{number_text(line[pair])}{' km' * draft.geographic}. Has "
                f"{shown(draft.ids[node])} moved, or is a unit wrong? The table counts."
            )
            return
