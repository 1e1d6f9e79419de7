"""Runs combinations on a Dask cluster, with the same kernels and the same results."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import islice, pairwise
from queue import Empty, SimpleQueue
from typing import Any

from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.version import __version__
from fvrptw_fast.search.control import Control
from fvrptw_fast.search.effort import breeds, planned_restarts
from fvrptw_fast.search.outcome import Outcome, joined
from fvrptw_fast.sweeps.grid import Combination
from fvrptw_fast.sweeps.table import Finished

CONNECT_SECONDS = 5
WORKER_SECONDS = 10
POLL_SECONDS = 0.2
TASKS_A_THREAD = 4  # enough to even out the load, and to keep each thread's queue filled


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """A client for an address, or the caller's own, once its workers are known to be fit."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask; in the project\'s folder, run: pip install ".[cluster]"'
        ) from None
    if isinstance(scheduler, Client):
        _check_workers(scheduler)
        yield scheduler
        return
    if not isinstance(scheduler, str) or not scheduler:
        raise InputError(f"scheduler is {shown(scheduler)}; give an address or a Dask Client")
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(
            f"no Dask scheduler answers at {shown(scheduler)}; start one with `dask scheduler`, "
            "and give its address as tcp://HOST:PORT"
        ) from None
    with client:
        _check_workers(client)
        yield client


def _check_workers(client: Any) -> None:
    def installed() -> str:  # nested, so that it is sent whole to a worker without the package
        try:
            from fvrptw_fast import __version__ as version
        except ImportError:
            return "none"
        return version

    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
        versions = client.run(installed)
    except TimeoutError:
        raise InputError(
            "the Dask scheduler has no workers; start some with `dask worker ADDRESS`"
        ) from None
    except (OSError, RuntimeError) as error:
        raise _lost(error) from None
    for worker, version in versions.items():
        _check_version(f"the worker at {worker}", version, __version__)


def _check_version(worker: str, theirs: str, ours: str) -> None:
    if theirs != ours:
        raise InputError(
            f"{worker} has fvrptw_fast version {theirs}, and this is {ours}; "
            "install the same on every worker"
        )


def _lost(error: BaseException) -> InputError:
    return InputError(
        f"the cluster failed ({type(error).__name__}: {str(error)[:200]}); "
        "mend it and run the sweep again"
    )


def run_part(
    instance: Instance, combination: Combination, part: range | None, version: str
) -> Outcome:
    """The task that a worker runs."""
    from fvrptw_fast.search.grasp import load_kernels, search
    from fvrptw_fast.search.team import ALONE

    _check_version("a worker that joined later", __version__, version)
    settings = combination.settings
    load_kernels(settings.method, settings.engine, ALONE)
    return search(
        instance, combination.chance, settings, ALONE, Control(settings.time_limit), part=part
    )


def parts_of(combination: Combination, customers: int, wanted: int) -> list[range | None]:
    """Restarts depend on their index alone, unless they adapt, breed or race the clock."""
    settings = combination.settings
    restarts = planned_restarts(customers, settings)
    if (
        wanted == 1
        or restarts is None
        or settings.adaptive
        or settings.time_limit
        or breeds(settings)
    ):
        return [None]
    count = min(wanted, restarts)
    return [range(*ends) for ends in pairwise(restarts * k // count for k in range(count + 1))]


def run_on_cluster(
    client: Any, instances: Mapping[str, Instance], pending: Sequence[Combination]
) -> Finished:
    running: dict[Any, tuple[Combination, int]] = {}
    ended: SimpleQueue[Any] = SimpleQueue()
    try:
        window = TASKS_A_THREAD * max(sum(client.nthreads().values()), 1)
        wanted = math.ceil(window / len(pending))
        parts = {c: parts_of(c, instances[c.label].n_customers, wanted) for c in pending}
        # A copy on every worker: no task carries the instance, and no one death loses it.
        sent = {
            label: client.scatter([instances[label]], broadcast=True, hash=False)[0]
            for label in dict.fromkeys(combination.label for combination in pending)
        }
        queue = ((c, index, part) for c in pending for index, part in enumerate(parts[c]))
        outcomes: dict[Combination, dict[int, Outcome]] = {}
        while True:
            for combination, index, part in islice(queue, max(window - len(running), 0)):
                task = (run_part, sent[combination.label], combination, part, __version__)
                future = client.submit(*task, pure=False)
                running[future] = combination, index
                future.add_done_callback(ended.put)
            if not running:
                return
            try:
                future = ended.get(timeout=POLL_SECONDS)
            except Empty:  # workers may have joined; and asking fails if the scheduler is gone
                window = max(window, TASKS_A_THREAD * sum(client.nthreads().values()))
                continue
            combination, index = running.pop(future)
            outcomes.setdefault(combination, {})[index] = future.result()
            if len(outcomes[combination]) == len(parts[combination]):
                yield combination, joined([o for _, o in sorted(outcomes.pop(combination).items())])
    except InputError:
        raise
    except Exception as error:  # Dask has many ways to say that workers or scheduler are gone
        raise _lost(error) from None
    finally:
        with suppress(Exception):  # the cluster may be gone
            client.cancel(list(running))
