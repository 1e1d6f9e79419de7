"""Turns the speeds that a table states into factors on the instance's travel times."""

import math
from dataclasses import replace

from fvrptw_fast.display.wording import number_text
from fvrptw_fast.formats.draft import IN_KM, Draft, ReadOptions, Speeds
from fvrptw_fast.formats.straight_lines import in_own_unit, usual_speed
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import option


def apply_speeds(
    draft: Draft, stated: Speeds, options: ReadOptions, notices: Notices
) -> ReadOptions:
    """Give the draft's vehicles their speed factors, and return the options for its roads.

    A factor compares a vehicle's speed with that of the travel times. Where nothing else tells
    that one, it is the fastest vehicle's.
    """
    unit = draft.units.get("distance", "")
    speeds = [
        speed / IN_KM.get(unit, 1) if stated.in_km else in_own_unit(speed, unit)
        for speed in stated.values
    ]
    is_estimated = options.roads is None and (draft.travel_time is None or draft.fills_gaps)
    is_by_the_hour = stated.in_km or draft.clock or "time" in draft.units
    reference = usual_speed(draft, options) if is_estimated or options.speed else None
    if reference is None and is_estimated and not is_by_the_hour:
        reference = 1.0  # a time equals its distance, so a speed is for each unit of time
    elif reference is None:
        if any(map(math.isnan, speeds)):
            raise InputError(
                f"{stated.place}: only some vehicles have a speed; fill in the rest, or give the "
                f"speed that the travel times assume, as in {option('speed', 40)}"
            )
        reference = max(speeds)
        options = replace(options, speed=reference)
    if not is_estimated:
        options = replace(options, speed=None)
        notices.add(
            NoticeKind.ASSUMPTION,
            f"The travel times are taken for those at {number_text(reference)} "
            f"{unit or 'units of distance'} an hour (--speed), and are scaled to each vehicle's.",
        )
    draft.vehicles = [
        vehicle
        if math.isnan(speed)
        else replace(vehicle, speed_factor=vehicle.speed_factor * speed / reference)
        for vehicle, speed in zip(draft.vehicles, speeds, strict=True)
    ]
    return options
