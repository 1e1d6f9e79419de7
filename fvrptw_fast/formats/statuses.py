"""Reads what a planner reports of the day: the time, and the statuses of stops and vehicles."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from numbers import Real

from fvrptw_fast.display.wording import in_a_sentence, time_text
from fvrptw_fast.formats.status_columns import RowStatus, StatusColumns
from fvrptw_fast.formats.tables.cells import CellError, quantity_of
from fvrptw_fast.formats.tables.ids import IdIndex, loosely
from fvrptw_fast.formats.tables.inference import roles_named_by
from fvrptw_fast.formats.tables.mapping import KEEP
from fvrptw_fast.formats.tables.status_words import (
    OF_STOPS,
    OF_VEHICLES,
    split_status,
)
from fvrptw_fast.formats.tables.times import minutes_of, moment_of, time_of_day
from fvrptw_fast.formats.tables.vocabulary import MINUTE, converted
from fvrptw_fast.formats.traffic_option import minute_in
from fvrptw_fast.model.errors import InputError, located, shown, suggestion
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.listed import ListedRoute
from fvrptw_fast.model.lookups import ends_of
from fvrptw_fast.model.options import column_option, option
from fvrptw_fast.model.past import BROKEN_DOWN, HoldUp, Past, Reports, StopReport
from fvrptw_fast.model.route import Status
from fvrptw_fast.model.vehicle import extra_columns

_OF_A_STOP = "delivered, failed, cancelled or open, as in 'delivered 10:12'"
_OF_A_VEHICLE = "ok, 'delayed 20 min', 'delayed until 11:00' or 'broken down'"
_LATEST = 1e15  # past this, a time has no digits left for its minutes
_ROUTE = re.compile(r"route (\d{1,9})")


def checked_now(instance: Instance, value: object, past: Past | None) -> float:
    """Return the time of planning again, if the day and the plan have begun by then."""
    try:
        now = _time_in(instance, value)
    except CellError as error:
        raise InputError(f"{option('now')} {shown(value)} {error}") from None
    earliest, what = _start_of_day(instance), "the day begins"
    if past:
        earliest, what = past.now, "the plan was made"
    if now < earliest - TOLERANCE:
        raise InputError(
            f"{option('now')} is {time_text(now, instance.clock)}, but {what} at "
            f"{time_text(earliest, instance.clock)}; give a later time, or else use solve with "
            f"{option('initial', 'PLAN')}"
        )
    return max(now, earliest)


def _start_of_day(instance: Instance) -> float:
    """Return when the first depot opens. One without hours opens with its vehicle's shift."""
    return min(
        float(instance.window[ends_of(instance, vehicle)[0], 0]) or vehicle.window[0]
        for vehicle in instance.vehicles
    )


def _time_in(instance: Instance, cell: object) -> float:
    """Return a time of day, or a number, in the instance's unit of time."""
    moment = moment_of(cell)
    minutes = moment.minutes if moment else time_of_day(cell)
    if minutes is not None:
        return minutes * minute_in(instance.units)
    try:
        time = (
            float(cell) if isinstance(cell, str | Real) and not isinstance(cell, bool) else math.nan
        )
    except (ValueError, OverflowError):
        time = math.nan
    if not abs(time) <= _LATEST:
        raise CellError(
            "is not a time; write one such as 10:30, or a number in the instance's unit"
        )
    return time


