"""The other solvers, each on one thread with its own defaults.

They take whole numbers and crisp times, so they get the instance scaled until nothing is rounded,
with every road at its alpha-quantile. Each returns its routes and the seconds of its search;
building its model is not counted.
"""

import time
from datetime import timedelta
from typing import NamedTuple

import numpy as np

VROOM_LEVEL = 0  # the best at one second: a higher one splits the time among more searches


class Crisp(NamedTuple):
    distance: np.ndarray
    duration: np.ndarray
    demand: list
    window: list
    service: list
    capacity: int
    vehicles: int
    points: np.ndarray


def crisp(instance, alpha):
    assert alpha > 0.5
    _, mode, high = np.moveaxis(instance.travel_time, 2, 0)
    (vehicle,) = instance.vehicles
    duration = mode + (2 * alpha - 1) * (high - mode)
    data = [
        instance.distance,
        duration,
        instance.demand,
        instance.window,
        instance.service,
        np.array(vehicle.capacity),
    ]
    scale = next(
        s for s in (1, 10, 250) if all(np.abs(s * a - np.round(s * a)).max() < 1e-6 for a in data)
    )
    whole = [np.round(scale * array).astype(np.int64) for array in data]
    return Crisp(
        *whole[:2], *(array.tolist() for array in whole[2:]), vehicle.count, instance.coordinates
    )


def pyvrp(data, seconds, seed):
    import pyvrp
    from pyvrp.stop import MaxRuntime

    opens, closes = data.window[0]
    problem = pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in data.points],
        [
            pyvrp.Client(i, [data.demand[i]], [], data.service[i], *data.window[i])
            for i in range(1, len(data.demand))
        ],
        [pyvrp.Depot(0, opens, closes)],
        [pyvrp.VehicleType(data.vehicles, [data.capacity], tw_early=opens, tw_late=closes)],
        [data.distance],
        [data.duration],
    )
    began = time.perf_counter()
    best = pyvrp.solve(problem, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    routes = [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]
    return routes, time.perf_counter() - began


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
    began = time.perf_counter()
    solution = model.SolveWithParameters(options)
    routes = []
    for vehicle in range(data.vehicles if solution else 0):
        routes.append([])
        index = solution.Value(model.NextVar(model.Start(vehicle)))
        while not model.IsEnd(index):
            routes[-1].append(manager.IndexToNode(index))
            index = solution.Value(model.NextVar(index))
    return routes, time.perf_counter() - began


def vroom(data, seconds, _seed, level=VROOM_LEVEL):
    import vroom

    problem = vroom.Input()
    problem.set_durations_matrix("car", data.duration.astype(np.uint32))
    problem.set_costs_matrix("car", data.distance.astype(np.uint32))
    for vehicle in range(data.vehicles):
        shift = vroom.TimeWindow(*data.window[0])
        problem.add_vehicle(
            vroom.Vehicle(vehicle, 0, 0, capacity=[data.capacity], time_window=shift)
        )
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
    began = time.perf_counter()
    solution = problem.solve(
        exploration_level=level, nb_threads=1, timeout=timedelta(seconds=seconds)
    )
    took = time.perf_counter() - began
    jobs = solution.routes[solution.routes["type"] == "job"]
    return [[int(i) for i in route["id"]] for _, route in jobs.groupby("vehicle_id")], took


PEERS = {"PyVRP": pyvrp, "OR-Tools": ortools, "VROOM": vroom}
