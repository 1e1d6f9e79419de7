"""Takes what a draft lacks of distances and times from real roads."""

from pathlib import Path

import numpy as np

from fvrptw_fast.display.wording import counted, number_text
from fvrptw_fast.formats.draft import IN_KM, Draft, Matrices, ReadOptions
from fvrptw_fast.model.arrays import Floats, Mask, frozen, row_blocks
from fvrptw_fast.model.errors import InputError, one_of, shown
from fvrptw_fast.model.geometry import lon_lat
from fvrptw_fast.model.nodes import checked_nodes
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import column_option, option
from fvrptw_fast.model.travel import CRISP, SpreadTimes, Times, spread_factors
from fvrptw_fast.roads import is_address, without_secrets
from fvrptw_fast.roads.router import Profile
from fvrptw_fast.roads.survey import survey

_IN_SECONDS = {"s": 1, "min": 60, "h": 3_600}
_CAR_HEIGHT = 2  # metres, as in OSRM's profile
_CAR_WEIGHT = 2  # tonnes


def routed_roads(draft: Draft, source: str, options: ReadOptions, notices: Notices) -> Matrices:
    """Return the draft's roads, with those of a map or a server for whatever it lacks."""
    if draft.coordinates is None or not draft.geographic:
        raise InputError(
            f"{option('roads')} needs lat and lon for every stop; add them or, if a table's x and "
            f"y are degrees, add {column_option({'x': 'lon', 'y': 'lat'})}"
        )
    points = checked_nodes(draft.ids, draft.depots, None).points(draft.coordinates, geographic=True)
    profile = options.profile
    found = survey(source, profile, lon_lat(points), draft.ids, notices, progress=options.progress)

    size = len(points)
    lacks_length = _gaps(draft.distance, size)
    lacks_time = _gaps(draft.travel_time, size)
    _judge_no_route(draft, np.isinf(found.metres), lacks_length, lacks_time, notices)
    name = without_secrets(source) if is_address(source) else Path(source).name
    if np.array_equal(lacks_length, lacks_time):
        notices.add(NoticeKind.ROADS, _origin("distances and travel times", lacks_time, name))
    else:
        notices.add(NoticeKind.ROADS, _origin("distances", lacks_length, name))
        notices.add(NoticeKind.ROADS, _origin("travel times", lacks_time, name))
    notices.add(NoticeKind.ROADS, _whose_roads(profile, is_server=is_address(source)))
    distance = draft.distance
    if distance is None or lacks_length.any():
        distance = _distance(draft, found.metres, lacks_length)
    if draft.travel_time is not None and not lacks_time.any():
        return Matrices(frozen(distance), frozen(draft.travel_time), draft.fills_gaps)
    times = _travel_time(draft, found.seconds, lacks_time, options, notices)
    return Matrices(frozen(distance), times, is_spread=True)


def _gaps(given: Floats | None, size: int) -> Mask:
    """Return for each pair of nodes whether the matrix lacks its figure."""
    gaps = np.ones((size, size), bool)
    if given is not None:
        gaps = np.isnan(given.reshape(size, size, -1)[:, :, 0])
    np.fill_diagonal(gaps, False)
    return gaps


def _origin(what: str, gaps: Mask, name: str) -> str:
    """Return a sentence on where the distances or the times come from."""
    lacking = int(gaps.sum())
    if lacking == gaps.size - len(gaps):
        return f"The {what} are those of the roads in {name}."
    if lacking:
        return f"The {what} that are not given ({lacking:,}) are those of the roads in {name}."
    return f"The {what} are all given, so --roads does not change them."


def _whose_roads(profile: Profile, *, is_server: bool) -> str:
    """Return a sentence on which vehicle the roads are open to."""
    ferries = (
        "Ferries count with no wait (--no-ferries)." if profile.ferries else "No ferry is taken."
    )
    if is_server:
        return f"The server's own profile says which roads are open, to what size. {ferries}"
    height = number_text(profile.height or _CAR_HEIGHT)
    weight = number_text(profile.weight or _CAR_WEIGHT)
    size = f"{height} m (--height) and {weight} t (--weight)"
    return f"The roads are open to a vehicle of {size}. {ferries}"


def _judge_no_route(
    draft: Draft, no_route: Mask, lacks_length: Mask, lacks_time: Mask, notices: Notices
) -> None:
    """Say which pairs have no route, and refuse one for which the user gave only one figure.

    A road that the user knows, such as a ferry, must not be closed for want of the other figure.
    """

    def first(pairs: Mask) -> str:
        origin, target = divmod(int(pairs.argmax()), len(pairs))
        return f"from {shown(draft.ids[origin])} to {shown(draft.ids[target])}"

    for given, lacking, what in (
        (draft.travel_time, lacks_length, "distance"),
        (draft.distance, lacks_time, "time"),
    ):
        if given is not None:
            is_open = np.isfinite(given.reshape(*no_route.shape, -1)[:, :, 0])
            if (pairs := no_route & lacking & is_open).any():
                raise InputError(
                    f"a road is given {first(pairs)}, but not its {what}, and {option('roads')} "
                    f"has no route there; give the {what} too, or close that road"
                )
    if (pairs := no_route & lacks_length & lacks_time).any():
        trips = counted(int(pairs.sum()), "trip")
        notices.add(
            NoticeKind.ROADS,
            f"The map has no route for {trips}, such as {first(pairs)}: taken as closed. "
            "If roads do join them, take a larger map: its edge may cut those off.",
        )


def _distance(draft: Draft, metres: Floats, gaps: Mask) -> Floats:
    unit = one_of(
        f"with {option('roads')}, the unit of distance", draft.units.get("distance", "km"), IN_KM
    )
    draft.units["distance"] = unit
    metres /= 1_000 * IN_KM[unit]
    if draft.distance is not None:
        np.copyto(metres, draft.distance, where=~gaps)
    return metres


def _travel_time(
    draft: Draft, seconds: Floats, gaps: Mask, options: ReadOptions, notices: Notices
) -> Times:
    unit = "min" if draft.clock else draft.units.get("time", "min")
    one_of(f"with {option('roads')}, the unit of time", unit, _IN_SECONDS)
    seconds *= (options.traffic or 1) / _IN_SECONDS[unit]
    traffic = "with no allowance for traffic (--traffic)"
    if options.rush_hours or options.has_log or draft.traffic:
        traffic = "to which the traffic of each hour is added"
    if options.traffic:
        traffic = f"times {number_text(options.traffic)} for traffic (--traffic)"
    certain = "" if options.spread or options.has_log else " They are taken as certain (--spread)."
    notices.add(
        NoticeKind.ROADS, f"Road times are a car's on free-flowing roads, {traffic}.{certain}"
    )
    if not draft.clock:
        draft.units["time"] = unit

    times = SpreadTimes(frozen(seconds), tuple(spread_factors(options.spread or CRISP)))
    if draft.travel_time is None:
        return times
    for rows in row_blocks(len(gaps)):
        np.copyto(draft.travel_time[rows], times[rows], where=gaps[rows, :, None])
    return frozen(draft.travel_time)
