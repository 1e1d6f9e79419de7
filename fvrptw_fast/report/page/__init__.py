"""The plan as one HTML page that needs no network."""

import math
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fvrptw_fast.judge.cargo import cargo_of
from fvrptw_fast.model import wording
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.lookups import vehicle_named
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.report.layout import (
    SCHEMATIC,
    Event,
    depot_legs,
    events_of,
    map_points,
    time_span,
    time_ticks,
)
from fvrptw_fast.report.replays import usual_replay
from fvrptw_fast.report.terminal import penalties_paid, vehicle_text, verdict

RISKIEST = 8
MAP_SIZE = 1000


def plan_page(plan: Plan) -> str:
    instance = plan.instance
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "cost": wording.cost_text,
        "number": wording.number_text,
        "credibility": wording.credibility_text,
        "percent": wording.percent_text,
        "load": partial(wording.load_text, units=instance.units),
        "distance": partial(wording.distance_text, units=instance.units),
        "departure": partial(wording.departure_text, clock=instance.clock),
        "vehicle": vehicle_text,
        "counted": wording.counted,
        "time": partial(wording.time_text, clock=instance.clock),
        "window": lambda event: wording.window_text(event.opens, event.closes, instance.clock),
        "span": lambda time: wording.range_text(time.low, time.high, instance.clock),
    }
    routes = [_route(plan, number) for number in range(1, len(plan.routes) + 1)]
    at_risk = [(r["number"], e) for r in routes for e in r["events"] if e.closes < math.inf]
    at_risk.sort(key=lambda entry: (entry[1].credibility, entry[1].closes - entry[1].start.high))
    nodes = {name: node for node, name in enumerate(instance.ids)}
    return environment.get_template("plan.html").render(
        plan=plan,
        instance=instance,
        verdict=verdict(plan),
        replay=usual_replay(plan),
        routes=routes,
        riskiest=at_risk[:RISKIEST],
        points=_scaled_points(plan),
        absent=[nodes[entry.customer] for entry in plan.unserved],
        skipped=[(nodes[name], penalty) for name, penalty in penalties_paid(plan)],
        schematic=SCHEMATIC if instance.coordinates is None else "",
        unit=" min" if instance.clock else f" {instance.units.get('time', '')}".rstrip(),
    )


def _scaled_points(plan: Plan) -> list[list[float]]:
    points = map_points(plan.instance) * (1, -1)  # north is up
    points = points - (points.min(axis=0) + points.max(axis=0)) / 2
    scale = 0.44 * MAP_SIZE / (np.abs(points).max() or 1)
    return list((points * scale + MAP_SIZE / 2).round(1).tolist())


def _route(plan: Plan, number: int) -> dict[str, Any]:
    route = plan.routes[number - 1]
    vehicle = vehicle_named(plan.instance, route.vehicle)
    events = events_of(plan, route)
    first, last = time_span(events)

    def percent(time: float) -> float:
        return round(min(max(100 * (time - first) / (last - first), -1), 101), 2)

    def shape(event: Event) -> list[float]:
        return [percent(time) for time in (event.opens, event.closes, *event.start)]

    return {
        "number": number,
        "route": route,
        "vehicle": vehicle,
        "capacity": {
            name: most for name, most in by_dimension(vehicle.capacity).items() if most < 1e100
        },
        "legs": depot_legs(plan.instance, route),
        "cargo": list(cargo_of(plan.instance, route)),
        "events": events,
        "shapes": [shape(event) for event in events],
        "ticks": [
            (percent(tick), tick) for tick in time_ticks(first, last, plan.instance.clock, 5)
        ],
    }
