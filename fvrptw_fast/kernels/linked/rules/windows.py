"""Several windows: a stop takes the first that it meets, and its limits count on the last."""

from fvrptw_fast.kernels.credibility import credible, later
from fvrptw_fast.kernels.jit import hook, inline
from fvrptw_fast.kernels.problem import Problem, Record


def _attend_only_window(
    problem: Problem, site: Record, x: float, y: float
) -> tuple[float, float, bool]:
    x, y = later(x, site.opens), later(y, site.opens)
    return x + site.service, y + site.service, credible(x, y, problem.weight, site.due)


@hook(plain=_attend_only_window)
def attend(problem: Problem, site: Record, x: float, y: float) -> tuple[float, float, bool]:
    """Arrive at (x, y): when the vehicle leaves the site, and whether it was on time."""
    opens, due = first_met(site, x, y, problem.weight)
    x, y = later(x, opens), later(y, opens)
    return x + site.service, y + site.service, credible(x, y, problem.weight, due)


@inline
def first_met(site: Record, x: float, y: float, weight: float) -> tuple[float, float]:
    """The first window in which an arrival is on time, or else the last."""
    if site.window_count == 1:
        return site.opens, site.due
    for k in range(site.window_count - 1):
        opens, due = window(site, k)
        if credible(later(x, opens), later(y, opens), weight, due):
            return opens, due
    return window(site, site.window_count - 1)


@hook(plain=lambda problem, site, latest: (site.opens, site.due))
def last_usable(problem: Problem, site: Record, latest: float) -> tuple[float, float]:
    """The last window that opens by `latest`, or else the first.

    Limits that count on it are always safe. With crisp or exact times they are the true ones.
    """
    if site.window_count == 1:
        return site.opens, site.due
    k = site.window_count - 1
    while k > 0 and site.windows[k, 0] > latest:
        k -= 1
    return window(site, k)


@inline
def window(site: Record, k: int) -> tuple[float, float]:
    return site.windows[k, 0], site.windows[k, 1]
