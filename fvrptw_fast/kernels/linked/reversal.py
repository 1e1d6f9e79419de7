"""The 2-opt move: a route drives backwards what lies between two of its cuts."""

from fvrptw_fast.kernels.jit import double, helper, inline
from fvrptw_fast.kernels.linked.links import forget_times, link
from fvrptw_fast.kernels.linked.routes import can_join, eject_late
from fvrptw_fast.kernels.linked.rules import accounts
from fvrptw_fast.kernels.linked.timetable import pull_limits, push_times
from fvrptw_fast.kernels.linked.visits import tail_of
from fvrptw_fast.kernels.problem import Problem, Record

STRETCH = 1.5  # the new roads may be so many times as long as the two cut ones


@helper
def uncross(problem: Problem, plan: Record, one: int, other: int) -> bool:
    """Reverse the stops between two visits of a route that is in the journal.

    Return False, and change nothing, if that does not look worth trying.
    """
    first = plan.visits[one]
    second = plan.visits[other]
    new = double(problem.arcs[first.site, second.site].distance)
    new += problem.arcs[plan.visits[first.next].site, plan.visits[second.next].site].distance
    if new >= STRETCH * (first.leg + second.leg):
        return False
    before, last = (one, other) if _precedes(plan, one, other) else (other, one)
    if not can_join(problem, plan, before, last):
        return False
    start = plan.visits[before].next
    after = plan.visits[last].next
    index = int(last)
    previous = int(before)
    while previous != start:
        following = plan.visits[index].previous
        link(problem, plan, previous, index)
        forget_times(plan.visits[index])
        previous = index
        index = int(following)
    link(problem, plan, start, after)
    accounts.note_change(problem, plan, first.route)
    pull_limits(problem, plan, start)
    eject_late(problem, plan, push_times(problem, plan, before))
    return True


@inline
def _precedes(plan: Record, one: int, other: int) -> bool:
    """Return whether `one` comes before `other`. Walking on from both ends the walk sooner."""
    tail = tail_of(plan.visits[one].route)
    from_one = int(one)
    from_other = int(other)
    while from_one != other and from_other != tail:
        if from_other == one or from_one == tail:
            return False
        from_one = int(plan.visits[from_one].next)
        from_other = int(plan.visits[from_other].next)
    return True
