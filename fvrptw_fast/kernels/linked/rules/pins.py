"""First stops and preloaded goods. The table of access keeps each pinned stop in its vehicle."""

from fvrptw_fast.kernels.jit import helper
from fvrptw_fast.kernels.problem import Problem, Record


@helper
def day_is_in_order(problem: Problem, plan: Record, count: int) -> bool:
    """Return whether the pinned stops are in their places among the first `count` of `plan.day`.

    Some of them may be missing, so that a step can put them back in any order.
    """
    rank = 0
    has_reloaded = False
    for position in range(1, count - 1):
        site = problem.sites[plan.day[position]]
        if plan.day[position] < problem.rules.depots:
            has_reloaded = True
        elif site.rank < rank or (site.is_preloaded and has_reloaded):
            return False
        else:
            rank = int(site.rank)
    return True
