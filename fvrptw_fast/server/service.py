"""Takes a request's body to a worker, and keeps the workers and the jobs in order."""

import asyncio
import codecs
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from http import HTTPStatus

from starlette.requests import Request
from starlette.responses import Response

from fvrptw_fast.api.hosted.calls import Call, InputError, TooLarge
from fvrptw_fast.api.hosted.preparing import WARM_UPS
from fvrptw_fast.server.jobs import Jobs
from fvrptw_fast.server.pool import Pool, Task
from fvrptw_fast.server.refusals import Refusal, refusal_of, shutting_down
from fvrptw_fast.server.settings import Settings

QUICK_WORKERS = 2  # for the calls that do not search, so that those never wait behind one
BODY_SECONDS = 60  # within which a body must have arrived
TIDY_SECONDS = 1


class Service:
    """All that a server has beside its routes."""

    def __init__(self, settings: Settings) -> None:
        self.host = settings.host
        self.jobs = Jobs()
        queue = settings.max_queue
        self._searching = Pool(
            self.host, size=settings.workers, cores=settings.cores, max_queue=queue
        )
        self._quick = Pool(self.host, size=QUICK_WORKERS, cores=1, max_queue=queue)

    @property
    def is_healthy(self) -> bool:
        """Whether there are workers to be had."""
        return self._searching.is_healthy and self._quick.is_healthy

    @asynccontextmanager
    async def running(self, _app: object) -> AsyncIterator[None]:
        """Do the background work while the server runs inside, and end the workers afterwards."""
        chores = [asyncio.create_task(self._warm_up()), asyncio.create_task(self._tidy())]
        try:
            yield
        finally:
            for chore in chores:
                chore.cancel()
            self.close()

    def close(self) -> None:
        """End all calls, so that each open request gets an error at once."""
        self._searching.close()
        self._quick.close()

    async def submit(self, call: Call, request: Request) -> Task:
        """Read a request's body, and queue the call unless something is plainly wrong."""
        pool = self._pool_for(call)
        try:
            self._check_size(int(request.headers.get("content-length", 0)))
            with pool.admitting():
                body = await self._body_of(request)
                await asyncio.to_thread(call.screen, self.host, body)
                return pool.submit(call, body)
        except InputError as error:
            raise refusal_of(error) from None

    async def answer(self, call: Call, request: Request, media_type: str) -> Response:
        """Make a call while the client waits. If the client goes away, the call is stopped."""
        task = await self.submit(call, request)
        waits = [asyncio.create_task(task.wait()), asyncio.create_task(_until_gone(request))]
        try:
            await asyncio.wait(waits, return_when=asyncio.FIRST_COMPLETED)
        finally:
            is_answered = task.future.done() and not task.future.cancelled()
            task.abandon()
            for wait in waits:
                wait.cancel()
        if not is_answered:  # if it is the client that has gone, nobody reads this
            raise shutting_down()
        return Response(task.future.result(), media_type=media_type)

    def _pool_for(self, call: Call) -> Pool:
        return self._searching if call.searches else self._quick

    def _check_size(self, size: int) -> None:
        if size > self.host.max_bytes:
            raise TooLarge(
                f"the body is over the {self.host.max_bytes / (1 << 20):g} MiB that this server "
                "takes; send less, or start the server with a higher --max-body"
            )

    async def _body_of(self, request: Request) -> bytes:
        body = bytearray()
        try:
            async with asyncio.timeout(BODY_SECONDS):
                async for chunk in request.stream():
                    self._check_size(len(body) + len(chunk))
                    body += chunk
        except TimeoutError:
            message = f"the body took over {BODY_SECONDS} s to arrive; send it again"
            raise Refusal(HTTPStatus.REQUEST_TIMEOUT, message) from None
        return bytes(body.removeprefix(codecs.BOM_UTF8))

    async def _warm_up(self) -> None:
        """Have one worker compile each build in turn, so that requests can pass in between."""
        with suppress(Refusal):  # the server is ending
            for call in WARM_UPS:
                await self._pool_for(call).submit(call, b"", takes_room=False).wait()

    async def _tidy(self) -> None:
        while True:
            await asyncio.sleep(TIDY_SECONDS)
            self.jobs.tidy()


async def _until_gone(request: Request) -> None:
    """Return when the client has gone. Once the body is read, nothing else can be received."""
    await request.receive()
