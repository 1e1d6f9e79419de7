"""Gives vehicles to routes that name none, such as those of a .sol file."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import product

import numpy as np

from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.departure import best_schedule
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.route import ANY_VEHICLE, Itinerary


def assign_vehicles(
    instance: Instance, itineraries: Sequence[Itinerary], chance: ChanceConstraint
) -> list[Itinerary]:
    """Give as many routes as possible a vehicle that can drive them, at the least total cost."""
    fleet = instance.vehicles
    if len(fleet) == 1:
        return [itinerary._replace(vehicle=0) for itinerary in itineraries]
    chosen = [itinerary.vehicle for itinerary in itineraries]
    used = Counter(chosen)
    spare = np.array([max(vehicle.count - used[k], 0) for k, vehicle in enumerate(fleet)])
    bare = [route for route, vehicle in enumerate(chosen) if vehicle == ANY_VEHICLE]
    costs = np.full((len(bare), len(fleet)), math.inf)
    faults = np.zeros(costs.shape, int)
    for row, k in product(range(len(bare)), range(len(fleet))):
        route = best_schedule(instance, fleet[k], itineraries[bare[row]].activities, chance)
        faults[row, k] = len(faults_of(route))
        costs[row, k] = math.inf if faults[row, k] else route.cost

    matched = _cheapest_matching(costs, spare)
    spare -= np.bincount(matched[matched != ANY_VEHICLE], minlength=len(fleet))
    for row, vehicle in enumerate(matched.tolist()):
        if vehicle == ANY_VEHICLE:  # the route will be a violation, so pick the likeliest vehicle
            vehicle = max(
                range(len(fleet)),
                key=lambda k: (
                    spare[k] > 0,
                    -faults[row, k],
                    capacities_of(fleet[k], instance.dimensions),
                ),
            )
            spare[vehicle] -= 1
        chosen[bare[row]] = vehicle
    return [
        itinerary._replace(vehicle=vehicle)
        for vehicle, itinerary in zip(chosen, itineraries, strict=True)
    ]


def _cheapest_matching(costs: Floats, spare: Integers) -> Integers:
    """Match each row to a column by successive shortest paths, or to ANY_VEHICLE if none is left.

    A column takes as many rows as `spare` says.
    """
    rows, columns = costs.shape
    # One more column takes any number of rows, at a price above all the others together.
    prohibitive = 2 * float(np.where(costs < math.inf, costs, 0).max(axis=1).sum()) + 1
    costs = np.column_stack([costs, np.full(rows, prohibitive)])
    room = np.append(spare, rows)
    held = np.zeros(rows, np.int64)
    for row in range(rows):
        price, mover = _shortest_paths(costs[: row + 1], held[:row], room, 1e-13 * prohibitive)
        column = int(np.where(room > 0, price, math.inf).argmin())
        room[column] -= 1
        while (moving := mover[column]) != row:
            held[moving], column = column, int(held[moving])
        held[row] = column
    return np.where(held == columns, ANY_VEHICLE, held)


def _shortest_paths(
    costs: Floats, held: Integers, room: Integers, noise: float
) -> tuple[Floats, Integers]:
    """Return the cheapest chains of moves that make room for the last row.

    For each column, the results hold the cost of the chain that gives it one more row, and which
    row that is.
    """
    price = costs[-1].copy()
    mover = np.full(len(price), len(held))
    if room[price.argmin()] > 0 or not len(held):
        return price, mover
    moves = costs[:-1] - costs[np.arange(len(held)), held][:, None]
    while True:
        offers = price[held][:, None] + moves
        better = offers.min(axis=0) < price - noise
        if not better.any():
            return price, mover
        price[better] = offers.min(axis=0)[better]
        mover[better] = offers.argmin(axis=0)[better]
