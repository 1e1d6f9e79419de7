"""What a route must obey: a module for each rule."""

from fvrptw_fast.evaluation.constraints import access, duration, length, loads, windows
from fvrptw_fast.evaluation.constraints.fault import Fault
from fvrptw_fast.evaluation.timing import TimedRoute

_RULES = (windows, duration, loads, access, length)


def faults_of(route: TimedRoute) -> list[Fault]:
    return [fault for rule in _RULES for fault in rule.faults(route)]
