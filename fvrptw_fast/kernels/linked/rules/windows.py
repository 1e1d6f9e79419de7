"""Several windows. A stop takes the first that it meets; its limits count on the last usable."""

from fvrptw_fast.kernels.arithmetic import credible, later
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


def _only_window(problem: Problem, customer: int, _latest: float) -> tuple[float, float]:
    return problem.sites[customer].opens, problem.sites[customer].due


@hook(plain=_only_window)
def last_usable(problem: Problem, customer: int, latest: float) -> tuple[float, float]:
    """Return the last window that opens by `latest`, or else the first.

    Limits that count on it are always safe. With crisp or exact times they are also tight.
    """
    site = problem.sites[customer]
    if site.window_count == 1:
        return site.opens, site.due
    rank = site.window_count - 1
    while rank > 0 and window(problem, customer, rank)[0] > latest:
        rank -= 1
    return window(problem, customer, rank)


@inline
def window(problem: Problem, customer: int, rank: int) -> tuple[float, float]:
    """Return the opening and the due time of one of the customer's windows."""
    return problem.rules.windows[customer, rank, 0], problem.rules.windows[customer, rank, 1]
