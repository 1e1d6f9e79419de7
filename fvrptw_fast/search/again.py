"""The plan of any one restart. Most are run again, which costs less than storing them all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fvrptw_fast.evaluation.assignment import Trip
from fvrptw_fast.evaluation.plans import build_plan
from fvrptw_fast.evaluation.schedule import Chance
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.search.control import Control
from fvrptw_fast.search.notes import Notes
from fvrptw_fast.search.settings import Settings


def restart_plan(
    instance: Instance,
    chance: Chance,
    settings: Settings,
    notes: Notes,
    start: Sequence[Trip] | None,
    index: int,
) -> Plan:
    number = int(np.flatnonzero(~np.isnan(notes.rcl))[index])
    if number in notes.tours:
        return build_plan(instance, notes.legend.trips(notes.tours[number]), chance)

    from fvrptw_fast.search.grasp import search
    from fvrptw_fast.search.team import ALONE

    value = float(notes.rcl[number])
    by_size = settings.rcl_threshold is None
    alone = replace(
        settings,
        rcl_size=int(value) if by_size else None,
        rcl_threshold=None if by_size else value,
        time_limit=None,
        target=None,
        keep=1,
    )
    part = range(number, number + 1)
    outcome = search(instance, chance, alone, ALONE, Control(), start=start, part=part)
    return build_plan(instance, outcome.trips, chance)
