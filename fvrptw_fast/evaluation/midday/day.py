"""The whole day as it stands at one time: each route that has begun, and all that is settled."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fvrptw_fast.display.wording import counted, time_text
from fvrptw_fast.evaluation.midday.earlier import EarlierPlan
from fvrptw_fast.evaluation.midday.retracing import MOMENT, Retracing
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.frozen import FrozenDict
from fvrptw_fast.model.instance import Instance, pairing_of
from fvrptw_fast.model.listed import ListedRoute
from fvrptw_fast.model.lookups import shift
from fvrptw_fast.model.past import Hold, HoldUp, Past, Reports, RouteSoFar, StopReport
from fvrptw_fast.model.route import ActivityKind, Status, customers_in
from fvrptw_fast.model.vehicle import Vehicle


class DaySoFar(NamedTuple):
    """What a plan for the rest of the day has to go on from."""

    past: Past
    routes: list[RouteSoFar]


def day_so_far(instance: Instance, plan: EarlierPlan, now: float, reports: Reports) -> DaySoFar:
    """Return the day at the time `now`, if it has gone by this plan but for the reports."""
    listed = plan.listed
    earlier = plan.past or Past(now)
    stops = _stop_reports(instance, earlier, reports.stops)
    called_off = _called_off(instance, listed, stops)
    nodes = {name: node for node, name in enumerate(instance.ids) if node not in called_off}
    fleet = {vehicle.id: index for index, vehicle in enumerate(instance.vehicles)}
    held = _holds_of_idle_vehicles(instance, earlier, now, reports.idle_vehicles)
    resent = list(earlier.resent)
    routes = []
    for index, (name, _, timeline) in enumerate(listed):
        if timeline is None or name is None:
            continue
        if name not in fleet:
            if timeline.departure < now - MOMENT:
                raise _has_left(instance, name, timeline.departure)
            continue
        hold_up = reports.routes.get(index, HoldUp())
        retracing = Retracing(instance, fleet[name], timeline, now, nodes, stops)
        if so_far := retracing.so_far(index, hold_up):
            routes.append(so_far)
            resent += [instance.ids[node] for node in retracing.aboard if so_far.is_broken]
        elif hold_up != HoldUp():
            held.append(_hold(instance.vehicles[fleet[name]], timeline.departure, hold_up))
    _check_fleet(instance, routes)

    settled = _settled(instance, stops, called_off, routes)
    still_wanted = [name for name in dict.fromkeys(resent) if name in nodes and name not in settled]
    holds = _at_depots(instance, longest_first(held, now), routes)
    return DaySoFar(Past(now, FrozenDict(settled), holds, tuple(still_wanted)), routes)


def _holds_of_idle_vehicles(
    instance: Instance, earlier: Past, now: float, reports: Mapping[int, HoldUp]
) -> list[Hold]:
    """Return the earlier plan's holds, but with those that are reported in their place."""
    unreported = {vehicle.id for k, vehicle in enumerate(instance.vehicles) if k not in reports}
    held = [hold for hold in earlier.held if hold.vehicle in unreported]
    for index, hold_up in reports.items():
        vehicle = instance.vehicles[index]
        if hold_up != HoldUp():
            could_leave = max(shift(instance, vehicle)[0], now + vehicle.loading)
            held.append(_hold(vehicle, could_leave, hold_up))
    return held


def _settled(
    instance: Instance,
    reports: Mapping[int, StopReport],
    called_off: Mapping[int, Status],
    routes: Sequence[RouteSoFar],
) -> dict[str, Status]:
    """Return the statuses of the stops that are not open, and that no route has been to."""
    statuses = {node: report.status for node, report in reports.items()} | dict(called_off)
    for partner in pairing_of(instance).partner[list(called_off)].tolist():
        if statuses.get(partner, Status.OPEN) is Status.OPEN:  # its goods have nowhere to go
            statuses[partner] = Status.CANCELLED
    visited = {node for route in routes for node in customers_in(route.done)}
    nodes = (node for node in sorted(statuses) if node not in visited)
    return {instance.ids[n]: statuses[n] for n in nodes if statuses[n] is not Status.OPEN}


