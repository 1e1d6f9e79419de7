"""Drives a road through traffic, forwards or backwards. model/traffic.py is the twin."""

from fvrptw_fast.kernels.arithmetic import earlier, later
from fvrptw_fast.kernels.jit import inline
from fvrptw_fast.kernels.problem import Rules, TrafficTable

Table = TrafficTable | Rules


@inline
def period_at(traffic: Table, time: float) -> int:
    """Return the period that holds at this time."""
    slot = earlier(
        later((time - traffic.origin) * traffic.slots_a_unit, 0.0), len(traffic.slots) - 1
    )
    period = int(traffic.slots[int(slot)])
    while time >= traffic.periods[0, period].ends:
        period += 1
    return period


@inline
def drive(
    traffic: Table, road_class: int, period: int, leaves: float, free_time: float
) -> tuple[float, int]:
    """Set off in the given period, and return when and in which period the road ends."""
    now = traffic.periods[road_class, period]
    while leaves + free_time * now.factor >= now.ends:
        free_time -= (now.ends - leaves) * now.pace
        leaves = now.ends
        period += 1
        now = traffic.periods[road_class, period]
    return leaves + later(free_time, 0.0) * now.factor, period


@inline
def arrival_in(traffic: Table, road_class: int, leaves: float, free_time: float) -> float:
    """Return when a road of this free time ends, if the vehicle sets off at `leaves`."""
    return drive(traffic, road_class, period_at(traffic, leaves), leaves, free_time)[0]


@inline
def departure_for(traffic: Table, road_class: int, arrives: float, free_time: float) -> float:
    """Return when the vehicle must set off, for a road of this free time to end at `arrives`."""
    period = period_at(traffic, arrives)
    now = traffic.periods[road_class, period]
    while arrives - free_time * now.factor < now.begins:
        free_time -= (arrives - now.begins) * now.pace
        arrives = now.begins
        period -= 1
        now = traffic.periods[road_class, period]
    return float(arrives - free_time * now.factor)


@inline
def free_time_between(traffic: Table, road_class: int, leaves: float, arrives: float) -> float:
    """Return the free time of a road that is driven between these two times."""
    period = period_at(traffic, leaves)
    total = 0.0
    while leaves < arrives:
        now = traffic.periods[road_class, period]
        total += (earlier(now.ends, arrives) - leaves) * now.pace
        leaves = now.ends
        period += 1
    return total
