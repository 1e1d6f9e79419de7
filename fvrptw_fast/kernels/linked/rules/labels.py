"""The times of the exact pass: the least duration of a day, over all windows and places of breaks.

It drives the day once, with a label for each way of having come so far. A label is dropped if
another has taken as many breaks, and is no worse in any figure that matters later.
evaluation/breaks.py is the twin in plain Python.
"""

from fvrptw_fast.kernels.arithmetic import credible, earlier, later
from fvrptw_fast.kernels.jit import copy_record, helper, inline
from fvrptw_fast.kernels.lane import MAX_LABELS
from fvrptw_fast.kernels.linked.rules.duration import LATE, Time, last_departure, lasting
from fvrptw_fast.kernels.linked.rules.reloading import first_departure
from fvrptw_fast.kernels.linked.rules.terms import break_window
from fvrptw_fast.kernels.linked.rules.windows import window
from fvrptw_fast.kernels.problem import NEVER, Array, Problem, Record
from fvrptw_fast.kernels.travel import arc_times


@inline
def break_of(vehicle: Record, number: int) -> tuple[float, float, float]:
    """Return when one of the vehicle's breaks opens, when it is due, and how long it lasts."""
    return vehicle.breaks[number, 0], vehicle.breaks[number, 1], vehicle.breaks[number, 2]


@helper
def least_duration(problem: Problem, plan: Record, kind: int, length: int) -> tuple[float, Time]:
    """Return the duration of the first `length` sites of `plan.day`, or LATE.

    The second figure is the time that it drives and serves. If no duration matters, the first
    need not be the least.
    """
    vehicle = problem.kinds[kind]
    weight = problem.weight
    timed = problem.rules.timed
    has_terms = problem.rules.has_terms
    release = release_after(problem, plan, 0)
    most_off_duty = 0 if has_terms else vehicle.break_count
    count = _first_labels(vehicle, plan.labels[0], release, most_off_duty, timed)
    busy_x = busy_y = 0.0
    for position in range(1, length):
        site = plan.day[position]
        arc = problem.arcs[plan.day[position - 1], site]
        is_last = position == length - 1
        is_reload = site < problem.rules.depots and not is_last
        release = release_after(problem, plan, position) if is_reload else 0.0
        service = vehicle.loading if is_reload else problem.sites[site].service
        drive_x, drive_y = arc_times(vehicle, arc)
        own = plan.own_legs[position]
        if has_terms:
            drive_x, drive_y, service = own.x, own.y, own.work
        before, after = plan.labels[(position - 1) & 1], plan.labels[position & 1]
        kept = 0
        for index in range(count):
            label = before[index]
            x, y, latest = label.x, label.y, label.latest
            rested, taken = label.rested, label.taken
            there_x, there_y = x + drive_x, y + drive_y
            while True:  # each turn takes one more break on this road
                busy = busy_x + rested + drive_x, busy_y + rested + drive_y
                for rank in range(problem.sites[site].window_count):
                    opens, due = window(problem, site, rank)
                    if is_last:
                        opens, due = 0.0, end_due(vehicle, taken)
                        if vehicle.break_count - taken > most_off_duty:
                            break
                    opens = later(opens, release)
                    start_x, start_y = later(there_x, opens), later(there_y, opens)
                    if credible(start_x, start_y, weight, due):
                        last = earlier(latest, last_departure(start_x, busy, due, weight))
                        leaves = start_x + service, start_y + service
                        kept = _keep(after, kept, leaves, last, rested, taken, timed)
                        if not timed:
                            break
                if taken == vehicle.break_count:
                    break
                opens, due, lasts = break_of(vehicle, taken)
                if has_terms:
                    opens, due = break_window(problem, kind, taken, own, x, y)
                x, y = later(x, opens), later(y, opens)
                if not credible(x, y, weight, due):
                    break
                busy = busy_x + rested, busy_y + rested
                latest = earlier(latest, last_departure(x, busy, due, weight))
                x, y = x + lasts, y + lasts
                there_x, there_y = later(there_x, opens) + lasts, later(there_y, opens) + lasts
                rested += lasts
                taken += 1
        count = _without_overdue(vehicle, after, kept, weight)
        if count == 0:
            return LATE, (0.0, 0.0)
        busy_x, busy_y = busy_x + drive_x + service, busy_y + drive_y + service

    least = LATE
    for index in range(count):
        label = plan.labels[(length - 1) & 1, index]
        busy = busy_x + label.rested, busy_y + label.rested
        least = earlier(least, lasting(busy, (label.x, label.y), label.latest, weight))
    return least + vehicle.loading, (busy_x, busy_y)


@inline
def _first_labels(vehicle: Record, labels: Array, release: float, most: int, timed: bool) -> int:
    """Store a label for up to `most` breaks before the start, and return how many there are."""
    leaves = first_departure(vehicle, release)
    count = _keep(labels, 0, (leaves, leaves), NEVER, 0.0, 0, timed)
    for number in range(most):
        opens, _, lasts = break_of(vehicle, number)
        leaves = later(leaves, opens + lasts + vehicle.loading)
        count = _keep(labels, count, (leaves, leaves), NEVER, 0.0, number + 1, timed)
    return count


@inline
def release_after(problem: Problem, plan: Record, position: int) -> float:
    """Return when the goods are ready for the trip that begins at this position of the day."""
    release = 0.0
    position += 1
    while problem.rules.releases and plan.day[position] >= problem.rules.depots:
        release = later(release, problem.sites[plan.day[position]].release)
        position += 1
    return release


@inline
def end_due(vehicle: Record, taken: int) -> float:
    """Return when the day must end, if the breaks that have not been taken are to be off duty."""
    due: float = vehicle.due
    for number in range(taken, vehicle.break_count):
        due = earlier(due, break_of(vehicle, number)[1])
    return due


@inline
def _without_overdue(vehicle: Record, labels: Array, count: int, weight: float) -> int:
    """Drop the labels that have missed their next break, and return how many are left."""
    for index in range(count - 1, -1, -1):
        label = labels[index]
        has_more = label.taken < vehicle.break_count
        if has_more and not credible(label.x, label.y, weight, break_of(vehicle, label.taken)[1]):
            count -= 1
            copy_record(label, labels[count])
    return count


@inline
def _keep(
    labels: Array,
    count: int,
    leaves: tuple[float, float],
    latest: float,
    rested: float,
    taken: int,
    timed: bool,
) -> int:
    """Add a label unless another beats it, drop those that it beats, and return the new count."""
    x, y = leaves
    if not timed:
        latest = rested = 0.0
    for index in range(count - 1, -1, -1):
        other = labels[index]
        if other.taken != taken:
            continue
        if (other.x <= x) & (other.y <= y) & (other.latest >= latest) & (other.rested <= rested):
            return count
        if (x <= other.x) & (y <= other.y) & (latest >= other.latest) & (rested <= other.rested):
            count -= 1
            copy_record(other, labels[count])
    if count == MAX_LABELS:
        return count
    label = labels[count]
    label.x, label.y, label.latest, label.rested, label.taken = x, y, latest, rested, taken
    return count + 1
