"""What a route must obey: a module for each rule."""

from fvrptw_fast.judge.rules import access, duration, length, loads, punctuality
from fvrptw_fast.judge.rules.fault import Fault
from fvrptw_fast.judge.timing import TimedRoute

_RULES = (punctuality, duration, loads, access, length)


def faults_of(route: TimedRoute) -> list[Fault]:
    return [fault for rule in _RULES for fault in rule.faults(route)]
