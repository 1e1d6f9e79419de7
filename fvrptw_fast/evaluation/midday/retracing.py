"""Works out how far one route has come, from its timeline and from what the planner reports."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from fvrptw_fast.display.wording import time_text
from fvrptw_fast.evaluation.constraints.loads import from_the_depot, handled
from fvrptw_fast.evaluation.schedule import break_off_duty
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.fuzzy import Triangular
from fvrptw_fast.model.instance import Instance, pairing_of, pins_of, times_of, traffic_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.listed import Timeline
from fvrptw_fast.model.lookups import demands_of, ends_of, shift
from fvrptw_fast.model.past import BROKEN_DOWN, HoldUp, Position, RouteSoFar, StopReport
from fvrptw_fast.model.route import ActivityKind, ScheduledActivity, Status
from fvrptw_fast.model.windows import ANY_TIME, Window

MOMENT = 10 * TOLERANCE  # only what lies at least this far before now is in the past
_STOP, _RELOAD, _BREAK, _END = (ActivityKind(name) for name in ("stop", "reload", "break", "end"))


class Retracing:
    """One route of the earlier plan, as it stands at the time `now`.

    Its steps are known by their indices in the timeline.
    """

    def __init__(
        self,
        instance: Instance,
        vehicle: int,
        timeline: Timeline,
        now: float,
        nodes: Mapping[str, int],
        reports: Mapping[int, StopReport],
    ) -> None:
        """`nodes` has the depots, and the stops that are neither gone nor cancelled."""
        self._instance = instance
        self._index = vehicle
        self._vehicle = instance.vehicles[vehicle]
        self._timeline = timeline
        self._steps = timeline.steps
        self._now = now
        self._nodes = {k: nodes[s.name] for k, s in enumerate(self._steps) if s.name in nodes}
        self._stops = {k: node for k, node in self._nodes.items() if self._steps[k].kind is _STOP}
        self._known = nodes
        self._reports = {k: reports[node] for k, node in self._stops.items() if node in reports}
        self._done: dict[int, ScheduledActivity] = {}
        self._lags: dict[int, float] = {}  # by which each step is known to be behind the plan
        self._walk()
        self._forget_idle_origins()

    def so_far(self, index: int, hold_up: HoldUp) -> RouteSoFar | None:
        """Return the route that has this index in its plan, or None if loading has not begun."""
        departure = self._timeline.departure
        if not (self._done or self._is_past(departure)):
            leaves = hold_up.after(departure)
            if not self._is_past(leaves - self._vehicle.loading):
                return None
            start = Position(ends_of(self._instance, self._vehicle)[0], self._now)
            return RouteSoFar(index, self._index, leaves, (), start, self._kept(start))

        is_broken = hold_up.until == BROKEN_DOWN
        done = self._day_so_far(is_broken=is_broken)
        position = self._position()
        if is_broken:
            position = Position(position.node, self._now)
        else:
            position = position._replace(resumes=hold_up.after(position.resumes))
        has_ended = any(each.kind is _END for each in done)
        kept = () if has_ended else self._kept(position)
        return RouteSoFar(
            index, self._index, self._departure, done, position, kept, self._loaded, self._ballast()
        )

    @cached_property
    def aboard(self) -> list[int]:
        """The open stops whose goods the vehicle has with it, in their order."""
        if any(each.kind is _END for each in self._done.values()):
            return []
        pairing = pairing_of(self._instance)
        waiting = self._open_on_loaded_trips
        return [
            node
            for node in waiting
            if demands_of(self._instance)[node].any() or pairing.ends(node)[0] not in waiting
        ]

    def _is_past(self, time: float) -> bool:
        return time < self._now - MOMENT

    def _walk(self) -> None:
        """Find the steps that are done. A true time that is late delays all that follows it."""
        known = [
            k for k in range(len(self._steps)) if self._known_status(k) not in (None, Status.OPEN)
        ]
        last_known = max(known, default=-1)
        lag = 0.0
        is_stuck = False  # at a stop that is reported open, though its time has passed
        for k, step in enumerate(self._steps):
            self._lags[k] = lag
            if k not in self._nodes and step.name:
                continue
            arrival, start = self._times(k, lag)
            status = self._known_status(k)
            if status is None:
                has_passed = self._is_past(start) and not (is_stuck and k > last_known)
                if step.kind is _STOP:
                    has_passed &= not is_stuck and self._has_its_shipment(k)
                elif step.kind is _END:
                    has_passed &= all(stop in self._done for stop in self._stops)
                elif step.kind is _RELOAD:
                    has_passed |= k < last_known
                status = Status.DONE if has_passed else Status.OPEN
            elif step.kind is _STOP:
                is_stuck = status is Status.OPEN and (is_stuck or self._is_past(start))
            if status is not Status.OPEN:
                start = min(start, self._now)
                self._add(k, min(arrival, start), start, status)
                lag = max(start - step.start, 0.0)

    def _forget_idle_origins(self) -> None:
        """Count the open origin of a shipment as gone, if its destination is cancelled."""
        partner = pairing_of(self._instance).partner
        for k, node in list(self._stops.items()):
            if k not in self._done and self._instance.ids[partner[node]] not in self._known:
                del self._stops[k], self._nodes[k]

    def _known_status(self, k: int) -> Status | None:
        """Return what is reported of a step, or else what an earlier replanning has settled."""
        if k in self._reports:
            return self._reports[k].status
        recorded = self._steps[k].status
        return None if recorded is Status.OPEN else recorded

    def _times(self, k: int, lag: float) -> tuple[float, float]:
        """Return a step's arrival and its start."""
        step = self._steps[k]
        if k in self._reports and (time := self._reports[k].time) is not None:
            return (step.arrival if time == step.start else time), time
        if step.status is not Status.OPEN:
            return step.arrival, step.start
        return step.arrival + lag, max(step.start, step.arrival + lag)

    def _has_its_shipment(self, k: int) -> bool:
        """Return False for the destination of a shipment whose origin is still open."""
        origin = pairing_of(self._instance).ends(self._stops[k])[0]
        return origin not in (n for j, n in self._stops.items() if j < k and j not in self._done)

    def _add(self, k: int, arrival: float, start: float, status: Status) -> None:
        step = self._steps[k]
        node = self._nodes.get(k)
        service = self._vehicle.loading if step.kind is _RELOAD else 0.0
        if step.kind is _STOP:
            service = float(self._instance.service[self._stops[k]])
        elif step.kind is _BREAK:
            on_duty = sum(each.kind is _BREAK for each in self._done.values())
            left = self._vehicle.breaks[self._breaks_before_the_start + on_duty :]
            if not left:  # it has been taken off the instance
                return
            service = left[0].duration
        self._done[k] = _happened(step.kind, node, step.window, arrival, start, service, status)

    @cached_property
    def _breaks_before_the_start(self) -> int:
        """How many of the vehicle's breaks were over before it was loaded."""
        breaks = self._vehicle.breaks
        off_duty = len(breaks) - sum(step.kind is _BREAK for step in self._steps)
        begins = self._timeline.departure - self._vehicle.loading + TOLERANCE
        return sum(rest.window[0] + rest.duration <= begins for rest in breaks[: max(off_duty, 0)])

    @cached_property
    def _in_order(self) -> list[int]:
        """The steps that are done, in the order in which they happened."""
        return sorted(
            self._done, key=lambda k: (self._done[k].kind is _END, self._done[k].start.mode)
        )

    @cached_property
    def _departure(self) -> float:
        """When the vehicle left. That was sooner than planned if it has served a stop by then."""
        planned = self._timeline.departure
        first = self._done[self._in_order[0]] if self._done else None
        if first is None or (self._is_past(planned) and planned <= first.arrival.mode):
            return planned
        earliest = shift(self._instance, self._vehicle)[0]
        if not self._is_past(earliest):
            raise InputError(
                f"vehicle {shown(self._vehicle.id)} cannot leave before "
                f"{time_text(earliest, self._instance.clock)}, yet a stop of its route is reported "
                "as done; mend that status, or the vehicle's shift"
            )
        start = ends_of(self._instance, self._vehicle)[0]
        way = self._usual_time(start, start if first.node is None else first.node)
        in_time = max(first.arrival.mode - way / self._vehicle.speed_factor, earliest)
        return min(in_time, first.arrival.mode, self._now - 2 * MOMENT)

    def _day_so_far(self, *, is_broken: bool) -> tuple[ScheduledActivity, ...]:
        """Return all that is done, with the start and with the breaks that were off duty."""
        vehicle = self._vehicle
        begins = self._departure - vehicle.loading
        start = ends_of(self._instance, vehicle)[0]
        done = [
            *(
                replace(break_off_duty(rest, None), status=Status.DONE)
                for rest in vehicle.breaks[: self._breaks_before_the_start]
            ),
            _happened(ActivityKind.START, start, ANY_TIME, begins, begins, vehicle.loading),
            *(self._done[k] for k in self._in_order),
        ]
        if is_broken and done[-1].kind is not _END:
            done.append(_happened(_END, None, ANY_TIME, self._now, self._now, 0.0))
        end = done[-1]
        if end.kind is not _END:
            return tuple(done)
        if is_broken:
            done[-1] = replace(end, status=Status.FAILED)
        for rest in vehicle.breaks[sum(each.kind is _BREAK for each in done) :]:
            idle = break_off_duty(rest, end)
            if idle.start.mode + rest.duration > self._now:
                break
            done.append(replace(idle, status=Status.DONE))
        return tuple(done)

    def _position(self) -> Position:
        """Return where the vehicle is. On a road, that follows from how long it has driven."""
        placed = [k for k in self._in_order if k in self._nodes]
        node = self._nodes[placed[-1]] if placed else ends_of(self._instance, self._vehicle)[0]
        left_at = self._left(placed[-1]) if placed else self._departure
        last = max(placed, default=-1)
        since, road_left = left_at, None
        timeline = self._timeline
        recorded = [k for k in self._nodes if self._steps[k].status is not Status.OPEN]
        if timeline.resumes is not None and placed == recorded:
            since, road_left = max(timeline.resumes, min(left_at, self._now)), timeline.road_left

        following = next((k for k in self._nodes if k > last), None)
        heading = node if following is None else self._nodes[following]
        driven, resumes = self._driven(node, heading, since)
        if following is None or (driven <= MOMENT and road_left is None):
            return Position(node, resumes)
        whole = self._usual_time(node, heading)
        behind = driven if road_left is None else self._driven(node, heading, left_at)[0]
        step, lag = self._steps[following], self._lags[following]
        is_diverted = any(each.name for each in self._steps[last + 1 : following])
        if self._is_past(max(step.start, step.arrival + lag)):  # it may be anywhere on that road
            return Position(node, resumes, heading, whole, whole, is_diverted)
        ahead = max((whole if road_left is None else road_left) - driven, 0.0)
        if is_diverted:  # it can turn back, or drive on as it was to
            as_planned = self._free_time(node, heading, resumes, step.arrival + lag)
            ahead = min(behind + whole, as_planned)
        return Position(node, resumes, heading, ahead, behind, is_diverted)

    def _left(self, k: int) -> float:
        """Return when the vehicle leaves a step that is done. A reported one is over by now."""
        leaves = self._done[k].start.mode + self._done[k].service
        return min(leaves, self._now) if k in self._reports else leaves

    def _driven(self, node: int, heading: int, since: float) -> tuple[float, float]:
        """Return how far the vehicle has driven since then, and when it can drive on."""
        driven = 0.0
        for rest in (self._done[k] for k in self._in_order if self._done[k].kind is _BREAK):
            driven += self._free_time(node, heading, since, rest.start.mode)
            since = max(since, rest.start.mode + rest.service)
        return driven + self._free_time(node, heading, since, self._now), max(since, self._now)

    def _free_time(self, node: int, heading: int, begins: float, ends: float) -> float:
        """Return how much of a road's own time the vehicle covers between two moments."""
        if ends <= begins:
            return 0.0
        traffic = traffic_of(self._instance)
        time = ends - begins
        if traffic and ends < math.inf:
            time = float(traffic.free_time(traffic.class_of(node, heading), begins, ends))
        return time * self._vehicle.speed_factor

    def _usual_time(self, node: int, other: int) -> float:
        return float(times_of(self._instance)[node, other][1])

    @cached_property
    def _loaded_trips(self) -> list[list[int]]:
        """The steps that are stops, for each trip up to the present one."""
        trips: list[list[int]] = [[]]
        for k, step in enumerate(self._steps):
            if step.kind is _RELOAD and k not in self._done:
                break
            if step.kind is _RELOAD:
                trips.append([])
            elif k in self._stops:
                trips[-1].append(k)
        return trips

    @cached_property
    def _open_on_loaded_trips(self) -> dict[int, None]:
        """The nodes of those trips' open stops, in their order."""
        steps = (k for trip in self._loaded_trips for k in trip if k not in self._done)
        return dict.fromkeys(self._stops[k] for k in steps)

    def _kept(self, position: Position) -> tuple[int, ...]:
        """Return the stops that are aboard, pinned or next, with their shipments' other ends."""
        waiting = self._open_on_loaded_trips
        pinned = pins_of(self._instance).vehicle == self._index
        wanted = {*self.aboard, *(n for n in waiting if pinned[n] or n == position.next_stop)}
        partner = pairing_of(self._instance).partner
        return tuple(node for node in waiting if node in wanted or partner[node] in wanted)

    def _wanted_on(self, trip: Sequence[int]) -> list[float]:
        return from_the_depot(self._instance, [self._stops[k] for k in trip])

    @cached_property
    def _loaded(self) -> tuple[tuple[float, ...], ...]:
        """What each trip so far took along. The plan knows of goods whose orders are gone."""
        dimensions = self._instance.dimensions
        return tuple(
            tuple(map(max, self._wanted_on(trip), (stated.get(name, 0.0) for name in dimensions)))
            for trip, stated in zip(self._loaded_trips, self._timeline.loads, strict=False)
        )

    def _ballast(self) -> tuple[float, ...]:
        """Return what is aboard, less what the open stops are still to get."""
        trip = self._loaded_trips[-1]
        served = [
            self._stops[k] for k in trip if k in self._done and self._done[k].status is Status.DONE
        ]
        waiting = [self._stops[k] for k in trip if k not in self._done]
        drops, collections = handled(self._instance, served)
        aboard = self._loaded[-1] + (collections - drops).sum(axis=0)
        return tuple((aboard - from_the_depot(self._instance, waiting)).clip(0).tolist())


def _happened(
    kind: ActivityKind,
    node: int | None,
    window: Window,
    arrival: float,
    start: float,
    service: float,
    status: Status = Status.DONE,
) -> ScheduledActivity:
    """Return an activity of the past, whose times are certain."""
    times = Triangular(arrival, arrival, arrival), Triangular(start, start, start)
    return ScheduledActivity(kind, node, window, *times, start, service, 1.0, status)
