"""Gets a server's roads and kernels ready, so that no client is the first to need them."""

from functools import partial

from fvrptw_fast.api.hosted.calls import Call, Host, Progress
from fvrptw_fast.api.reading import example, read_options
from fvrptw_fast.api.simulating import simulate
from fvrptw_fast.api.solving import solve
from fvrptw_fast.evaluation.plans import build_plan, chance_constraint_for
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.roads import opened

# One for each build of the kernels but that for traffic, which few requests need.
_EXAMPLES = ("zheng-liu-18", "wholesaler", "couriers")


def prepare_roads(host: Host) -> None:
    """Check the host's options for roads, and build the graph of a map file."""
    options = read_options(host.roads)
    if options.roads is not None:
        with opened(options.roads, options.profile, progress=True):
            pass


def _search(name: str, host: Host, body: bytes, progress: Progress) -> bytes:
    solve(example(name), iterations=1, restarts=progress.threads, threads=progress.threads)
    return b""


def _replay(host: Host, body: bytes, progress: Progress) -> bytes:
    instance = example()
    chance = chance_constraint_for(instance, None, None)
    simulate(build_plan(instance, [Itinerary.serving(0, [1])], chance), days=1)
    return b""


def _nothing(host: Host, body: bytes) -> None:
    """Screen nothing, as these calls have no body."""


WARM_UPS = (
    Call(_nothing, _replay),
    *(Call(_nothing, partial(_search, name), searches=True) for name in _EXAMPLES),
)
