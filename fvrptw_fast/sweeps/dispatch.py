"""Hands combinations to a Dask cluster, which runs the same kernels with the same results."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import islice, pairwise
from queue import Empty, SimpleQueue
from typing import Any

from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.version import __version__
from fvrptw_fast.search.effort import breeds, planned_restarts
from fvrptw_fast.search.outcome import Outcome, joined
from fvrptw_fast.sweeps.cluster import failure
from fvrptw_fast.sweeps.grid import Combination
from fvrptw_fast.sweeps.table import Finished
from fvrptw_fast.sweeps.worker import run_part

POLL_SECONDS = 0.2
TASKS_A_THREAD = 4  # enough to even out the load, and to keep each thread's queue filled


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
        raise failure(error) from None
    finally:
        with suppress(Exception):  # the cluster may be gone
            client.cancel(list(running))
