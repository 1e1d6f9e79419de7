"""Searches that go on between a client's requests. A job's id is a secret, and its only key."""

import json
import secrets
import time
from http import HTTPStatus

from fvrptw_fast.api.hosted.calls import Json
from fvrptw_fast.server.pool import Task
from fvrptw_fast.server.refusals import Refusal

# Seconds since anyone last asked about a job.
STOPPED_AFTER = 30
DROPPED_AFTER = 600
# Of the jobs that are over. Past either, the one that was asked about longest ago is dropped.
MOST_KEPT = 200
MOST_KEPT_BYTES = 128 << 20


class Job:
    """A task that a client can come back to."""

    def __init__(self, task: Task) -> None:
        self.id = secrets.token_urlsafe(24)
        self.task = task
        self.last_asked = time.monotonic()

    @property
    def answer(self) -> bytes:
        """The call's answer, which is empty until it has one."""
        future = self.task.future
        has_one = future.done() and not future.cancelled() and future.exception() is None
        return future.result() if has_one else b""

    def document(self) -> bytes:
        """Return the job's JSON, with its result or its error once it is over."""
        future = self.task.future
        members: Json = {"id": self.id, "status": "running" if future.running() else "queued"}
        members |= {"stopped": self.task.stop_wanted.is_set(), "progress": self.task.progress}
        if answer := self.answer:  # which is JSON already, and may be long
            members |= {"status": "done", "progress": self.task.progress | {"done": 1.0}}
            unclosed = json.dumps(members).removesuffix("}")
            return b'%b, "result": %b}' % (unclosed.encode(), answer)
        if future.cancelled():
            error = "nobody asked about it while it was queued; send it again"
            members |= {"status": "failed", "error": error}
        elif future.done() and isinstance(refusal := future.exception(), Refusal):
            members |= {"status": "failed", **refusal.document}
        return json.dumps(members).encode()


class Jobs:
    """All jobs that the server remembers."""

    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}

    def add(self, task: Task) -> Job:
        """Return a new job for the task."""
        job = Job(task)
        self._jobs[job.id] = job
        return job

    def get(self, job_id: str) -> Job:
        """Return a job, and note that its client is still there."""
        if (job := self._jobs.get(job_id)) is None:
            raise Refusal(
                HTTPStatus.NOT_FOUND, "there is no such job, or it has been dropped; send it again"
            )
        job.last_asked = time.monotonic()
        return job

    def drop(self, job: Job) -> None:
        """End a job, and forget it."""
        job.task.abandon()
        del self._jobs[job.id]

    def tidy(self) -> None:
        """Stop the jobs whose clients have gone, and drop the old ones."""
        now = time.monotonic()
        kept = kept_bytes = 0
        for job in sorted(self._jobs.values(), key=lambda job: -job.last_asked):
            if not job.task.future.done():
                if now - job.last_asked > STOPPED_AFTER:
                    job.task.abandon()
                continue
            kept += 1
            kept_bytes += len(job.answer)
            is_beyond_the_limits = kept > MOST_KEPT or kept_bytes > MOST_KEPT_BYTES
            if is_beyond_the_limits or now - job.last_asked > DROPPED_AFTER:
                self.drop(job)
