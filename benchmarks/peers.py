"""The other solvers, each on one thread with its own defaults.

They take whole numbers and crisp times, so they get the instance scaled until nothing is rounded,
with every road at its alpha-quantile. Each returns its routes. Building its model is not counted.
"""

import math
import multiprocessing
import tempfile
from datetime import timedelta
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fvrptw_fast as fv

PATIENCE = 30  # seconds past twice the limit, after which a peer is taken not to return
FINEST_SCALE = 10_000  # for unrounded distances
FIXED_COST = 10_000  # that puts the number of vehicles first
# PyVRP's name for each of our roundings, and the factor by which it scales costs.
ROUNDINGS = {"thousandths": ("exact", 1000), "dimacs": ("dimacs", 10), "round": ("round", 1)}
# The best for each time limit. A higher level splits the time among more searches.
VROOM_LEVELS = {1: 0, 10: 1}


class PeerProcess:
    """Runs peers in a process of their own, which is replaced if one does not return."""

    def __enter__(self):
        self._pool = multiprocessing.get_context("spawn").Pool(1)
        return self

    def __exit__(self, *_):
        self._pool.terminate()

    def run(self, peer, data, seconds, seed):
        try:
            return self._pool.apply_async(peer, (data, seconds, seed)).get(2 * seconds + PATIENCE)
        except multiprocessing.TimeoutError:
            self.__exit__()
            self.__enter__()
            return None


class Crisp(NamedTuple):
    distance: np.ndarray
    duration: np.ndarray
    demand: list
    window: list
    service: list
    capacity: int
    vehicles: int
    fixed_cost: int
    points: np.ndarray
    shipments: list  # the nodes of the two ends, and the load
    breaks: list  # opens, closes and duration


def crisp(instance, alpha, objective, *, lenient=False):
    """What cannot be made whole is rounded up, or down if a peer is to judge a plan of ours."""
    assert alpha > 0.5
    _, mode, high = np.moveaxis(instance.travel_time, 2, 0)
    (vehicle,) = instance.vehicles
    duration = mode + (2 * alpha - 1) * (high - mode)
    # What has no limit gets one that no route can reach.
    longest = instance.window[:, 0].max() + duration.max(axis=1).sum() + instance.service.sum()
    window = np.where(instance.window < np.inf, instance.window, np.ceil(longest))
    capacity = np.array(vehicle.capacity if vehicle.capacity < np.inf else instance.demand.sum())
    data = [instance.distance, duration, instance.demand, window, instance.service, capacity]
    exact = (
        s for s in (1, 10, 250) if all(np.abs(s * a - np.round(s * a)).max() < 1e-6 for a in data)
    )
    scale = next(exact, FINEST_SCALE)
    whole = [
        np.floor(scale * array + 1e-6) if lenient else np.ceil(scale * array - 1e-6)
        for array in data
    ]
    whole = [array.astype(np.int64) for array in whole]
    node_of = instance.ids.index
    return Crisp(
        *whole[:2],
        *(array.tolist() for array in whole[2:]),
        vehicle.count,
        scale * FIXED_COST * (objective == "vehicles"),
        instance.coordinates,
        [(node_of(a), node_of(b), round(scale * load)) for a, b, load in instance.shipments],
        [[round(scale * time) for time in (*window, lasts)] for window, lasts in vehicle.breaks],
    )


def _pyvrp_model(data):
    """The problem, and the activity for each customer's node."""
    import pyvrp
    from pyvrp import Activity, ActivityType

    paired = {end for origin, destination, _ in data.shipments for end in (origin, destination)}
    singles = [node for node in range(1, len(data.demand)) if node not in paired]
    activities = {node: Activity(ActivityType.CLIENT, k) for k, node in enumerate(singles)}
    shipments = []
    for k, (origin, destination, load) in enumerate(data.shipments):
        activities[origin] = Activity(ActivityType.PICKUP, k)
        activities[destination] = Activity(ActivityType.DELIVERY, k)
        times = [(*data.window[end], data.service[end]) for end in (origin, destination)]
        shipments.append(pyvrp.Shipment(origin, destination, *times[0], *times[1], [load]))
    opens, closes = data.window[0]
    fleet = pyvrp.VehicleType(
        data.vehicles, [data.capacity], fixed_cost=data.fixed_cost, tw_early=opens, tw_late=closes
    )
    problem = pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in data.points],
        [pyvrp.Client(i, [data.demand[i]], [], data.service[i], *data.window[i]) for i in singles],
        [pyvrp.Depot(0, opens, closes)],
        [fleet],
        [data.distance],
        [data.duration],
        shipments=shipments,
    )
    return problem, activities


