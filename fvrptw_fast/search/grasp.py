"""The one GRASP: blocks of restarts, whose improvement phase is the method's."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from fvrptw_fast.evaluation.assignment import Trip
from fvrptw_fast.evaluation.diagnosis import Diagnosis
from fvrptw_fast.evaluation.plans import build_plan
from fvrptw_fast.evaluation.schedule import Chance
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.features import features_of
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import MAX_RESTARTS
from fvrptw_fast.model.lookups import customers_of, penalty_of
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.search.batches import CompiledBatches, PythonBatches
from fvrptw_fast.search.compile.problem import prepare
from fvrptw_fast.search.control import Control, GiveUp
from fvrptw_fast.search.engine import NOTHING, Engine
from fvrptw_fast.search.log import Callback, Logbook
from fvrptw_fast.search.objective import vehicle_price
from fvrptw_fast.search.optimal import ROUNDING, optimum
from fvrptw_fast.search.outcome import Notes, Outcome
from fvrptw_fast.search.rcl import RclPolicy
from fvrptw_fast.search.ruin.engine import RuinEngine
from fvrptw_fast.search.settings import Settings, checked_settings
from fvrptw_fast.search.threads import Team


def search(
    instance: Instance,
    chance: Chance,
    settings: Settings,
    team: Team,
    control: Control,
    *,
    start: Sequence[Trip] | None = None,
    part: range | None = None,
    callback: Callback | None = None,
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
    penalties = math.fsum(
        penalty_of(instance, node) for node in diagnosis.proven if _optional(instance, node)
    )
    can_complete = all(_optional(instance, node) for node in diagnosis.proven)
    settings = settings if can_complete else replace(settings, target=None)
    judge = partial(build_plan, instance, chance=chance)
    log = Logbook(settings, control, prepared.legend, price, penalties, judge, callback)
    tour = prepared.tour(start) if start else None
    engine = _engine_for(settings.heuristic)(prepared.problem, settings.heuristic, team, log, tour)
    rcl, costs, built = _run_blocks(engine, part or range(engine.restarts() or MAX_RESTARTS))
    proven = settings.method == "optimal" and _prove(engine, price)
    log.enter(engine.report(len(costs), engine.best))

    trips = prepared.legend.trips(engine.best.items)
    left = set(customers_of(instance)).difference(*(trip.customers for trip in trips))
    absent = [node for node in left if not _optional(instance, node)]
    if not can_complete:
        costs[:] = built[:] = math.inf
    return Outcome(
        rank=engine.best[:3],
        trips=trips,
        reasons={node: diagnosis.explain(node) for node in absent} if len(costs) else {},
        costs=log.true_costs(costs),
        iterations=engine.iterations,
        seconds=control.elapsed,
        threads=team.size,
        notes=Notes(log.true_costs(built), rcl, log.gains, log.kept(), log.tours, log.legend),
        proven=proven,
    )


def _prove(engine: Engine, price: float) -> bool:
    """Give the engine the optimum, if there is time."""
    found = optimum(engine.problem, engine.best, engine.control)
    engine.best = found or engine.best
    cost = float(engine.log.true_costs(np.array(engine.best.cost)))
    # A huge stand-in for a closed road makes the price of a vehicle swallow the costs.
    return found is not None and math.ulp(price) <= ROUNDING * max(cost, 1)


def _optional(instance: Instance, node: int) -> bool:
    return penalty_of(instance, node) < math.inf


def _run_blocks(engine: Engine, pending: range) -> tuple[Floats, Floats, Floats]:
    """The RCL of each restart, NaN if it was not begun; the others' costs, last and first."""
    policy = RclPolicy(engine.settings)
    blocks = []
    while pending:
        rcl = policy.next_block(len(pending))
        costs, built = np.full((2, len(rcl)), np.nan)
        engine.run(pending.start, rcl, costs, built)
        policy.learn(rcl, costs)
        begun = ~np.isnan(costs)
        blocks.append((np.where(begun, rcl, np.nan), costs[begun], built[begun]))
        pending = range(0) if engine.control.over else pending[len(rcl) :]
    rcl, costs, built = map(np.concatenate, zip(*blocks, strict=True))
    return rcl, costs, built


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
    steps = 1 if method in ("ruin", "optimal") else None
    settings = checked_settings(method=method, engine=engine, restarts=team.size, iterations=steps)
    search(instance, Chance(1.0, "exact"), settings, team, Control())
