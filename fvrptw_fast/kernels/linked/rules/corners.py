"""The times of the exact pass in traffic: a day's least duration, from corner to corner.

A day's end is a piecewise-linear function of its departure. One drive gives the end, its *rate*
(how fast it rises with the departure) and the *room* up to the next corner. The drive keeps the
earliest label for each number of breaks taken. evaluation/corners.py is the twin in plain Python.

A long day may have hundreds of corners. Then only some are tried, and the duration is an upper
bound that the evaluator may improve on.
"""

from fvrptw_fast.kernels.arithmetic import earlier, later
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.linked.rules.duration import LATE, Time
from fvrptw_fast.kernels.linked.rules.labels import break_of, end_due, release_after
from fvrptw_fast.kernels.linked.rules.reloading import first_departure
from fvrptw_fast.kernels.linked.rules.windows import first_met
from fvrptw_fast.kernels.problem import NEVER, Problem, Record
from fvrptw_fast.kernels.traffic import drive, free_time_between, period_at
from fvrptw_fast.kernels.travel import free_time
from fvrptw_fast.model.limits import TOLERANCE

Moving = tuple[float, float]  # a figure and its rate

LEAST_STEP = TOLERANCE / 10
RELATIVE_STEP = 1e-15  # of the departure, so that rounding cannot swallow a step
SMALL = 32  # sites
# How many legs may be driven from corner to corner, before the rest of the range is only sampled.
LEGS_IF_SMALL = 4_000
LEGS_TO_SETTLE = 300
LEGS_A_QUOTE = 20
STRIDES = 3
CORRECTIONS = 2  # drives that home in on the last departure that is on time


@inline
def is_small(problem: Problem) -> bool:
    """Return whether the search can afford to find every duration exactly."""
    return len(problem.sites) <= SMALL