def _stop_reports(
    instance: Instance, earlier: Past, given: Mapping[int, StopReport]
) -> dict[int, StopReport]:
    """Return the reports that are given, with those that still stand or that follow from them."""
    pairing = pairing_of(instance)
    reports = dict(given)
    for node, name in enumerate(instance.ids):
        partner = given.get(int(pairing.partner[node]))
        is_reopened = partner is not None and partner.status is Status.OPEN
        if name in earlier.settled and not is_reopened:
            reports.setdefault(node, StopReport(earlier.settled[name]))
    for node, report in given.items():
        origin = pairing.ends(node)[0]
        is_open = origin not in reports or reports[origin].status is Status.OPEN
        if report.status is Status.DONE and is_open:  # what is delivered has been collected
            reports[origin] = StopReport(Status.DONE)
    return reports


def _called_off(
    instance: Instance, listed: Sequence[ListedRoute], reports: Mapping[int, StopReport]
) -> dict[int, Status]:
    """Return the stops that are cancelled, with the ends of shipments that this leaves idle."""
    recorded = {
        step.name: step.status
        for route in listed
        for step in (route.timeline.steps if route.timeline else ())
        if step.kind is ActivityKind.STOP
    }

    def status_of(node: int) -> Status:
        if node in reports:
            return reports[node].status
        return recorded.get(instance.ids[node], Status.OPEN)

    called_off = {node: status_of(node) for node in reports if status_of(node) is Status.CANCELLED}
    pairing = pairing_of(instance)
    for origin in pairing.is_origin.nonzero()[0].tolist():
        destination = int(pairing.partner[origin])
        never_collected = status_of(origin) in (Status.CANCELLED, Status.FAILED)
        if never_collected and status_of(destination) is not Status.DONE:
            called_off[destination] = status_of(origin)
    return called_off


def _hold(vehicle: Vehicle, departure: float, hold_up: HoldUp) -> Hold:
    """Return the hold on a vehicle that would otherwise have left at this time."""
    return Hold(vehicle.id, hold_up.after(departure - vehicle.loading))


def longest_first(held: Sequence[Hold], now: float) -> tuple[Hold, ...]:
    """Return the holds that are not over yet."""
    lasting = (hold for hold in held if hold.until > now)
    return tuple(sorted(lasting, key=lambda hold: (-hold.until, hold.vehicle)))


def _at_depots(
    instance: Instance, held: Sequence[Hold], routes: Sequence[RouteSoFar]
) -> tuple[Hold, ...]:
    """Return the first holds, with no more of a type than it has vehicles at the depot."""
    spare = Counter({vehicle.id: vehicle.count for vehicle in instance.vehicles})
    spare.subtract(instance.vehicles[route.vehicle].id for route in routes)
    kept = []
    for hold in held:
        if spare[hold.vehicle] > 0:
            spare[hold.vehicle] -= 1
            kept.append(hold)
    return tuple(kept)


def _check_fleet(instance: Instance, routes: Sequence[RouteSoFar]) -> None:
    for index, count in Counter(route.vehicle for route in routes).items():
        vehicle = instance.vehicles[index]
        if count > vehicle.count:
            raise InputError(
                f"vehicle {shown(vehicle.id)} has begun {counted(count, 'route')}, but its count "
                f"is {vehicle.count}; put that back, and give the status 'broken down' instead"
            )


def _has_left(instance: Instance, name: str, departure: float) -> InputError:
    return InputError(
        f"vehicle {shown(name)} left at {time_text(departure, instance.clock)}, but the instance "
        "lacks it; put it back, and give it the status 'broken down' instead"
    )
