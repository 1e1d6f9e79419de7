"""The connection to a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.version import __version__
from fvrptw_fast.sweeps.worker import check_version

CONNECT_SECONDS = 5
WORKER_SECONDS = 10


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
        raise failure(error) from None
    for worker, version in versions.items():
        check_version(f"the worker at {worker}", version, __version__)


def failure(error: BaseException) -> InputError:
    return InputError(
        f"the cluster failed ({type(error).__name__}: {str(error)[:200]}); "
        "mend it and run the sweep again"
    )
