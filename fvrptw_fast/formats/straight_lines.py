"""Estimates what a draft lacks of distances and times from straight lines."""

import math

import numpy as np

from fvrptw_fast.display.wording import MINUTES_A_DAY, number_text
from fvrptw_fast.formats.draft import IN_KM, Draft, Matrices, ReadOptions
from fvrptw_fast.formats.tables.vocabulary import unit_called
from fvrptw_fast.model.arrays import Floats, frozen
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.geometry import distance_matrix
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import option
from fvrptw_fast.model.travel import Estimates, Times

ROAD_SPEED = 40.0  # km/h, for latitudes and longitudes
ROAD_DETOUR = 1.3  # road distance over great-circle distance
SLOWEST_IN_METRES = 1_000  # metres an hour; a lower speed beside metres is taken for km/h


def estimated_roads(draft: Draft, options: ReadOptions, notices: Notices) -> Matrices:
    """Return the draft's roads, with estimates for whatever it lacks."""
    estimates = _estimates(draft, options)
    distance = _distance(draft, options, estimates, notices)
    for origins, targets in draft.closed:
        distance[np.ix_(origins, targets)] = math.inf
    times = _travel_time(draft, options, estimates, frozen(distance), notices)
    is_estimated = draft.fills_gaps or (draft.distance is None and draft.travel_time is None)
    return Matrices(distance, times, bool(estimates.spread), estimates if is_estimated else None)


def _estimates(draft: Draft, options: ReadOptions) -> Estimates:
    """Return how to estimate. The spread is part of that only if some times are estimated."""
    gives_times = draft.fills_gaps or draft.travel_time is None
    return Estimates(
        detour=options.detour or (ROAD_DETOUR if draft.geographic else 1.0),
        rounding=options.rounding or "none",
        speed=usual_speed(draft, options),
        spread=tuple(options.spread) if options.spread and gives_times else None,
    )


def usual_speed(draft: Draft, options: ReadOptions) -> float | None:
    """Return the distance an hour with which times are estimated, or None if there is none."""
    unit = draft.units.get("distance", "")
    if options.speed is not None:
        return in_own_unit(options.speed, unit)
    return ROAD_SPEED / IN_KM.get(unit, 1) if draft.geographic else None


def in_own_unit(speed: float, unit: str) -> float:
    """Return a bare speed as a distance an hour, in the distances' unit."""
    return speed / IN_KM[unit] if unit == "m" and speed < SLOWEST_IN_METRES else speed


def _distance(draft: Draft, options: ReadOptions, estimates: Estimates, notices: Notices) -> Floats:
    if draft.distance is not None and not draft.fills_gaps:
        if options.rounding not in (None, "none") or options.detour is not None:
            notices.add(
                NoticeKind.LEFT_OUT,
                "The distances are given, so --rounding and --detour have no effect.",
            )
        return draft.distance
    if draft.coordinates is None:
        raise InputError(
            "there are neither distances nor coordinates; give x and y or lat and lon for "
            f"every stop, or the distances (for a stops table, with {option('travel', 'FILE')})"
        )
    if draft.geographic:
        _check_unit(draft, "distance", "km")
        draft.units["distance"] = "km"
    if draft.geographic or draft.stand_ins:
        line = "great-circle kilometres" if draft.geographic else "straight lines"
        which = "Distances" if draft.distance is None else "The other distances"
        notices.add(
            NoticeKind.ESTIMATED_DISTANCES,
            f"{which} are estimates: {line} times {number_text(estimates.detour)} (--detour).",
        )
    if draft.rounding and options.rounding is None:
        with np.errstate(all="ignore"):  # the Instance names any coordinate that is at fault
            return distance_matrix(draft.coordinates, draft.rounding, detour=estimates.detour)
    return _in_gaps(
        draft.distance, estimates.distances(draft.coordinates, geographic=draft.geographic)
    )


def _travel_time(
    draft: Draft, options: ReadOptions, estimates: Estimates, distance: Floats, notices: Notices
) -> Times | None:
    if draft.travel_time is not None and not draft.fills_gaps:
        if options.speed is not None:
            notices.add(
                NoticeKind.LEFT_OUT, "The travel times are given, so --speed has no effect."
            )
        return frozen(draft.travel_time)
    if draft.stand_ins and options.speed is None:
        _check_pace(draft, estimates, distance)
    which = "Travel times" if draft.travel_time is None else "The other travel times"
    if estimates.speed:
        if not draft.clock:
            _check_unit(draft, "time", "min")
        speed = f"{number_text(estimates.speed)} {draft.units.get('distance', 'units of distance')}"
        common = f"{speed} an hour (--speed)"
        own = f"each vehicle's speed, or else at {common}"
        notices.add(
            NoticeKind.ESTIMATED_TIMES,
            f"{which} are estimates: minutes at {own if draft.speeds else common}.",
        )
    elif draft.stand_ins or draft.clock:
        notices.add(
            NoticeKind.ESTIMATED_TIMES,
            f"{which} are estimates: each equals its distance (--speed).",
        )
    if draft.travel_time is not None:
        return frozen(_in_gaps(draft.travel_time, np.asarray(estimates.times(distance))))
    return estimates.times(distance) if estimates.speed or estimates.spread else None


def _check_pace(draft: Draft, estimates: Estimates, distance: Floats) -> None:
    """Refuse to take a table's metres for minutes, or for kilometres, beside real times."""
    windows = [*draft.nodes["window"], *(vehicle.window for vehicle in draft.vehicles)]
    limits = [closes for _, closes in windows] + [v.max_duration for v in draft.vehicles]
    is_timed = min(limits) < math.inf or any(len(each) > 1 for each in draft.nodes["windows"])
    if not is_timed or not (draft.clock or "time" in draft.units):
        return
    unit = draft.units.get("distance")
    if unit == "m" and estimates.speed is None:
        raise InputError(
            "the distances are in metres, and no travel times are given; give the usual speed in "
            f"km/h, as in {option('speed', 40)}, or add a column of times to the travel table"
        )
    roads = distance[0][np.isfinite(distance[0]) & (distance[0] > 0)]
    if unit is None and draft.clock and len(roads):
        usual = float(np.median(roads))
        if usual * 60 / (estimates.speed or 60) > MINUTES_A_DAY:
            raise InputError(
                f"the distances have no unit, and a usual one of {number_text(usual)} would take "
                f"over a day; say how much of it is driven in an hour, as in "
                f"{option('speed', 40_000)} for metres at 40 km/h"
            )


def _check_unit(draft: Draft, measure: str, estimated_in: str) -> None:
    """Refuse a stated unit other than the estimate's, which would distort windows and limits."""
    stated = draft.units.get(measure)
    unit = unit_called(stated, measure) if stated else None
    if unit and unit.size and unit.name != estimated_in:
        raise InputError(
            f"units.{measure} is {shown(stated)}, and an estimated {measure} is in {estimated_in}; "
            f"give all figures in {estimated_in}, or give the matrices or {option('roads')}"
        )


def _in_gaps(known: Floats | None, estimated: Floats) -> Floats:
    """Fill the known figures' gaps with the estimates, and return them."""
    if known is None:
        return estimated
    np.copyto(known, estimated, where=np.isnan(known))
    return known
