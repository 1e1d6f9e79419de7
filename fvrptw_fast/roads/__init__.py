"""Real roads from OSRM, which runs in this process on a map file, or on a server."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from fvrptw_fast.model.errors import located
from fvrptw_fast.model.options import option
from fvrptw_fast.roads.router import Profile, Router

_keeps_map_open = ContextVar("keeps_map_open", default=False)


def is_address(source: str) -> bool:
    """Return whether a source of roads is a server's address, and not a file."""
    return bool(re.match(r"\s*\w\w+://", source))


def without_secrets(source: str) -> str:
    """Return the source without any password or key, which must reach no message or plan."""
    return re.sub(r"(?<=//)[^?]*@|[?#].*", "", source) if is_address(source) else source


@contextmanager
def opened(source: str, profile: Profile, progress: bool = False) -> Iterator[Router]:
    """Give the router for a map file or a server. Any error inside then names the source."""
    with located(option("roads", without_secrets(source))):
        if is_address(source):
            from fvrptw_fast.roads.server import connected

            with connected(source, profile) as server:
                yield server
        else:
            load = _last_map_file if _keeps_map_open.get() else _map_file
            yield load(source, profile, progress)


@contextmanager
def keeping_the_map_open() -> Iterator[None]:
    """Load a map file only once, for all that is done inside this block and inside later ones."""
    token = _keeps_map_open.set(True)
    try:
        yield
    finally:
        _keeps_map_open.reset(token)


def _map_file(source: str, profile: Profile, progress: bool) -> Router:
    from fvrptw_fast.roads.map_file import MapFile

    return MapFile(Path(source), profile, progress)


_last_map_file = lru_cache(maxsize=1)(_map_file)
