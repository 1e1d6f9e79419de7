"""Keeps each visit's times and limits current, which makes a feasibility test O(1).

Both passes stop as soon as a value comes out as it was. docs/model.md derives the limits.
"""

from fvrptw_fast.kernels.arithmetic import credible, earlier, quantile
from fvrptw_fast.kernels.jit import inline
from fvrptw_fast.kernels.linked.journal import edit_visit
from fvrptw_fast.kernels.linked.rules.windows import attend, last_usable
from fvrptw_fast.kernels.linked.visits import is_end, vehicle_at
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.travel import onward_times

ON_TIME = 0  # no visit has this number


@inline
def rest_holds(visit: Record, x: float, y: float, weight: float) -> bool:
    """Return whether the route is on time from this visit on, for an arrival at (x, y)."""
    return bool((y <= visit.limit_y) & credible(x, y, weight, visit.limit_z))


@inline
def push_times(problem: Problem, plan: Record, index: int) -> int:
    """Update the times after a visit. Return the first visit that is late, or ON_TIME."""
    visit = plan.visits[index]
    vehicle = vehicle_at(problem, plan, visit)
    x, y = visit.x, visit.y
    while True:
        drive_x, drive_y = onward_times(vehicle, visit, x, y)
        x, y = x + drive_x, y + drive_y
        index = visit.next
        visit = plan.visits[index]
        if is_end(problem, visit):
            return ON_TIME if credible(x, y, problem.weight, visit.limit_z) else int(index)
        x, y, on_time = attend(problem, index, x, y)
        if not on_time:
            return int(index)
        if (x == visit.x) & (y == visit.y):
            return ON_TIME
        edit_visit(plan, index)
        visit.x, visit.y = x, y


@inline
def pull_limits(problem: Problem, plan: Record, index: int) -> None:
    """Update the limits of a visit and of those before it."""
    visit = plan.visits[index]
    limit_z, limit_y = plan.visits[visit.next].limit_z, plan.visits[visit.next].limit_y
    vehicle = vehicle_at(problem, plan, visit)
    stretch = 1 / problem.weight
    while not is_end(problem, visit):
        site = problem.sites[index]
        drive_x, drive_y = onward_times(vehicle, visit, visit.x, visit.y)
        limit_z -= site.service + quantile(drive_x, drive_y, problem.weight)
        limit_y -= site.service + drive_y
        opens, due = last_usable(problem, index, earlier(limit_z, limit_y))
        limit_z = earlier(limit_z, due)
        after_waiting = opens + (limit_z - opens) * stretch  # x waits and y does not
        limit_y = earlier(limit_y, after_waiting)
        if (limit_z == visit.limit_z) & (limit_y == visit.limit_y):
            return
        edit_visit(plan, index)
        visit.limit_z, visit.limit_y = limit_z, limit_y
        index = visit.previous
        visit = plan.visits[index]