class StatusReader:
    """Gathers the reports on one day. A later one overrules an earlier one."""

    def __init__(self, instance: Instance, routes: Sequence[ListedRoute], now: float) -> None:
        self._instance = instance
        self._routes = routes
        self._now = now
        self._stops: dict[int, StopReport] = {}
        self._hold_ups: dict[int, HoldUp] = {}
        self._idle: dict[int, HoldUp] = {}

    @property
    def reports(self) -> Reports:
        """All that has been read."""
        return Reports(self._stops, self._hold_ups, self._idle)

    def read_columns(self, columns: StatusColumns) -> None:
        """Read the statuses in the instance's own columns."""
        for status in columns.of_stops():
            with self._in_columns(f"stop {shown(self._instance.ids[status.row])}", status):
                self._stops[status.row] = self._stop_report(status.text)
        for status in columns.of_vehicles():
            vehicle = self._instance.vehicles[status.row]
            with self._in_columns(f"vehicle {shown(vehicle.id)}", status):
                self._hold_up_vehicle(status.row, self._hold_up(status.text))

    def read_given(self, statuses: Mapping[str, str]) -> None:
        """Read statuses by the id of a stop or a vehicle, by a driver, or by "route N"."""
        for name, text in statuses.items():
            with located(f"the status of {shown(name)}"):
                if split_status(text, OF_STOPS)[0] and not self._is_only_a_vehicle(name):
                    self._stops[self._stop_named(name)] = self._stop_report(text)
                elif split_status(text, OF_VEHICLES)[0]:
                    self._hold_up_named(name, self._hold_up(text))
                else:
                    raise InputError(
                        f"{shown(text)} is no status of it; for a stop write {_OF_A_STOP}; "
                        f"for a vehicle, {_OF_A_VEHICLE}"
                    )

    @contextmanager
    def _in_columns(self, owner: str, status: RowStatus) -> Iterator[None]:
        """Add the place to an InputError, and the way out if the columns hold no statuses."""
        try:
            yield
        except InputError as error:
            source = self._instance.source
            headers = in_a_sentence(list(map(shown, status.headers)))
            keep = column_option({status.headers[0]: KEEP})
            raise InputError(
                f"{source.name if source else self._instance.name}, {owner}, column {headers}: "
                f"{error}. If a column is about something else, add an option such as {keep}"
            ) from None

    def _stop_report(self, text: str) -> StopReport:
        word, detail = split_status(text, OF_STOPS)
        if not word:
            raise InputError(f"{shown(text)} is no status; write {_OF_A_STOP}")
        if not detail or word not in (Status.DONE, Status.FAILED):
            return StopReport(Status(word))
        try:
            time = _time_in(self._instance, detail)
        except CellError as error:
            raise InputError(f"{shown(detail)} {error}") from None
        clock = self._instance.clock
        begins = _start_of_day(self._instance)
        if not begins <= time <= self._now + TOLERANCE:
            raise InputError(
                f"{shown(text)} does not lie between the start of the day, "
                f"{time_text(begins, clock)}, and now, {time_text(self._now, clock)}; mend the time"
            )
        return StopReport(Status(word), time)

    def _hold_up(self, text: str) -> HoldUp:
        word, detail = split_status(text, OF_VEHICLES)
        if not word:
            raise InputError(f"{shown(text)} is no status; write {_OF_A_VEHICLE}")
        if word != "delayed":
            return HoldUp(until=BROKEN_DOWN) if word == "broken down" else HoldUp()
        until, time = split_status(detail, ["until"])
        try:
            if until:
                return HoldUp(until=_time_in(self._instance, time))
            return HoldUp(delay=self._span(detail))
        except CellError:
            raise InputError(
                f"{shown(text)} does not say for how long; write 'delayed 20 min' or "
                "'delayed until 11:00'"
            ) from None

    def _span(self, text: str) -> float:
        """Return a length of time in the instance's unit, which is also that of a bare number."""
        minutes = minutes_of(text) if re.search(r":|h\D*\d", text) else None
        if minutes is None:
            amount, units = quantity_of(text, ".")
            unit = next((unit for unit in units if unit.kind == "time"), None)
            if not 0 <= amount <= _LATEST or (units and not unit):
                raise CellError("is no length of time")
            if unit is None:
                return amount
            minutes = float(converted(amount, unit, MINUTE))
        return minutes * minute_in(self._instance.units)

    def _is_only_a_vehicle(self, name: str) -> bool:
        return self._stop_index.get(name) is None and bool(self._vehicles_named(name))

    @cached_property
    def _stop_index(self) -> IdIndex:
        return IdIndex(self._instance.ids[self._instance.depots :], "the instance")

    def _stop_named(self, name: str) -> int:
        if (index := self._stop_index.get(name)) is None:
            hint = suggestion(name, self._instance.ids[self._instance.depots :])
            raise InputError(f"the instance has no such stop{hint}; mend the id, or add the stop")
        return self._instance.depots + index

    def _vehicles_named(self, name: str) -> list[int]:
        """Return the vehicle with this id, or else those with this driver or number plate."""
        fleet = self._instance.vehicles
        if (index := IdIndex([vehicle.id for vehicle in fleet], "the fleet").get(name)) is not None:
            return [index]
        headers = [
            h for h in extra_columns(fleet) if roles_named_by(h, "vehicles") & {"driver", "plate"}
        ]
        return [
            index
            for index, vehicle in enumerate(fleet)
            if name and loosely(name) in (loosely(vehicle.extras.get(h, "")) for h in headers)
        ]

    def _hold_up_named(self, name: str, hold_up: HoldUp) -> None:
        route = _ROUTE.fullmatch(loosely(name))
        if vehicles := self._vehicles_named(name):
            for index in vehicles:
                self._hold_up_vehicle(index, hold_up)
        elif route and 1 <= int(route[1]) <= len(self._routes):
            self._hold_ups[int(route[1]) - 1] = hold_up
        else:
            hint = suggestion(name, [vehicle.id for vehicle in self._instance.vehicles])
            raise InputError(
                f"the instance has no such vehicle{hint}; give its id, its driver, or 'route 1' to "
                f"'route {len(self._routes)}'"
            )

    def _hold_up_vehicle(self, index: int, hold_up: HoldUp) -> None:
        vehicle = self._instance.vehicles[index]
        routes = [k for k, route in enumerate(self._routes) if route.vehicle == vehicle.id]
        if vehicle.count > 1:
            if hold_up != HoldUp():
                example = f"route {routes[0] + 1 if routes else 1}"
                raise InputError(
                    f"it stands for {vehicle.count:,} vehicles; give the status to one of their "
                    f"routes instead, by a name such as {shown(example)}"
                )
        elif routes:
            self._hold_ups |= dict.fromkeys(routes, hold_up)
        else:
            self._idle[index] = hold_up
