"""The task that runs on a Dask worker."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.version import __version__
from fvrptw_fast.search.control import Control
from fvrptw_fast.search.outcome import Outcome
from fvrptw_fast.sweeps.grid import Combination

WATCH_SECONDS = 0.1

# Plain Python holds the GIL. Side by side, each search would get only a share of its time limit.
_interpreter = threading.Lock()


def check_version(worker: str, theirs: str, ours: str) -> None:
    """Raise an InputError if a worker has another version of the package."""
    if theirs != ours:
        raise InputError(
            f"{worker} has fvrptw_fast version {theirs}, and this is {ours}; "
            "install the same on every worker"
        )


def run_part(
    instance: Instance, combination: Combination, part: range | None, version: str
) -> Outcome | None:
    """Run a combination, or a part of its restarts. Return None if it was called off."""
    from fvrptw_fast.search.grasp import load_kernels, search
    from fvrptw_fast.search.threads import ONE_THREAD

    check_version("a worker that joined later", __version__, version)
    settings = combination.settings
    turn = _interpreter if settings.engine == "python" else nullcontext()
    with _watching_for_cancellation() as cancelled, turn:
        load_kernels(instance, settings, ONE_THREAD)
        control = Control(settings.time_limit, interrupt=cancelled)
        outcome = search(instance, combination.chance, settings, ONE_THREAD, control, part=part)
    return None if cancelled.is_set() else outcome


@contextmanager
def _watching_for_cancellation() -> Iterator[threading.Event]:
    """Give an event that is set if the task is cancelled, or if its client dies.

    Dask cannot stop a running task. It only marks it as cancelled.
    """
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    cancelled = threading.Event()
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(WATCH_SECONDS):
            if task.state == "cancelled":
                cancelled.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield cancelled
    finally:
        ended.set()
