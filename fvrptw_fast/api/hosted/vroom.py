"""Answers a request in VROOM's protocol: its JSON in, and its JSON out."""

import json
import time

from fvrptw_fast.api.hosted.calls import SECONDS_A_STOP, Call, Host, Progress
from fvrptw_fast.api.solving import solve
from fvrptw_fast.formats.vroom.problem import DEEPEST, Options, outline_of
from fvrptw_fast.model.errors import TooLarge
from fvrptw_fast.model.notices import Notices

# VROOM ends by itself, and its `l` is only a cap. So a search here has a length of its own too.
LEAST_SECONDS = 0.1
MOST_STRETCH = 10  # times that length, where `l` allows more
SEARCH_SHARE = 0.9  # of `l`; the rest is for the proofs before the search and the answer after it
SHORTEST_LIMIT = 0.05  # seconds; preparing alone takes a fifth of that
LEAST_VEHICLE_LIMIT = 200  # as in vroom-express
STOPS_A_VEHICLE = 5  # by which that grows with the limit on stops


def _screen(host: Host, body: bytes) -> None:
    tasks, vehicles, options = outline_of(body)
    host.check_stops(tasks)
    host.check_seconds("options.l", options.limit or 0)
    most = max(LEAST_VEHICLE_LIMIT, host.max_stops // STOPS_A_VEHICLE)
    if vehicles > most:
        raise TooLarge(
            f"there are {vehicles:,} vehicles and this server takes {most:,}; split the problem"
        )


def _answer(host: Host, body: bytes, progress: Progress) -> bytes:
    from fvrptw_fast.formats.vroom.answer import vroom_answer
    from fvrptw_fast.formats.vroom.translation import read_vroom

    began = time.perf_counter()
    options = outline_of(body).options
    instance = read_vroom(body, None, host.read_options({}), Notices())
    loading = time.perf_counter() - began
    seconds = min(_seconds_for(instance.n_customers, options, loading), host.max_seconds)
    result = solve(
        instance,
        time_limit=seconds,
        threads=min(options.threads or progress.threads, progress.threads),
        callback=progress.listener(host, seconds),
    )
    return json.dumps(vroom_answer(result.plan, loading=loading, solving=result.seconds)).encode()


def _seconds_for(tasks: int, options: Options, loading: float) -> float:
    """Return how long to search. As in VROOM, the time of loading counts towards `l`."""
    depth = (1 + options.exploration) / (1 + DEEPEST)
    usual = max(SECONDS_A_STOP * tasks * depth, LEAST_SECONDS)
    if options.limit is None:
        return usual
    return max(min(SEARCH_SHARE * options.limit - loading, MOST_STRETCH * usual), SHORTEST_LIMIT)


VROOM = Call(_screen, _answer, searches=True)