@helper
def least_duration(
    problem: Problem, plan: Record, kind: int, length: int, known: float, is_quote: bool
) -> tuple[float, Time]:
    """Return a duration that the first `length` sites of `plan.day` can have, or LATE.

    The `known` departure is tried first, and the one that is found is left in `plan.departure`.
    The second figure is the time that the day drives and serves on the quietest roads.
    """
    vehicle = problem.kinds[kind]
    enough = 0.0 if vehicle.time_cost > 0 else vehicle.max_duration - vehicle.loading
    legs = LEGS_IF_SMALL if is_small(problem) else LEGS_A_QUOTE if is_quote else LEGS_TO_SETTLE
    earliest = first_departure(vehicle, release_after(problem, plan, 0))
    least = LATE
    for off_duty in range(vehicle.break_count + 1):
        if off_duty:
            opens, _, lasts = break_of(vehicle, off_duty - 1)
            earliest = later(earliest, opens + lasts + vehicle.loading)
        if known > earliest:
            least = _try(problem, plan, vehicle, length, known, off_duty, least)[1]
        if least > enough:
            day = length, off_duty
            least = _sweep(problem, plan, vehicle, day, earliest, (enough, least), legs // length)
    busy = _least_busy(problem, plan, vehicle, length) if problem.rules.timed else 0.0
    return least + vehicle.loading, (busy, busy)


@inline
def _sweep(
    problem: Problem,
    plan: Record,
    vehicle: Record,
    day: tuple[int, int],
    departure: float,
    bounds: tuple[float, float],
    corners: int,
) -> float:
    """Try departures from this one on, and return the least duration so far.

    `day` has its length and the breaks off duty. `bounds` has a duration that is short enough, and
    the least before. After so many `corners`, the rest of the range is crossed in a few strides.
    """
    length, off_duty = day
    enough, least = bounds
    horizon = problem.rules.periods[0, problem.rules.periods.shape[1] - 1].begins
    on_time = departure  # the last that was
    safe_step = 0.0  # from there, which passes over nothing better
    for drives in range(corners + STRIDES + CORRECTIONS):
        end, least = _try(problem, plan, vehicle, length, departure, off_duty, least)
        if end >= LATE:
            if departure <= on_time + safe_step:
                break
            horizon = earlier(horizon, departure)
            departure = on_time + later((departure - on_time) / 2, safe_step)
            continue
        if least <= enough or plan.room >= NEVER:
            break
        hopeless = end - least - departure  # as no later departure ends sooner
        least_step = later(LEAST_STEP, departure * RELATIVE_STEP)
        on_time = departure
        step = safe_step = later(later(plan.room, hopeless), least_step)
        if drives >= corners:
            rest = earlier(plan.slack, horizon - departure)
            step = later(step, rest / max(corners + STRIDES - drives, 1))
        departure += step
    return least


@helper
def _try(
    problem: Problem,
    plan: Record,
    vehicle: Record,
    length: int,
    departure: float,
    off_duty: int,
    least: float,
) -> tuple[float, float]:
    """Drive the day from this departure. Return its end or LATE, and the least duration so far."""
    plan.room = plan.slack = NEVER
    end = _drive_day(problem, plan, vehicle, length, departure, off_duty)
    if end < LATE and end - departure < least:
        least = end - departure
        plan.departure = departure
    return end, least


@inline
def _least_busy(problem: Problem, plan: Record, vehicle: Record, length: int) -> float:
    busy = 0.0
    for position in range(1, length):
        arc = problem.arcs[plan.day[position - 1], plan.day[position]]
        busy += free_time(vehicle, arc) + problem.sites[plan.day[position]].service
    return busy


@inline
def _drive_day(
    problem: Problem, plan: Record, vehicle: Record, length: int, departure: float, off_duty: int
) -> float:
    """Return the soonest end after this departure, or LATE, and lower `plan.room` to its corner."""
    labels = plan.moving_labels
    for taken in range(off_duty, vehicle.break_count + 1):
        labels[taken].time = LATE
    labels[off_duty].time, labels[off_duty].rate = departure, 1.0
    for position in range(1, length):
        is_alive = False
        # Those with the most breaks go first, as the others may then take their places.
        for taken in range(vehicle.break_count, off_duty - 1, -1):
            clock = labels[taken].time, labels[taken].rate
            labels[taken].time = LATE
            if clock[0] < LATE:
                is_alive |= _drive_road(problem, plan, vehicle, length, position, clock, taken)
        if not is_alive:
            return LATE
    for taken in range(off_duty + 1, vehicle.break_count + 1):
        _keep(plan, off_duty, (labels[taken].time, labels[taken].rate))
    return float(labels[off_duty].time)


@inline
def _drive_road(
    problem: Problem,
    plan: Record,
    vehicle: Record,
    length: int,
    position: int,
    clock: Moving,
    taken: int,
) -> bool:
    """Offer a label at this position for each number of breaks on the way. Return whether any."""
    traffic = problem.rules
    site = plan.day[position]
    arc = problem.arcs[plan.day[position - 1], site]
    left = free_time(vehicle, arc), 0.0
    is_alive = False
    while True:  # each turn takes one more break on this road
        arrival = _arrival(problem, plan, arc.road_class, clock, left)
        opens, due = first_met(problem, site, arrival[0], arrival[0])
        service = problem.sites[site].service
        if position == length - 1:
            opens, due = 0.0, end_due(vehicle, taken)
        elif site < problem.rules.depots:
            opens = later(opens, release_after(problem, plan, position))
            service = vehicle.loading
        start = _start_in(plan, arrival, opens, due)
        if start[0] <= due:
            _keep(plan, taken, (start[0] + service, start[1]))
            is_alive = True
        if taken == vehicle.break_count:
            return is_alive

        opens, due, lasts = break_of(vehicle, taken)
        if clock[0] < opens:  # the driver goes on until then
            time, rate = _waiting_until(plan, opens, arrival)
            pace = traffic.periods[arc.road_class, period_at(traffic, time)].pace
            left = free_time_between(traffic, arc.road_class, opens, time), rate * pace
        start = _start_in(plan, clock, opens, due)
        if start[0] > due:
            return is_alive
        clock = start[0] + lasts, start[1]
        taken += 1


@inline
def _arrival(
    problem: Problem, plan: Record, road_class: int, leaves: Moving, left: Moving
) -> Moving:
    """Return when a road ends, of which the free time `left` is still to be driven."""
    traffic = problem.rules
    period = period_at(traffic, leaves[0])
    first = traffic.periods[road_class, period]
    time, period = drive(traffic, road_class, period, leaves[0], left[0])
    last = traffic.periods[road_class, period]
    arrival = time, last.factor * (leaves[1] * first.pace + left[1])
    _note_corner(plan, leaves, first.ends)
    _note_corner(plan, arrival, last.ends)
    return arrival


@inline
def _start_in(plan: Record, clock: Moving, opens: float, due: float) -> Moving:
    """Return the start in a window. Its corner is at the close itself, without the tolerance."""
    start = _waiting_until(plan, opens, clock)
    closes = due - TOLERANCE
    if start[0] <= due:
        _note_corner(plan, start, closes if start[0] < closes - LEAST_STEP else due + TOLERANCE)
        if start[1] > 0 and closes - start[0] < plan.slack * start[1]:
            plan.slack = (closes - start[0]) / start[1]
    return start


@inline
def _waiting_until(plan: Record, opens: float, clock: Moving) -> Moving:
    if clock[0] >= opens:
        return clock
    _note_corner(plan, clock, opens)
    return opens, 0.0


@inline
def _keep(plan: Record, taken: int, clock: Moving) -> None:
    """Make this the label for so many breaks, unless the one that is there is earlier."""
    label = plan.moving_labels[taken]
    other = label.time, label.rate
    if clock[0] < other[0]:
        label.time, label.rate = clock
        clock, other = other, clock
    if clock[0] < LATE:
        _note_corner(plan, (other[0], other[1] - clock[1]), clock[0])


@inline
def _note_corner(plan: Record, figure: Moving, limit: float) -> None:
    """Note that there is a corner where the figure reaches this limit."""
    value, rate = figure
    if limit < NEVER and limit - value < plan.room * rate and rate > 0:
        plan.room = earlier(plan.room, (limit - value) / rate)
