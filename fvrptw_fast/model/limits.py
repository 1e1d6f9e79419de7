"""The tolerance and the stated limits. The kernels are compiled with these values."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from fvrptw_fast.model.errors import InputError, TooLarge

TOLERANCE = 1e-6  # absolute, on times and loads, in the search and in the report alike

MAX_CUSTOMERS = 10_000
MAX_PYTHON_CUSTOMERS = 2_000  # the baseline keeps its matrices as lists of floats
MAX_OPTIMAL_CUSTOMERS = 20
MAX_DEPOTS = 1_000
MAX_DIMENSIONS = 8  # of loads
MAX_WINDOWS = 16  # of one customer
MAX_BREAKS = 8  # of one vehicle
MAX_PERIODS = 1_440  # of traffic
MAX_ROAD_CLASSES = 10_000
MAX_FACTOR = 1_000  # of traffic; the least is one over this
MAX_TRIPS = 2_000_000  # rows of a log
MAX_VEHICLE_TYPES = 1_000
MAX_SKILLS = 10_000  # different ones, of customers and vehicles together
MAX_COLUMNS = 1_000  # of a table that is no matrix
MAX_RESTARTS = 1_000_000_000
MAX_CHANGE_COST = 1_000_000_000  # a higher one would swallow the costs that it is added to
MAX_KEPT = 1_000  # plans of one search
MAX_DAYS = 1_000_000_000  # of a replay
MAX_THREADS = 1_024
MAX_FILE_BYTES = 1 << 30
MAX_UNPACKED_BYTES = 512 << 20  # of a workbook


class SizeLimits(NamedTuple):
    """The limits that a server may lower for what it is sent."""

    customers: int
    unpacked_bytes: int  # of a workbook


_size_limits: ContextVar[SizeLimits | None] = ContextVar("size_limits", default=None)


@contextmanager
def within(limits: SizeLimits) -> Iterator[None]:
    """Hold whatever is read inside to these limits, where they are the lower ones."""
    token = _size_limits.set(limits)
    try:
        yield
    finally:
        _size_limits.reset(token)


def size_limits() -> SizeLimits:
    """Return the limits that are in force."""
    stated = SizeLimits(MAX_CUSTOMERS, MAX_UNPACKED_BYTES)
    return SizeLimits(*map(min, stated, _size_limits.get() or stated))


def check_customer_count(count: int) -> None:
    """Raise an InputError if there are more customers than the limit."""
    if count > (most := size_limits().customers):
        raise TooLarge(
            f"there are {count:,} customers and the limit is {most:,}; "
            "split the instance into regions"
        )


def check_depot_count(count: int) -> None:
    """Raise an InputError if there are more depots than the limit."""
    if count > MAX_DEPOTS:
        raise InputError(
            f"there are {count:,} depots and the limit is {MAX_DEPOTS:,}; "
            "split the instance into regions"
        )


def check_vehicle_type_count(count: int) -> None:
    """Raise an InputError if there are more types of vehicle than the limit."""
    if count > MAX_VEHICLE_TYPES:
        raise InputError(
            f"there are {count:,} vehicle types and the limit is {MAX_VEHICLE_TYPES:,}; "
            "list equal vehicles once, with a count"
        )


def check_skill_count(count: int) -> None:
    """Raise an InputError if there are more different skills than the limit."""
    if count > MAX_SKILLS:
        raise InputError(
            f"there are {count:,} different skills and the limit is {MAX_SKILLS:,}; "
            "give one name to those that always go together"
        )


def check_column_count(count: int) -> None:
    """Raise an InputError if a table has more columns than the limit."""
    if count > MAX_COLUMNS:
        raise InputError(
            f"there are {count:,} columns and the limit is {MAX_COLUMNS:,}; "
            "delete those that the plan does not need"
        )
