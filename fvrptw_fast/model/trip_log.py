"""A firm's record of driven legs: as it was read, and as the days on which plans are replayed."""

from dataclasses import dataclass
from typing import NamedTuple

from fvrptw_fast.model.arrays import Floats, Integers

NO_NODE = -1
NO_DAY = -1


class LeftOut(NamedTuple):
    """Rows of a log that play no part, all for one reason."""

    reason: str  # what follows "3 rows", as in "with a time of 0 or less"
    rows: Integers  # their numbers in the file


class TripLog(NamedTuple):
    """The rows of a log that could be read. Times are in the instance's unit."""

    name: str
    rows: Integers  # their numbers in the file
    day: Integers  # numbered as they first appear, or NO_DAY
    leaves: Floats  # the time of day, or NaN
    driven: Floats  # how long the trip took
    nodes: Integers  # [trip, end]; NO_NODE if no stop has that id
    coordinates: Floats  # [trip, end, axis], as the instance has them, or NaN
    speed_factor: Floats  # of its vehicle
    day_length: float | None  # if the times are those of a clock, which starts again each day
    left_out: list[LeftOut]


class Trips(NamedTuple):
    """Logged trips, each with the road that it took."""

    rows: Integers
    day: Integers
    leaves: Floats
    driven: Floats
    free_time: Floats  # what the instance says that it usually takes, but for traffic
    road_class: Integers
    ends: Floats  # [trip, end, axis], on the instance's map

    def where(self, index: object) -> "Trips":
        """Return the trips that a mask or an array of indices picks."""
        return Trips(*(array[index] for array in self))  # type: ignore[call-overload]


@dataclass(frozen=True, eq=False, repr=False)
class LoggedDays:
    """The trips from which an instance has its times, for replaying their days."""

    name: str  # of the file
    points: Floats  # of the instance's nodes, on its map
    trips: Trips  # with their days numbered from 0, and none missing
    delay: Floats  # for each trip, the logarithm of its time over the learned usual one
    day_length: float | None

    @property
    def count(self) -> int:
        """How many days there are."""
        return int(self.trips.day.max()) + 1
