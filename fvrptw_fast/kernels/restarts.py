"""Batches of GRASP restarts that each end at a local optimum. A free lane takes the next one."""

import math

from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.construction import begin_restart, construct
from fvrptw_fast.kernels.descent.descent import begin_descent, descend
from fvrptw_fast.kernels.jit import draw_ticket, helper, kernel
from fvrptw_fast.kernels.linked.linking import write_tour
from fvrptw_fast.kernels.paper.swaps import begin_swaps, swap_search
from fvrptw_fast.kernels.problem import Array, Problem, Record
from fvrptw_fast.kernels.tours import beats, copy_tour, true_cost

RESTART_WORK = 100  # so that a slice of empty restarts ends too


@kernel
def paper_restarts(problem: Problem, lanes: Array, index: int, batch: Batch) -> None:
    """Run restarts of the method `paper` on one lane, until its `work` is spent."""
    lane = lanes[index]
    while _has_work(lane, batch):
        if not lane.restart.underway:
            begin_restart(problem, lane, batch)
        if lane.restart.building:
            if not construct(problem, lane, batch):
                break
            _note_built(problem, lane, batch)
            begin_swaps(problem, lane)
        if not (swap_search(problem, lane) or lane.restart.closing):
            break
        _finish(problem, lane, batch)
    _end_slice(lanes, lane)


@kernel
def descent_restarts(problem: Problem, lanes: Array, index: int, batch: Batch) -> None:
    """Run restarts of the method `vnd` on one lane, until its `work` is spent."""
    lane = lanes[index]
    while _has_work(lane, batch):
        if not lane.restart.underway:
            begin_restart(problem, lane, batch)
        if lane.restart.building:
            if not construct(problem, lane, batch):
                break
            _note_built(problem, lane, batch)
            begin_descent(problem, lane)
        if not (descend(problem, lane) or lane.restart.closing):
            break
        write_tour(problem, lane.plan, lane.tour)
        _finish(problem, lane, batch)
    _end_slice(lanes, lane)


@helper
def _has_work(lane: Record, batch: Batch) -> bool:
    return bool(
        lane.restart.underway
        or (lane.work > 0 and lane.restart.index < batch.first + len(batch.rcl))
    )


@helper
def _end_slice(lanes: Array, lane: Record) -> None:
    """End the other lanes' slices with this one, so that no thread waits for a slower one."""
    if lane.work <= 0:
        for index in range(len(lanes)):
            lanes[index].work = 0


@helper
def _note_built(problem: Problem, lane: Record, batch: Batch) -> None:
    """Record the cost of the restart's construction, if the batch asks for it."""
    if len(batch.built):
        cost = math.inf if lane.tour.missing else true_cost(problem, lane.tour)
        batch.built[lane.restart.index - batch.first] = cost


@helper
def _finish(problem: Problem, lane: Record, batch: Batch) -> None:
    """Record the restart's result, and take the number of the next restart."""
    tour = lane.tour
    tour.cost = true_cost(problem, tour)
    batch.costs[lane.restart.index - batch.first] = math.inf if tour.missing else tour.cost
    if len(batch.tours):
        items = batch.tours[lane.restart.index - batch.first]
        items[0] = tour.length
        for position in range(1, tour.length):
            items[position] = tour.items[position]
    if beats(tour.missing, tour.cost, lane.best):
        copy_tour(lane.best, tour)
        lane.restart.best_index = lane.restart.index
    lane.restart.underway = False
    lane.restart.index = draw_ticket(batch.next_restart)
    lane.work -= RESTART_WORK
