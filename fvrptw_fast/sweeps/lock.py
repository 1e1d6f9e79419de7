"""Keeps a second sweep out of a folder."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from fvrptw_fast.model.errors import InputError


@contextmanager
def locked(folder: Path, notices: list[str]) -> Iterator[None]:
    """Make the folder and hold it. The system releases the lock however the process ends."""
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            if _has_locks(folder):
                stack.enter_context(FileLock(folder / ".lock", timeout=0))
            else:  # a marker file would outlive a killed job, and then bar its resumption
                notices.append(
                    f"{folder}: this disk has no file locks, so nothing keeps out a second sweep. "
                    "Run one at a time in this folder."
                )
        except Timeout:
            raise InputError(
                f"{folder}: another sweep is using this folder; wait for it, or choose another"
            ) from None
        except OSError as error:
            raise InputError(
                f"{folder}: it cannot hold a sweep ({error.strerror}); choose another folder"
            ) from None
        yield


def _has_locks(folder: Path) -> bool:
    """Some network disks have none. Nobody holds a new file, so a refusal means just that."""
    if sys.platform == "win32":
        return True
    import fcntl

    with tempfile.TemporaryFile(dir=folder) as probe:
        try:
            fcntl.flock(probe.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
    return True
