"""Completes a draft to an Instance, with the fleet and the roads that the options ask for."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fvrptw_fast.display.wording import number_text
from fvrptw_fast.formats.draft import Draft, ReadOptions
from fvrptw_fast.formats.real_roads import routed_roads
from fvrptw_fast.formats.speeds import apply_speeds
from fvrptw_fast.formats.straight_lines import estimated_roads
from fvrptw_fast.formats.traffic_option import traffic_in
from fvrptw_fast.model.errors import InputError, real_number, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import check_customer_count
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import option
from fvrptw_fast.model.vehicle import Vehicle


def complete(
    draft: Draft,
    options: ReadOptions,
    source: Path | None,
    notices: Notices,
) -> Instance:
    """Return the instance that the draft and the options describe."""
    check_customer_count(len(draft.ids) - draft.depots)  # before any matrix is made
    has_use_for_roads = draft.geographic and draft.distance is None and draft.travel_time is None
    if options.spare_roads and has_use_for_roads:
        options = options.with_spare_roads()
    if draft.speeds:
        options = apply_speeds(draft, draft.speeds, options, notices)
    fleet = _fleet(draft, options, notices)
    if options.roads is None:
        matrices = estimated_roads(draft, options, notices)
    else:
        matrices = routed_roads(draft, options.roads, options, notices)
        estimating = ("detour", "rounding") if draft.speeds else ("speed", "detour", "rounding")
        if idle := [f"--{name}" for name in estimating if name in options.keywords]:
            notices.add(
                NoticeKind.LEFT_OUT, f"--roads leaves nothing to estimate for {' and '.join(idle)}."
            )
    service = [0.0] * draft.depots + draft.nodes["service"][draft.depots :]
    nodes: dict[str, Any] = draft.nodes | {"service": service}
    instance = Instance(
        **nodes,
        name=draft.name,
        vehicles=fleet,
        coordinates=draft.coordinates,
        geographic=draft.geographic,
        distance=matrices.distance,
        travel_time=matrices.travel_time,
        estimates=matrices.estimates,
        roads=options.roads,
        alpha=draft.alpha,
        clock=draft.clock,
        date=draft.date,
        extras=draft.extras,
        units=draft.units,
        unchecked=draft.unchecked,
        shipments=draft.shipments,
        traffic=_traffic(draft, options, notices),
        notices=notices,
        source=source,
        read_options=options.keywords,
        depots=draft.depots,
    )
    if options.spread is None or matrices.is_spread:
        return instance
    return instance.with_spread(options.spread)


def _traffic(draft: Draft, options: ReadOptions, notices: Notices) -> Mapping[str, Any] | None:
    """Return the traffic of the option, or else that of the file."""
    if options.rush_hours is None:
        return draft.traffic
    if draft.traffic:
        notices.add(NoticeKind.LEFT_OUT, "--traffic takes the place of the file's own traffic.")
    return traffic_in(options.rush_hours, draft.units)


def _fleet(draft: Draft, options: ReadOptions, notices: Notices) -> list[Vehicle]:
    """Return the draft's vehicles with the options applied, and with the depots' loading times."""
    fleet = draft.vehicles
    lacks_capacity = draft.lacks_capacity or not fleet
    if lacks_capacity and options.capacity is None and draft.has_any_load:
        raise InputError(
            f"no vehicle capacity is given; give {option('capacity', 'C')}, "
            f"with {option('vehicles', 'N')} to limit the fleet"
        )
    fleet = fleet or _plain_fleet(draft, options, notices)
    overrules_capacities = options.capacity is not None and not lacks_capacity
    if len(fleet) > 1 and (options.count is not None or overrules_capacities):
        raise InputError(
            f"{option('vehicles')} and {option('capacity')} set a fleet of one type, "
            f"and this one has {len(fleet)}; "
            "edit the vehicles in the file instead"
        )
    if options.count is not None:
        fleet = [replace(fleet[0], count=options.count)]
    if options.capacity is not None:
        fleet = [_with_capacity(vehicle, options.capacity) for vehicle in fleet]
    for depot, service in zip(draft.ids[: draft.depots], draft.nodes["service"], strict=False):
        if loading := real_number(f"the service time of depot {shown(depot)}", service):
            notices.add(
                NoticeKind.ASSUMPTION,
                f"The depot's service time of {number_text(loading)} counts as loading time.",
            )
            fleet = [
                replace(v, loading=v.loading + loading) if v.start in (None, depot) else v
                for v in fleet
            ]
    return fleet


def _plain_fleet(draft: Draft, options: ReadOptions, notices: Notices) -> list[Vehicle]:
    """Return the fleet of a file that lists none: as many as are needed, at each of its homes."""
    count = draft.count or max(len(draft.ids) - draft.depots, 1)
    vehicle = Vehicle(math.inf, id="vehicle", count=count)
    if draft.depots == 1 or not draft.homes:
        return [vehicle]
    if len(draft.homes) == 1:
        return [replace(vehicle, start=draft.homes[0])]
    if options.count is not None:
        raise InputError(
            f"{option('vehicles', options.count)} does not say from which of the "
            f"{len(draft.homes)} depots they start; name one with {option('depot', 'ID')}, or give "
            f"a table with a column 'start depot' as {option('vehicles', 'FILE')}"
        )
    notices.add(NoticeKind.ASSUMPTION, "Each depot has as many vehicles as it needs (--vehicles).")
    return [replace(vehicle, id=f"vehicle of {home}", start=home) for home in draft.homes]


def _with_capacity(vehicle: Vehicle, capacity: float) -> Vehicle:
    if not isinstance(vehicle.capacity, Mapping):
        return replace(vehicle, capacity=capacity)
    if len(vehicle.capacity) > 1:
        raise InputError(
            f"{option('capacity')} is one number, "
            f"and the loads have {len(vehicle.capacity)} dimensions; "
            "edit the vehicles in the file instead"
        )
    return replace(vehicle, capacity=dict.fromkeys(vehicle.capacity, capacity))
