"""The verdict on a plan, which every output gives in the same words."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from fvrptw_fast.display.wording import counted, in_a_sentence, percent_text, time_text
from fvrptw_fast.evaluation.midday.summary import broken_vehicles, served_late, stops_with
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import vehicle_named
from fvrptw_fast.model.notices import NoticeKind, of_kind
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import Status
from fvrptw_fast.model.vehicle import extra_columns


class _Booking(NamedTuple):
    """The time for which a route takes up a driver or a vehicle."""

    begins: float
    ends: float
    route: int
    name: str


def verdict(plan: Plan) -> str:
    """Return one line on whether the plan can be used, and on what it leaves out of account."""
    sentence = _outcome(plan)
    if unchecked := plan.instance.unchecked:
        link = "but" if plan.feasible else "and"
        sentence += f", {link} takes no account of {in_a_sentence(list(map(shown, unchecked)))}"
    return " ".join([f"{sentence}.", *caveats_of(plan)])


def caveats_of(plan: Plan) -> list[str]:
    """Return a sentence on each further reason why the plan may not be one for the user's day."""
    return [
        *_shortfall(plan),
        *_setbacks(plan),
        *plan.caveats,
        *_double_bookings(plan),
        *of_kind(plan.instance.notices, NoticeKind.CAVEAT),
    ]


def _shortfall(plan: Plan) -> Iterator[str]:
    """Yield a sentence on the share of days on time, if that is less than was asked."""
    if plan.on_time is None or plan.on_time.is_met:
        return
    asked, reached, _, obstacles = plan.on_time
    sentence = f"It has nobody late on {percent_text(reached)} of days, short of {100 * asked:g}%"
    if obstacles:
        yield f"{sentence}. Late most often: {in_a_sentence(obstacles, 8)}."
    elif plan.instance.logged_days:
        yield f"{sentence}: the log has too few days to show more."
    else:
        yield f"{sentence}."


def _setbacks(plan: Plan) -> Iterator[str]:
    """Yield a sentence on each thing that went wrong before the plan was made."""
    if plan.past is None:
        return
    if broken := broken_vehicles(plan):
        yield f"Broken down: {_named(broken)}."
    if resent := plan.past.resent:
        yield f"The goods that were aboard must be sent again from the depot, for {_named(resent)}."
    if failed := stops_with(plan, Status.FAILED):
        yield f"Failed, and not tried again: {_named(failed)}."
    if late := served_late(plan):
        yield f"Served late already: {_named(late)}."


def _named(names: Sequence[str]) -> str:
    return in_a_sentence(list(map(shown, names)), 8)


def _double_bookings(plan: Plan) -> Iterator[str]:
    """Yield a sentence on the drivers and number plates that are on two routes at once.

    The model takes each row of the vehicles for a vehicle of its own, whatever its own cells say.
    """
    if not any(vehicle.extras for vehicle in plan.instance.vehicles):
        return
    from fvrptw_fast.formats.tables.cells import is_blank
    from fvrptw_fast.formats.tables.ids import loosely
    from fvrptw_fast.formats.tables.inference import roles_named_by

    headers = extra_columns(plan.instance.vehicles)
    unique = [h for h in headers if roles_named_by(h, "vehicles") & {"driver", "plate"}]
    bookings: dict[tuple[str, str], list[_Booking]] = {}
    for number, route in enumerate(plan.routes, 1):
        vehicle = vehicle_named(plan.instance, route.vehicle)
        begins = route.departure - vehicle.loading
        for header in unique:
            if not is_blank(name := vehicle.extras.get(header, "")):
                booking = _Booking(begins, begins + route.duration, number, name)
                bookings.setdefault((header, loosely(name)), []).append(booking)
    clashes = [clash for each in bookings.values() if (clash := _first_clash(each))]
    if clashes:
        yield f"It gives two routes at the same time to {in_a_sentence(clashes)}."


def _first_clash(bookings: Sequence[_Booking]) -> str:
    """Return the name with two of its routes that overlap, or "" if none do."""
    for earlier, later in pairwise(sorted(bookings)):
        if later.begins < earlier.ends - TOLERANCE:
            first, second = sorted((earlier.route, later.route))
            return f"{shown(earlier.name)} (routes {first} and {second})"
    return ""


def is_qualified(plan: Plan) -> bool:
    """Return whether the verdict has more to say than whether the plan holds."""
    return verdict(plan) != f"{_outcome(plan)}."


def _outcome(plan: Plan) -> str:
    level = f" at alpha {plan.alpha:g}" if plan.instance.is_fuzzy else ""
    everyone = "everyone else" if plan.past and stops_with(plan, Status.FAILED) else "everyone"
    if plan.past:
        level += f" from {time_text(plan.past.now, plan.instance.clock)} on"
    if plan.feasible:
        if plan.skipped:
            skips = counted(len(plan.skipped), "optional stop")
            return f"The plan serves {everyone} required, skips {skips} and holds{level}"
        return f"The plan serves {everyone} and holds{level}"
    faults = []
    if plan.unserved:
        faults.append(f"leaves {counted(len(plan.unserved), 'customer')} unserved")
    if plan.violations:
        faults.append(f"breaks {counted(len(plan.violations), 'constraint')}")
    return f"The plan {' and '.join(faults)}{level}"
