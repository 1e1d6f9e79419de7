"""The one GRASP loop: blocks of restarts, each improved in the way of the chosen method."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np

from fvrptw_fast.evaluation.diagnosis import Diagnosis
from fvrptw_fast.evaluation.plans import build_plan
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.features import features_of, has_workday
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import MAX_RESTARTS
from fvrptw_fast.model.lookups import customers_of, penalty_of
from fvrptw_fast.model.plan import Unserved
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.search.balance import BalanceSearch
from fvrptw_fast.search.batches import CompiledBatches, PythonBatches
from fvrptw_fast.search.compile.greedy import compile_greedy, compiled_function
from fvrptw_fast.search.compile.problem import compile_problem
from fvrptw_fast.search.compile.terms import relaxed
from fvrptw_fast.search.control import Control, OutOfTime
from fvrptw_fast.search.engine import NO_SOLUTION, Engine
from fvrptw_fast.search.homes import NO_HOMES, Homes
from fvrptw_fast.search.log import Callback, SearchLog
from fvrptw_fast.search.objective import vehicle_price
from fvrptw_fast.search.optimal import ROUNDING, optimum
from fvrptw_fast.search.outcome import Outcome, SearchRecord
from fvrptw_fast.search.rcl import RclPolicy
from fvrptw_fast.search.ruin.engine import RuinEngine
from fvrptw_fast.search.settings import Settings, checked_settings
from fvrptw_fast.search.threads import ThreadTeam

# A vehicle that calls for each build of the kernels.
_PLAIN = Vehicle(1, count=2)
_GENERAL = Vehicle(1, count=2, returns=False)
_DAY = Vehicle(1, count=2, max_reloads=1)


def search(
    instance: Instance,
    chance: ChanceConstraint,
    settings: Settings,
    team: ThreadTeam,
    control: Control,
    *,
    start: Sequence[Itinerary] | None = None,
    homes: Homes = NO_HOMES,
    part: range | None = None,
    callback: Callback | None = None,
) -> Outcome:
    """Run the restarts, or only those whose indices are in `part`.

    If `start` is given, its routes must hold, and restart 0 begins with them.
    """
    run = partial(_search, chance, team)
    if settings.objective == "balance":
        stages = BalanceSearch(run, instance, chance, settings)
        return stages.run(control, start, homes, part, callback)
    return run(instance, settings, control, start=start, homes=homes, part=part, callback=callback)


def _search(
    chance: ChanceConstraint,
    team: ThreadTeam,
    instance: Instance,
    settings: Settings,
    control: Control,
    *,
    start: Sequence[Itinerary] | None,
    homes: Homes = NO_HOMES,
    part: range | None = None,
    callback: Callback | None,
) -> Outcome:
    """Run a search in one stage. Under `balance`, that ranks plans by their longest day alone."""
    price = vehicle_price(instance, settings.objective, homes)
    diagnosis = Diagnosis(instance, chance)
    with control.aside() as checkpoint:
        diagnosis.prove(checkpoint)
    try:
        compiled = compile_problem(
            instance,
            chance,
            unservable=diagnosis.proven,
            with_neighbours=settings.method != "paper",
            vehicle_price=price,
            homes=homes,
            balancing=settings.objective == "balance",
            checkpoint=control.checkpoint,
        )
    except OutOfTime:
        return Outcome(NO_SOLUTION[:3], [], {}, np.empty(0), 0, control.elapsed, team.size)
    penalties = math.fsum(
        penalty_of(instance, node) for node in diagnosis.proven if _optional(instance, node)
    )
    can_complete = all(_optional(instance, node) for node in diagnosis.proven)
    if not can_complete:  # no plan can reach a target then
        settings = replace(settings, target=None)
    evaluate = partial(build_plan, instance, chance=chance)
    log = SearchLog(settings, control, compiled.decoder, price, penalties, evaluate, callback)
    tour = compiled.tour(start) if start else None
    engine = _engine_for(settings.heuristic, instance)(
        compiled.problem, settings.heuristic, team, log, tour
    )
    rcl, costs, built = _run_blocks(engine, part or range(engine.restarts() or MAX_RESTARTS))
    proven = settings.method == "optimal" and _prove(engine, price, len(costs))
    log.enter(engine.report(len(costs), engine.best))

    seconds = control.elapsed

    itineraries = compiled.decoder.itineraries(engine.best.items)
    left = set(customers_of(instance)).difference(
        *(itinerary.customers for itinerary in itineraries)
    )
    absent = [node for node in left if not _optional(instance, node)]
    if not can_complete:
        costs[:] = built[:] = math.inf
    return Outcome(
        rank=engine.best[:3],
        itineraries=itineraries,
        reasons=_reasons(diagnosis, absent, control) if len(costs) else {},
        costs=log.true_costs(costs),
        iterations=engine.iterations,
        seconds=seconds,
        threads=team.size,
        record=SearchRecord(
            log.true_costs(built), rcl, log.improvements, log.kept(), log.tours, log.decoder
        ),
        proven=proven,
    )


def _reasons(diagnosis: Diagnosis, absent: Sequence[int], control: Control) -> dict[int, Unserved]:
    """Return why each customer was left out. On a large instance, Ctrl-C cuts that short."""
    reasons = {}
    with suppress(OutOfTime):
        if absent:
            diagnosis.prove(control.check_interrupt)
        for node in absent:
            reasons[node] = diagnosis.explain(node)
    return reasons


def _prove(engine: Engine, price: float, restarts: int) -> bool:
    """Give the engine the optimum if there is time, and return whether it is proven."""

    def is_over() -> bool:
        engine.report(restarts, engine.best)  # so that a callback can end the proof too
        return engine.control.over

    solution = optimum(engine.problem, engine.best, is_over)
    engine.best = solution or engine.best
    cost = float(engine.log.true_costs(np.array(engine.best.cost)))
    # A huge stand-in for a closed road makes the price of a vehicle swallow the costs.
    return solution is not None and math.ulp(price) <= ROUNDING * max(cost, 1)


def _optional(instance: Instance, node: int) -> bool:
    return penalty_of(instance, node) < math.inf


def _run_blocks(engine: Engine, pending: range) -> tuple[Floats, Floats, Floats]:
    """Run the restarts in blocks, and return their RCL values, final costs and first costs.

    A restart that was not begun has NaN as its RCL value, and no entry among the costs.
    """
    policy = RclPolicy(engine.settings)
    blocks = []
    while pending:
        rcl = policy.next_block(len(pending))
        costs, built = np.full((2, len(rcl)), np.nan)
        engine.run(pending.start, rcl, costs, built)
        policy.learn(rcl, costs)
        begun = ~np.isnan(costs)
        blocks.append((np.where(begun, rcl, np.nan), costs[begun], built[begun]))
        if engine.control.over:
            break
        pending = pending[len(rcl) :]
    rcl, costs, built = map(np.concatenate, zip(*blocks, strict=True))
    return rcl, costs, built


def _engine_for(settings: Settings, instance: Instance) -> Callable[..., Engine]:
    if settings.method == "ruin":
        return RuinEngine
    greedy = compile_greedy(settings.greedy, instance) if settings.greedy else None
    return partial(PythonBatches if settings.engine == "python" else CompiledBatches, greedy=greedy)


def load_kernels(
    instance: Instance, settings: Settings, team: ThreadTeam, homes: Homes = NO_HOMES
) -> None:
    """Compile or load the kernels by a tiny search, so that no time limit counts that time."""
    instance, is_exact = relaxed(instance)
    build = _PLAIN
    if has_workday(instance) or not is_exact:
        build = _DAY
    elif features_of(instance) or homes.routes or settings.objective == "balance":
        build = _GENERAL
    _load_build(settings.method, settings.engine, team, build, bool(instance.traffic))
    if settings.greedy:
        compiled_function(settings.greedy)


@cache
def _load_build(
    method: str, engine: str, team: ThreadTeam, vehicle: Vehicle, has_traffic: bool
) -> None:
    traffic = {"from": [0], "factors": [1]} if has_traffic else None
    instance = Instance(distance=1 - np.eye(3), vehicles=[vehicle], traffic=traffic)
    steps = 1 if method in ("ruin", "optimal") else None
    settings = checked_settings(method=method, engine=engine, restarts=team.size, iterations=steps)
    search(instance, ChanceConstraint(1.0, "exact"), settings, team, Control())
