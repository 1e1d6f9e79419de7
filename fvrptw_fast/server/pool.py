"""Shares a few workers among the requests, with a short queue before them."""

import asyncio
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from http import HTTPStatus
from queue import LifoQueue

from fvrptw_fast.api.hosted.calls import Call, Host, Json, Progress
from fvrptw_fast.server.refusals import INTERNAL, Refusal, failure, shutting_down
from fvrptw_fast.server.worker import Worker

CALLS_A_WORKER = 2_000  # after which a new one takes its place, so that no leak can add up


class Task:
    """One call, from the queue to its answer."""

    def __init__(self) -> None:
        self.future: Future[bytes] = Future()
        self.progress: Json = {}
        self.stop_wanted = threading.Event()

    def abandon(self) -> None:
        """Take the call out of the queue or, if it has begun, have it stop."""
        self.future.cancel()
        self.stop_wanted.set()

    async def wait(self, seconds: float | None = None) -> None:
        """Return when the call is over, or after so many seconds."""
        if seconds == 0:
            return
        is_over = asyncio.Event()
        loop = asyncio.get_running_loop()
        self.future.add_done_callback(
            lambda _: loop.is_closed() or loop.call_soon_threadsafe(is_over.set)
        )
        with suppress(TimeoutError):
            await asyncio.wait_for(is_over.wait(), seconds)


class Pool:
    """Some workers, each with a thread of the server's that waits for it."""

    def __init__(self, host: Host, *, size: int, cores: int, max_queue: int) -> None:
        self._size = size
        self._host = host
        self._cores = cores
        self._room = size + max_queue
        self._threads = ThreadPoolExecutor(size)
        self._idle: LifoQueue[Worker | None] = LifoQueue()  # None for one that is not started
        for _ in range(size):
            self._idle.put(None)
        self._workers: set[Worker] = set()
        self._tasks: set[Task] = set()  # that wait or run
        self._arriving = 0  # requests whose bodies are on their way
        self._is_closed = False
        self.is_healthy = True  # whether the last worker that was wanted could be started

    @contextmanager
    def admitting(self) -> Iterator[None]:
        """Hold a place for a request while its body is read inside, or refuse it at once."""
        if len(self._tasks) + self._arriving >= self._room:
            message = f"the server has {self._room} requests to answer already; try again shortly"
            raise Refusal(HTTPStatus.TOO_MANY_REQUESTS, message, INTERNAL)
        self._arriving += 1
        try:
            yield
        finally:
            self._arriving -= 1

    def submit(self, call: Call, body: bytes, *, takes_room: bool = True) -> Task:
        """Put a call into the queue. One of the server's own takes no request's room."""
        if self._is_closed:
            raise shutting_down()
        task = Task()
        if takes_room:
            self._tasks.add(task)
        task.future = self._threads.submit(self._run, task, call, body)
        task.future.add_done_callback(lambda _: self._tasks.discard(task))
        return task

    def close(self) -> None:
        """End all workers, and with them all calls."""
        self._is_closed = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in list(self._workers):
            worker.kill()

    def _run(self, task: Task, call: Call, body: bytes) -> bytes:
        def note(progress: Json) -> None:
            task.progress = progress

        # A call that is alone gets every core.
        threads = max(self._cores // max(min(len(self._tasks), self._size), 1), 1)
        worker = self._idle.get()
        try:
            worker = self._fit(worker)
            return worker.make(call, body, Progress(threads, note, task.stop_wanted.is_set))
        except Refusal:
            if self._is_closed:
                raise shutting_down() from None
            raise
        finally:
            self._idle.put(worker)

    def _fit(self, worker: Worker | None) -> Worker:
        """Return the worker, or a new one if it has ended or has done its share."""
        if worker and worker.is_alive and worker.calls < CALLS_A_WORKER:
            return worker
        if worker:
            worker.kill()
            self._workers.discard(worker)
        try:
            worker = Worker(self._host)
        except OSError as error:
            self.is_healthy = False
            raise failure(f"no process could be started ({error.strerror})") from None
        self.is_healthy = True
        self._workers.add(worker)
        if self._is_closed:
            worker.kill()
        return worker
