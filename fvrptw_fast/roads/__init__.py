"""Real roads from OSRM, which runs in this process on a map file, or on a server."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fvrptw_fast.model.errors import located
from fvrptw_fast.model.options import option
from fvrptw_fast.roads.router import Router


def is_address(source: str) -> bool:
    return bool(re.match(r"\s*\w\w+://", source))


def without_secrets(source: str) -> str:
    """An address may hold a password or a key, which must not reach a message or a plan."""
    return re.sub(r"(?<=//)[^?]*@|[?#].*", "", source) if is_address(source) else source


@contextmanager
def opened(source: str, progress: bool = False) -> Iterator[Router]:
    """Any error inside names the source."""
    with located(option("roads", without_secrets(source))):
        if is_address(source):
            from fvrptw_fast.roads.server import connected

            with connected(source) as server:
                yield server
        else:
            from fvrptw_fast.roads.map_file import MapFile

            yield MapFile(Path(source), progress)
