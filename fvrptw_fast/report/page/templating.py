"""The filters with which the templates word figures, and keep users' text in its place."""

import re
from functools import partial
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from fvrptw_fast.display import wording
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.report.hours import time_unit

_LONGEST_TEXT = 1_000  # characters of one of the user's cells
_LETTER = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"  # of a script that runs from right to left
_RIGHT_TO_LEFT = re.compile(f"([{_LETTER}](?:[^A-Za-z'\",;:()]*[{_LETTER}])?)")


def plain_environment() -> Environment:
    """Return a Jinja environment for the templates that show no plan."""
    return Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        finalize=_without_overrides,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def environment_for(plan: Plan) -> Environment:
    """Return the Jinja environment for the plan's page."""
    instance = plan.instance
    clock = instance.clock
    unit = time_unit(instance)
    environment = plain_environment()
    environment.globals |= {"plan": plan, "instance": instance, "unit": unit}
    environment.filters |= {
        "own": _own,
        "prose": _prose,
        "without_flags": wording.without_flags,
        "cost": wording.cost_text,
        "credibility": wording.credibility_text,
        "percent": wording.percent_text,
        "interval": wording.interval_text,
        "counted": wording.counted,
        "load": partial(wording.load_text, units=instance.units),
        "distance": partial(wording.distance_text, units=instance.units),
        "departure": partial(wording.departure_text, clock=clock),
        "time": partial(wording.time_text, clock=clock),
        "lasting": partial(wording.hours_text, unit=unit),
        "window": lambda event: wording.window_text(event.opens, event.closes, clock),
        "span": lambda time: wording.range_text(time.low, time.high, clock),
    }
    return environment


def _without_overrides(value: object) -> object:
    """Remove direction controls from text, which could end its isolation from its neighbours."""
    if isinstance(value, str) and not value.isascii():
        return type(value)(wording.DIRECTION_CONTROLS.sub("", value))
    return value


def _own(text: str) -> Markup:
    """Return the user's text, isolated from its neighbours, and cut if it would flood the page."""
    shown = Markup("<bdi>{}</bdi>").format(wording.shortened(text, _LONGEST_TEXT))
    if len(text) > _LONGEST_TEXT:
        shown += Markup(" <i>(cut short: it has {:,} characters)</i>").format(len(text))
    return shown


def _prose(message: str) -> Markup:
    """Return one of our sentences with any name in Arabic or Hebrew isolated from the rest."""
    parts = _RIGHT_TO_LEFT.split(message)
    parts[1::2] = map(Markup("<bdi>{}</bdi>").format, parts[1::2])
    return Markup().join(parts)
