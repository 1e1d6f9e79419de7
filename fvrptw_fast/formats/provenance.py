"""Checks that a plan is one that this instance's day can have gone by."""

import math
from itertools import pairwise

from fvrptw_fast.display.wording import counted
from fvrptw_fast.formats.plan_options import changed_options
from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.lookups import customers_of, ends_of, vehicle_named, windows_of
from fvrptw_fast.model.route import ActivityKind

_SAME_LENGTH = 0.02  # the share by which rounding may change a route's distance
_ENOUGH_WINDOWS = 8  # fewer than these, a planner may well have changed by hand


def check_is_plan_of(stated: StatedPlan, instance: Instance) -> None:
    """Raise an InputError if the plan has lost its past, or is one of another instance.

    Orders come and go, and a file gets a new name, so no single difference proves that. Most of
    the stops, of the routes' lengths or of the windows must differ.
    """
    if stated.has_lost_its_past:
        raise InputError(
            "the plan was made in the course of its day, and only .json and .xlsx files keep what "
            "was done; give one of those"
        )
    is_renamed = stated.name != instance.name
    is_read_alike = not changed_options(stated.options.reading or {}, instance.read_options)
    difference = _other_stops(stated, instance)
    if is_renamed or (is_read_alike and len(stated.listed) > 1):
        difference = difference or _other_lengths(stated, instance)
    if is_renamed:
        difference = difference or _other_windows(stated, instance)
    if difference:
        origin = f" (it was made for {shown(stated.name)})" if stated.name and is_renamed else ""
        options = "" if is_read_alike else ", and read that with the options that the plan had"
        raise InputError(
            f"the plan is of another instance{origin}: {difference}; "
            f"give the plan of {shown(instance.name)}{options}"
        )


def _other_stops(stated: StatedPlan, instance: Instance) -> str:
    planned = {name for route in stated.listed for name in route.stops}
    present = {instance.ids[node] for node in customers_of(instance)}
    shared = len(planned & present)
    if 2 * shared >= min(len(planned), len(present)):
        return ""
    return f"{shown(instance.name)} has only {shared:,} of its {counted(len(planned), 'stop')}"


def _other_lengths(stated: StatedPlan, instance: Instance) -> str:
    nodes = {name: node for node, name in enumerate(instance.ids)}
    fleet = {vehicle.id for vehicle in instance.vehicles}
    alike = []
    for vehicle, _, timeline in stated.listed:
        names = [step.name for step in timeline.steps if step.name] if timeline else []
        if timeline and vehicle in fleet and nodes.keys() >= set(names):
            start = ends_of(instance, vehicle_named(instance, vehicle))[0]
            roads = pairwise([start, *(nodes[name] for name in names)])
            length = math.fsum(instance.distance[road] for road in roads)
            if length < math.inf:  # a road may have been closed since
                alike.append(math.isclose(length, timeline.distance, rel_tol=_SAME_LENGTH))
    return "most of its routes have other lengths there" if _mostly_false(alike) else ""


def _other_windows(stated: StatedPlan, instance: Instance) -> str:
    nodes = {instance.ids[node]: node for node in customers_of(instance)}
    alike = [
        step.window in windows_of(instance, nodes[step.name])
        for route in stated.listed
        for step in (route.timeline.steps if route.timeline else ())
        if step.kind is ActivityKind.STOP and step.name in nodes
    ]
    if len(alike) >= _ENOUGH_WINDOWS and _mostly_false(alike):
        return "most of its stops have other windows there"
    return ""


def _mostly_false(findings: list[bool]) -> bool:
    return 2 * sum(findings) < len(findings)
