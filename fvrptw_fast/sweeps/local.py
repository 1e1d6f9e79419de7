"""Runs combinations on this machine's cores."""

import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice

from fvrptw_fast.model.instance import Instance
from fvrptw_fast.search.control import Control, catching_interrupts
from fvrptw_fast.search.grasp import load_kernels, search
from fvrptw_fast.search.outcome import Outcome
from fvrptw_fast.search.progress import Display
from fvrptw_fast.search.threads import ONE_THREAD, ThreadTeam, reserved_threads
from fvrptw_fast.sweeps.grid import Combination
from fvrptw_fast.sweeps.table import Finished

POLL_SECONDS = 0.1


def run_locally(
    instances: Mapping[str, Instance],
    pending: Sequence[Combination],
    threads: int,
    interrupt: threading.Event,
    display: Display,
    underway: Callable[[float], None],
) -> Finished:
    """Yield each combination with its outcome, as they end.

    Each gets a thread of its own. Where there are only a few, each gets all threads in turn.
    `underway` is told how much of the running ones is done.
    """
    shares: dict[Combination, float] = {}

    def run(combination: Combination, team: ThreadTeam) -> Outcome:
        def report(done: float, _missing: int, _cost: float) -> None:
            shares[combination] = done
            underway(sum(list(shares.values())))

        settings = combination.settings
        control = Control(settings.time_limit, report, interrupt)
        outcome = search(instances[combination.label], combination.chance, settings, team, control)
        shares.pop(combination, None)
        return outcome

    # Under a time limit the threads change the result, so each row must have had the same.
    first = pending[0].settings
    in_turn = 2 * len(pending) <= threads and not first.time_limit and first.engine == "numba"
    with reserved_threads(threads if in_turn else 1) as team:
        with display.announcing_compilation():
            for combination in {(c.label, c.settings.method): c for c in pending}.values():
                load_kernels(instances[combination.label], combination.settings, team)
        with catching_interrupts(interrupt):
            if team is ONE_THREAD:
                workers = threads if first.engine == "numba" else 1  # plain Python holds the GIL
                yield from _side_by_side(lambda c: run(c, ONE_THREAD), pending, workers, interrupt)
                return
            for combination in pending:
                outcome = run(combination, team)
                if interrupt.is_set():
                    return
                yield combination, outcome


def _side_by_side(
    run: Callable[[Combination], Outcome],
    pending: Sequence[Combination],
    workers: int,
    interrupt: threading.Event,
) -> Finished:
    """Run the combinations on a pool of threads, and yield them as they end."""
    queue = iter(pending)
    running: dict[Future[Outcome], Combination] = {}
    with ThreadPoolExecutor(workers) as pool:
        try:
            while True:
                for combination in islice(queue, 4 * workers - len(running)):
                    running[pool.submit(run, combination)] = combination
                if not running:
                    return
                done = wait(running, POLL_SECONDS, FIRST_COMPLETED).done
                if interrupt.is_set():  # any run that ended after Ctrl-C was cut short
                    return
                for future in done:
                    yield running.pop(future), future.result()
        finally:
            if running:
                interrupt.set()
                pool.shutdown(cancel_futures=True)
