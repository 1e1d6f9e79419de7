"""CVRPLIB's .sol files, which number the customers from 1 in instance order."""

import re

from fvrptw_fast.formats.lines import number_at, numbered_lines, starts_with_number, whole_at
from fvrptw_fast.formats.stated import StatedPlan
from fvrptw_fast.judge.assignment import ANY_VEHICLE, Trip
from fvrptw_fast.judge.evaluation import Names
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan

_ROUTE = re.compile(r"route\s*#?\s*\d+\s*:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost\b\s*[:=]?\s*(.*)", re.IGNORECASE)


def looks_like_sol(start: str) -> bool:
    return bool(_ROUTE.search(start) or _COST.match(start.lstrip()))


def read_sol(text: str, instance: Instance) -> StatedPlan:
    names = Names(instance)
    stated = StatedPlan()
    for line, content in numbered_lines(text):
        if route := _ROUTE.fullmatch(content):
            numbers = [whole_at(line, word) for word in route[1].replace(",", " ").split()]
            if len(numbers) > 1 and numbers[0] == numbers[-1] == 0:  # some solvers list the depot
                numbers = numbers[1:-1]
            with located(f"line {line}"):
                stated.trips.append(Trip(ANY_VEHICLE, tuple(map(names.customer, numbers))))
        elif cost := _COST.fullmatch(content):
            stated.cost = number_at(line, cost[1])
        elif starts_with_number(content) or re.match(r"route\b", content, re.IGNORECASE):
            raise InputError(f"line {line}: {shown(content)} is no route; write Route #1: 5 4 3")
    if not stated.trips and stated.cost is None:
        raise InputError("there is no route; write lines such as Route #1: 5 4 3")
    return stated


def sol_bytes(plan: Plan) -> bytes:
    lines = [f"Route #{k}: {' '.join(map(str, route))}" for k, route in enumerate(plan.routes, 1)]
    if plan.cost < float("inf"):
        lines.append(f"Cost {plan.cost:.12g}")
    if not plan.feasible:
        lines.append("Feasible False")
    return "".join(f"{line}\n" for line in lines).encode()
