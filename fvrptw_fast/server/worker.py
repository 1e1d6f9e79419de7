"""A process that makes one call after another. It can be killed, and a crash harms nobody else."""

import multiprocessing
import signal
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection

from fvrptw_fast.api.hosted.calls import Call, Host, InputError, Json, Progress
from fvrptw_fast.server.refusals import Refusal, failure, refusal_of

STOP = "stop"  # the only message that the server sends during a call
POLL_SECONDS = 0.05
# A call may outlast the limit on a search by this much. That is for compiling, and for the roads.
GRACE_SECONDS = 600


class Worker:
    """The server's side of one process."""

    def __init__(self, host: Host) -> None:
        self._host = host
        context = multiprocessing.get_context("spawn")  # a fork would inherit the server's threads
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(host, theirs), daemon=True)
        self._process.start()
        theirs.close()
        self.calls = 0

    @property
    def is_alive(self) -> bool:
        """Whether the process can take another call."""
        return self._process.is_alive()

    def make(self, call: Call, body: bytes, progress: Progress) -> bytes:
        """Return the call's answer, or raise its Refusal. This blocks until the call is over."""
        self.calls += 1
        try:
            self._pipe.send((call, body, progress.threads))
            answer = self._await_answer(progress)
        except (EOFError, OSError):
            self.kill()
            raise failure("the process that worked on the request has ended") from None
        if isinstance(answer, Refusal):
            raise answer
        return answer

    def kill(self) -> None:
        """End the process, whatever it is doing."""
        self._process.kill()
        self._process.join()

    def _await_answer(self, progress: Progress) -> bytes | Refusal:
        deadline = time.monotonic() + self._host.max_seconds + GRACE_SECONDS
        has_been_told = False
        while time.monotonic() < deadline:
            if progress.should_stop() and not has_been_told:
                self._pipe.send(STOP)
                has_been_told = True
            if self._pipe.poll(POLL_SECONDS):
                message: bytes | Refusal | Json = self._pipe.recv()
                if not isinstance(message, dict):
                    return message
                progress.tell(message)
        self.kill()
        return failure("the request took far longer than any may")


def _work(host: Host, pipe: Connection) -> None:
    """Answer the calls that come through the pipe, until the server has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches us too, but is the server's
    with suppress(EOFError, ConnectionError):
        while True:
            message = pipe.recv()
            if message != STOP:  # which is left over from the last call
                call, body, threads = message
                progress = Progress(threads, tell=pipe.send, should_stop=pipe.poll)
                pipe.send(_outcome(call.answer, host, body, progress))


def _outcome(
    answer: Callable[[Host, bytes, Progress], bytes], host: Host, body: bytes, progress: Progress
) -> bytes | Refusal:
    try:
        with host.in_force():
            return answer(host, body, progress)
    except InputError as error:
        return refusal_of(error)
    except BrokenPipeError:
        raise
    except Exception:
        traceback.print_exc()
        return failure("the server has failed on this request")
