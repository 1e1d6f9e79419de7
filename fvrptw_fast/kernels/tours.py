"""Plans as the paper's single vector: see TOUR."""

from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record


@inline
def is_marker(problem: Problem, item: int) -> bool:
    return item >= len(problem.sites)


@inline
def marker_for(problem: Problem, kind: int) -> int:
    return len(problem.sites) + kind


@inline
def kind_of(problem: Problem, marker: int) -> int:
    return marker - len(problem.sites)


@inline
def append(tour: Record, item: int) -> None:
    tour.items[tour.length] = item
    tour.length += 1


@helper
def true_cost(problem: Problem, tour: Record) -> float:
    """The tour's cost by the instance's own distances."""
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
    """The objective: serve as many as possible, then at the least cost."""
    return bool(missing < other.missing or (missing == other.missing and cost < other.cost))


@helper
def copy_tour(target: Record, source: Record) -> None:
    target.cost = source.cost
    target.missing = source.missing
    target.length = source.length
    for position in range(source.length):
        target.items[position] = source.items[position]
