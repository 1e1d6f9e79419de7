"""What all hosted calls have in common: the host's limits and roads, and a line for progress."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from fvrptw_fast.api.reading import read_options
from fvrptw_fast.formats.draft import ReadOptions
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.plan_json import finite
from fvrptw_fast.model.errors import InputError, RoutingError, TooLarge
from fvrptw_fast.model.limits import SizeLimits, within
from fvrptw_fast.model.options import spelt_for_a_request
from fvrptw_fast.model.version import __version__
from fvrptw_fast.roads import is_address, keeping_the_map_open
from fvrptw_fast.search.log import Best, Callback

__all__ = [
    "Call",
    "Host",
    "InputError",
    "Json",
    "Progress",
    "RoutingError",
    "TooLarge",
    "__version__",
]

UNPACKING = 4  # times the limit on a body, to which a workbook may unpack
SECONDS_A_STOP = 0.02  # of a search whose length nobody has given


@dataclass(frozen=True)
class Host:
    """What a server allows a request, and what it lends to it."""

    max_stops: int
    max_seconds: float  # of one search
    max_bytes: int  # of a body
    roads: Mapping[str, Any] = field(default_factory=dict, hash=False)  # those keywords of `read`

    def check_stops(self, count: int) -> None:
        """Raise TooLarge if there are more stops than this server takes."""
        if count > self.max_stops:
            raise TooLarge(
                f"there are {count:,} stops and this server takes {self.max_stops:,}; split the "
                "problem, or start the server with a higher --max-stops"
            )

    def check_seconds(self, name: str, seconds: float) -> None:
        """Raise TooLarge if a time limit is longer than this server allows."""
        if seconds > self.max_seconds:
            raise TooLarge(
                f"{name} is {seconds:g} and this server searches for {self.max_seconds:g} s at "
                "most; ask for less, or start the server with a higher --max-time"
            )

    def read_options(self, keywords: Mapping[str, Any]) -> ReadOptions:
        """Return the options for these keywords of `read`, with the host's roads on offer."""
        options = read_options(keywords)
        if not self.roads:
            return options
        spare = read_options(self.roads)
        recorded = dict(spare.keywords)
        if not is_address(recorded["roads"]):  # a plan records this, and the folder is private
            recorded["roads"] = Path(recorded["roads"]).name
        return replace(options, spare_roads=replace(spare, keywords=recorded))

    @contextmanager
    def in_force(self) -> Iterator[None]:
        """Hold all that is read inside to the limits, and word errors for a client."""
        limits = SizeLimits(self.max_stops, UNPACKING * self.max_bytes)
        with within(limits), spelt_for_a_request(), keeping_the_map_open():
            yield


@dataclass(frozen=True)
class Progress:
    """The line between a call and whoever waits for it."""

    threads: int = 1  # that the call may use
    tell: Callable[[Json], None] = lambda _: None
    should_stop: Callable[[], bool] = lambda: False

    def listener(self, host: Host, time_limit: float | None) -> Callback:
        """Return the callback for a search. It also ends one that outlasts the host's limit."""

        def listen(best: Best) -> bool:
            done = min(best.seconds / time_limit, 1.0) if time_limit else None
            self.tell({"done": done, "seconds": best.seconds, "cost": finite(best.cost)})
            return self.should_stop() or best.seconds > host.max_seconds

        return listen


class Call(NamedTuple):
    """One thing that a client can ask for."""

    # Raises an InputError for what is wrong at first sight. It is quick, even for a large body.
    screen: Callable[[Host, bytes], object]
    answer: Callable[[Host, bytes, Progress], bytes]
    searches: bool = False  # whether it takes as long as the client allows
