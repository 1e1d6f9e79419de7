"""Plans as the paper's single vector: each route's customers, then a marker for its vehicle."""

from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record


@inline
def is_marker(problem: Problem, item: int) -> bool:
    """Return whether an item of a tour is a vehicle's marker, and not a customer."""
    return item >= len(problem.sites)


@inline
def marker_for(problem: Problem, kind: int) -> int:
    """Return the marker that stands for a kind of vehicle."""
    return len(problem.sites) + kind


@inline
def kind_of(problem: Problem, marker: int) -> int:
    """Return the kind of vehicle that a marker stands for."""
    return marker - len(problem.sites)


@inline
def append(tour: Record, item: int) -> None:
    """Add an item to the end of the tour."""
    tour.items[tour.length] = item
    tour.length += 1


@helper
def true_cost(problem: Problem, tour: Record) -> float:
    """Return the tour's cost by the instance's own distances."""
    cost = 0.0
    here = DEPOT
    for position in range(1, tour.length):
        item = tour.items[position]
        if not is_marker(problem, item):
            there = problem.sites[item].node
            cost += problem.distance[here, there]
            here = there
        elif here != DEPOT:
            cost += problem.distance[here, DEPOT] + problem.kinds[kind_of(problem, item)].fixed_cost
            here = DEPOT
    return cost


@inline
def beats(missing: int, cost: float, other: Record) -> bool:
    """Return whether a plan serves more customers than the other tour, or as many for less."""
    return bool(missing < other.missing or (missing == other.missing and cost < other.cost))


@helper
def copy_tour(target: Record, source: Record) -> None:
    """Copy the used part of a tour."""
    target.cost = source.cost
    target.missing = source.missing
    target.length = source.length
    for position in range(source.length):
        target.items[position] = source.items[position]
