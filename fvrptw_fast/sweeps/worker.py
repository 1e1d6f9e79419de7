"""What runs on a Dask worker."""

from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.version import __version__
from fvrptw_fast.search.control import Control
from fvrptw_fast.search.outcome import Outcome
from fvrptw_fast.sweeps.grid import Combination


def check_version(worker: str, theirs: str, ours: str) -> None:
    if theirs != ours:
        raise InputError(
            f"{worker} has fvrptw_fast version {theirs}, and this is {ours}; "
            "install the same on every worker"
        )


def run_part(
    instance: Instance, combination: Combination, part: range | None, version: str
) -> Outcome:
    """The task that a worker runs."""
    from fvrptw_fast.search.grasp import load_kernels, search
    from fvrptw_fast.search.team import ALONE

    check_version("a worker that joined later", __version__, version)
    settings = combination.settings
    load_kernels(settings.method, settings.engine, ALONE)
    return search(
        instance, combination.chance, settings, ALONE, Control(settings.time_limit), part=part
    )
