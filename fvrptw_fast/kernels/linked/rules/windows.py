"""Several windows. A stop takes the first that it meets; its limits count on the last usable.

Under triangular arithmetic, an earlier window that closes just before the next opens may allow a
later y than that one does. The limits then allow the most that any window does, and are loose.
"""

from fvrptw_fast.kernels.arithmetic import credible, earlier, later
from fvrptw_fast.kernels.jit import hook, inline
from fvrptw_fast.kernels.problem import Problem


def _attend_only_window(
    problem: Problem, customer: int, x: float, y: float
) -> tuple[float, float, bool]:
    site = problem.sites[customer]
    x, y = later(x, site.opens), later(y, site.opens)
    return x + site.service, y + site.service, credible(x, y, problem.weight, site.due)


@hook(plain=_attend_only_window)
def attend(problem: Problem, customer: int, x: float, y: float) -> tuple[float, float, bool]:
    """Arrive at (x, y) and serve. Return when the vehicle leaves, and whether it was on time."""
    opens, due = first_met(problem, customer, x, y)
    x, y = later(x, opens), later(y, opens)
    service = problem.sites[customer].service
    return x + service, y + service, credible(x, y, problem.weight, due)


@inline
def first_met(problem: Problem, customer: int, x: float, y: float) -> tuple[float, float]:
    """Return the first window in which an arrival at (x, y) is on time, or else the last."""
    site = problem.sites[customer]
    opens = site.opens
    due = site.due
    if site.window_count > 1:
        for rank in range(site.window_count):
            opens, due = window(problem, customer, rank)
            if credible(later(x, opens), later(y, opens), problem.weight, due):
                break
    return opens, due


def _limits_of_only_window(
    problem: Problem, customer: int, limit_z: float, limit_y: float, stretch: float
) -> tuple[float, float]:
    site = problem.sites[customer]
    return limits_in(site.opens, site.due, limit_z, limit_y, stretch)


@hook(plain=_limits_of_only_window)
def limits_at(
    problem: Problem, customer: int, limit_z: float, limit_y: float, stretch: float
) -> tuple[float, float]:
    """Return the limits on the arrival at a customer, given those on its start of service.

    They never rule out an arrival that is on time. `stretch` is one over the weight.
    """
    site = problem.sites[customer]
    if site.window_count == 1:
        return limits_in(site.opens, site.due, limit_z, limit_y, stretch)
    rank = site.window_count - 1
    while rank > 0 and window(problem, customer, rank)[0] > earlier(limit_z, limit_y):
        rank -= 1
    opens, due = window(problem, customer, rank)
    most_z, most_y = limits_in(opens, due, limit_z, limit_y, stretch)
    for sooner in range(rank if problem.rules.looseness else 0):
        opens, due = window(problem, customer, sooner)
        most_y = later(most_y, limits_in(opens, due, limit_z, limit_y, stretch)[1])
    return most_z, most_y


@inline
def limits_in(
    opens: float, due: float, limit_z: float, limit_y: float, stretch: float
) -> tuple[float, float]:
    """Return the limits on an arrival that is to start within one window, and within its limits."""
    limit_z = earlier(limit_z, due)
    after_waiting = opens + (limit_z - opens) * stretch  # x waits and y does not
    return limit_z, earlier(limit_y, after_waiting)


@inline
def window(problem: Problem, customer: int, rank: int) -> tuple[float, float]:
    """Return the opening and the due time of one of the customer's windows."""
    return problem.rules.windows[customer, rank, 0], problem.rules.windows[customer, rank, 1]
