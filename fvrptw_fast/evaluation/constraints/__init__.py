"""What a route must obey, with a module for each constraint.

A module has its check (`faults`), the same check for all routes of one stop (`holds_alone`), and
its proofs that a customer cannot be served, each with advice.
"""

import numpy as np

from fvrptw_fast.evaluation.constraints import (
    access,
    duration,
    length,
    loads,
    pins,
    terms,
    trips,
    windows,
)
from fvrptw_fast.evaluation.constraints.base import Fault, SingleStopRoutes
from fvrptw_fast.evaluation.schedule import Schedule
from fvrptw_fast.model.arrays import Mask

_CHECKS = (
    windows.faults,
    duration.faults,
    loads.faults,
    access.faults,
    length.faults,
    trips.faults,
    pins.faults,
    terms.faults,
)
_SINGLE_STOP_CHECKS = (
    windows.holds_alone,
    duration.holds_alone,
    loads.holds_alone,
    length.holds_alone,
)


def faults_of(route: Schedule) -> list[Fault]:
    """Return every way in which the route breaks a constraint. It holds if there is none."""
    return [fault for check in _CHECKS for fault in check(route)]


def single_stops_hold(routes: SingleStopRoutes) -> Mask:
    """Return for each node whether its route obeys every constraint but those of `access`."""
    return np.asarray(np.all([check(routes) for check in _SINGLE_STOP_CHECKS], axis=0))
