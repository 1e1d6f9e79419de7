"""Writes and reads CVRPLIB's .sol files, which count the nodes from 0, with the depots first."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

from fvrptw_fast.evaluation.plans import Names
from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.formats.text import number_at, numbered_lines, starts_with_number, whole_at
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import Route, nodes_in, on_duty

_ROUTE = re.compile(r"route\s*#?\s*(\d{1,18})\s*:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost\b\s*[:=]?\s*(.*)", re.IGNORECASE)
_NOW = re.compile(r"Now \d")


def looks_like_sol(start: str) -> bool:
    """Return whether the start of a text is that of a .sol file."""
    return bool(_ROUTE.search(start) or _COST.match(start.lstrip()))


def numbered_id(first: int, count: int) -> str:
    """Return the id for a run of equal vehicles that a file lists by number.

    The id says which numbers they have, so that survives a conversion to any other format.
    """
    return f"no. {first}" if count == 1 else f"no. {first}-{first + count - 1}"


def _first_numbers(instance: Instance) -> list[int]:
    """Return the first number of each type of vehicle, and then one past the last.

    The list is empty unless the fleet is numbered. If it is, route k is vehicle k.
    """
    fleet = instance.vehicles
    firsts = list(accumulate((vehicle.count for vehicle in fleet), initial=1))
    numbered = all(v.id == numbered_id(k, v.count) for v, k in zip(fleet, firsts, strict=False))
    return firsts if numbered else []


def _numbered_vehicle(firsts: list[int], number: int) -> int:
    if not 1 <= number < firsts[-1]:
        raise InputError(
            f"route {number} stands for vehicle {number}; the instance lists 1 to {firsts[-1] - 1}"
        )
    return bisect_right(firsts, number) - 1


def _by_vehicle_number(plan: Plan) -> Iterable[Route | None]:
    """Return the routes in the file's order, with None for each idle numbered vehicle."""
    if not _first_numbers(plan.instance):
        return plan.routes
    listed: list[Route | None] = []
    surplus: list[Route | None] = []
    for vehicle in plan.instance.vehicles:
        own = [route for route in plan.routes if route.vehicle == vehicle.id]
        listed += [*own[: vehicle.count], *[None] * (vehicle.count - len(own))]
        surplus += own[vehicle.count :]
    return listed + surplus


def read_sol(text: str, instance: Instance) -> StatedPlan:
    """Return the routes and the cost that a .sol file states."""
    names = Names(instance)
    stated = StatedPlan()
    firsts = _first_numbers(instance)
    for line, content in numbered_lines(text):
        if route := _ROUTE.fullmatch(content):
            numbers = [whole_at(line, word) for word in route[2].replace(",", " ").split()]
            is_loop = len(numbers) > 1 and numbers[0] == numbers[-1]
            if is_loop and numbers[0] in range(instance.depots):
                numbers = numbers[1:-1]  # some solvers list the depot
            with located(f"line {line}"):
                vehicle = None
                if firsts:
                    vehicle = instance.vehicles[_numbered_vehicle(firsts, int(route[1]))].id
                stated.add_route(names, vehicle, numbers)
        elif cost := _COST.fullmatch(content):
            stated.cost = number_at(line, cost[1])
        elif _NOW.match(content):
            stated.has_lost_its_past = True
        elif starts_with_number(content) or re.match(r"route\b", content, re.IGNORECASE):
            raise InputError(f"line {line}: {shown(content)} is no route; write Route #1: 5 4 3")
    if not stated.itineraries and stated.cost is None:
        raise InputError("there is no route; write lines such as Route #1: 5 4 3")
    return stated


def _nodes_of(route: Route | None) -> list[int]:
    """Return a route's customers, with the depot of each reload in its place."""
    return [] if route is None else nodes_in(on_duty(route.activities)[1:-1])


def sol_bytes(plan: Plan) -> bytes:
    """Return the plan as a .sol file."""
    routes = enumerate(_by_vehicle_number(plan), 1)
    lines = [" ".join([f"Route #{k}:", *map(str, _nodes_of(route))]) for k, route in routes]
    if plan.cost < float("inf"):
        lines.append(f"Cost {plan.cost:.12g}")
    if plan.past:
        lines.append(f"Now {plan.past.now:.12g}")
    if not plan.feasible:
        lines.append("Feasible False")
    return "".join(f"{line}\n" for line in lines).encode()