def pyvrp(data, seconds, seed):
    import pyvrp
    from pyvrp.stop import MaxRuntime

    problem, activities = _pyvrp_model(data)
    nodes = {(each.type, each.idx): node for node, each in activities.items()}
    best = pyvrp.solve(problem, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    return [
        [nodes[visit.type, visit.idx] for visit in route if not visit.is_depot()]
        for route in best.routes()
    ]


def pyvrp_accepts(data, plan):
    import pyvrp

    problem, activities = _pyvrp_model(data)
    routes = [pyvrp.Route(problem, [activities[node] for node in r], 0) for r in plan.routes]
    solution = pyvrp.Solution(problem, routes)
    return solution.is_feasible() and solution.is_complete()


def pyvrp_on_file(source, seconds, seed):
    """The cost and the vehicles of its plan, for a path and our name for the rounding."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    path, rounding = source
    data = pyvrp.read(path, ROUNDINGS[rounding][0])
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    return _pyvrp_cost(best, rounding), best.num_routes()


def judged_by_pyvrp(path, rounding, plan):
    import pyvrp

    with tempfile.TemporaryDirectory() as folder:
        fv.write(plan, sol := Path(folder) / "plan.sol")
        data = pyvrp.read(path, ROUNDINGS[rounding][0])
        return _pyvrp_cost(pyvrp.read_solution(sol, data), rounding)


def _pyvrp_cost(solution, rounding):
    import pyvrp

    if not (solution.is_feasible() and solution.is_complete()):
        return math.inf
    evaluator = pyvrp.CostEvaluator([0] * len(solution.excess_load()), 0, 0)
    return evaluator.cost(solution) / ROUNDINGS[rounding][1]


def hgs(data, seconds, seed):
    """HGS-CVRP knows no windows. It sizes the fleet itself, unless there is one vehicle."""
    import hygese

    solver = hygese.Solver(hygese.AlgorithmParameters(timeLimit=seconds, seed=seed), verbose=False)
    x, y = (data.points - data.points.min(axis=0)).T.copy()
    problem = {"x_coordinates": x, "y_coordinates": y, "distance_matrix": data.distance}
    if data.vehicles == 1:
        return solver.solve_tsp(problem).routes
    problem |= {"demands": data.demand, "vehicle_capacity": data.capacity}
    return solver.solve_cvrp(problem).routes


def ortools(data, seconds, _seed):
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    manager = pywrapcp.RoutingIndexManager(len(data.demand), data.vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(data.distance.tolist()))
    model.AddVectorDimension(data.demand, data.capacity, True, "load")
    transit = data.duration + np.array(data.service)[:, None]
    horizon = data.window[0][1]
    model.AddDimension(
        model.RegisterTransitMatrix(transit.tolist()), horizon, horizon, False, "time"
    )
    clock = model.GetDimensionOrDie("time")
    for node in range(1, len(data.demand)):
        clock.CumulVar(manager.NodeToIndex(node)).SetRange(*data.window[node])
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.FromMilliseconds(round(1000 * seconds))
    solution = model.SolveWithParameters(options)
    routes = []
    for vehicle in range(data.vehicles if solution else 0):
        routes.append([])
        index = solution.Value(model.NextVar(model.Start(vehicle)))
        while not model.IsEnd(index):
            routes[-1].append(manager.IndexToNode(index))
            index = solution.Value(model.NextVar(index))
    return routes


def _vroom_model(data, steps):
    """The problem, with a vehicle for each list of steps."""
    import vroom

    problem = vroom.Input()
    problem.set_durations_matrix("car", data.duration.astype(np.uint32))
    problem.set_costs_matrix("car", data.distance.astype(np.uint32))
    shift = vroom.TimeWindow(*data.window[0])
    for number, own in enumerate(steps):
        breaks = [
            vroom.Break(k, [vroom.TimeWindow(opens, closes)], duration)
            for k, (opens, closes, duration) in enumerate(data.breaks)
        ]
        options = {"capacity": [data.capacity], "time_window": shift, "breaks": breaks}
        problem.add_vehicle(vroom.Vehicle(number, 0, 0, steps=own, **options))
    for i in range(1, len(data.demand)):
        window = [vroom.TimeWindow(*data.window[i])]
        problem.add_job(
            vroom.Job(
                i,
                i,
                default_service=data.service[i],
                delivery=[data.demand[i]],
                time_windows=window,
            )
        )
    return problem


def vroom_accepts(data, plan):
    """Whether its plan mode finds no violation. There, a break off duty is spent at the depot."""
    import vroom

    def steps_of(route):
        breaks = count()
        for activity in route.activities:
            if activity.kind == "break":
                yield vroom.VehicleStepBreak(next(breaks))
            elif activity.kind == "stop":
                yield vroom.VehicleStepSingle(activity.node)

    answer = _vroom_model(data, [list(steps_of(route)) for route in plan.routes]).check().to_dict()
    return not answer["summary"]["violations"] and not answer["unassigned"]


def vroom(data, seconds, _seed):
    level = VROOM_LEVELS[seconds]
    solution = _vroom_model(data, [[]] * data.vehicles).solve(
        exploration_level=level, nb_threads=1, timeout=timedelta(seconds=seconds)
    )
    jobs = solution.routes[solution.routes["type"] == "job"]
    return [[int(i) for i in route["id"]] for _, route in jobs.groupby("vehicle_id")]


PEERS = {"PyVRP": pyvrp, "HGS": hgs, "OR-Tools": ortools, "VROOM": vroom}
JUDGES = {"PyVRP": pyvrp_accepts, "VROOM": vroom_accepts}
