"""The one GRASP: blocks of restarts, whose improvement phase is the method's."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from fvrptw_fast.judge.assignment import Trip
from fvrptw_fast.judge.diagnosis import Diagnosis
from fvrptw_fast.judge.schedule import Chance
from fvrptw_fast.model.features import features_of
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import MAX_RESTARTS
from fvrptw_fast.model.lookups import customers_of, penalty_of
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.search.batches import CompiledBatches, PythonBatches
from fvrptw_fast.search.control import Control, GiveUp
from fvrptw_fast.search.engine import NOTHING, Engine
from fvrptw_fast.search.objective import vehicle_price, without_price
from fvrptw_fast.search.outcome import Outcome
from fvrptw_fast.search.preparation import prepare
from fvrptw_fast.search.rcl import RclPolicy
from fvrptw_fast.search.ruin.engine import RuinEngine
from fvrptw_fast.search.settings import Settings, checked_settings
from fvrptw_fast.search.team import Team


def search(
    instance: Instance,
    chance: Chance,
    settings: Settings,
    team: Team,
    control: Control,
    *,
    start: Sequence[Trip] | None = None,
    part: range | None = None,
) -> Outcome:
    """Run the restarts, or only those whose indices are in `part`. `start` must hold."""
    price = vehicle_price(instance, settings.objective)
    try:
        diagnosis = Diagnosis(instance, chance, control.checkpoint)
        prepared = prepare(
            instance,
            chance,
            unservable=diagnosis.proven,
            with_neighbours=settings.method != "paper",
            vehicle_price=price,
            checkpoint=control.checkpoint,
        )
    except GiveUp:
        return Outcome(NOTHING[:3], [], {}, np.empty(0), 0, control.elapsed, team.size)
    tour = prepared.tour(start) if start else None
    engine = _engine_for(settings)(prepared.problem, settings, team, control, tour, price)
    policy = RclPolicy(settings)
    blocks = []
    pending = part or range(engine.restarts() or MAX_RESTARTS)
    while pending:
        rcl = policy.next_block(len(pending))
        costs = np.full(len(rcl), np.nan)
        engine.run(pending.start, rcl, costs)
        policy.learn(rcl, costs)
        blocks.append(costs[~np.isnan(costs)])
        pending = range(0) if control.over else pending[len(rcl) :]
    costs = without_price(np.concatenate(blocks), price)
    costs += math.fsum(penalty_of(instance, node) for node in diagnosis.proven)  # never tried
    trips = prepared.trips(engine.best.items)
    left = set(customers_of(instance)).difference(*(trip.customers for trip in trips))
    absent = [node for node in left if penalty_of(instance, node) == math.inf]
    reasons = {node: diagnosis.explain(node) for node in absent} if len(costs) else {}
    return Outcome(
        engine.best[:3], trips, reasons, costs, engine.iterations, control.elapsed, team.size
    )


def _engine_for(settings: Settings) -> type[Engine]:
    if settings.engine == "python":
        return PythonBatches
    return RuinEngine if settings.method == "ruin" else CompiledBatches


def load_kernels(instance: Instance, settings: Settings, team: Team) -> None:
    """Compile or load the kernels by a search of no size, so that no clock counts that time."""
    _load_build(settings.method, settings.engine, team, general=bool(features_of(instance)))


@cache
def _load_build(method: str, engine: str, team: Team, *, general: bool) -> None:
    instance = Instance(distance=1 - np.eye(3), vehicles=[Vehicle(1, count=2, returns=not general)])
    steps = 1 if method == "ruin" else None
    settings = checked_settings(method=method, engine=engine, restarts=team.size, iterations=steps)
    search(instance, Chance(1.0, "exact"), settings, team, Control())
