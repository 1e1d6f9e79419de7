"""Keeps compiled kernels on the disk, safely even where unlike machines share it.

Numba's own cache misses a change to a callee in another file. It also numbers a function's
builds in one index, so racing processes can leave an entry that points at another CPU's code.
Here all that tells two builds apart is in the file's name, and each index has one entry.
"""

import contextlib
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import caching
from numba.core.runtime import rtsys


def _source_digest() -> str:
    """Return a digest of every source file that can change a kernel's code."""
    folder = Path(__file__).parent
    digest = hashlib.sha256()
    for path in [*sorted(folder.rglob("*.py")), folder.parent / "model" / "limits.py"]:
        digest.update(path.read_bytes())
    return digest.hexdigest()


_SOURCES = _source_digest()


class _FileForEachBuild:
    """Stands in for Numba's IndexDataCacheFile, and gives each build a file of its own."""

    def __init__(self, folder: str, function_name: str) -> None:
        self._folder = folder
        self._function_name = function_name

    def load(self, key: Any) -> Any:
        return self._file(key).load(key)

    def save(self, key: Any, data: Any) -> None:
        file = self._file(key)
        try:
            file.save(key, data)
        except Exception:  # its index is damaged
            file.flush()
            file.save(key, data)

    def _file(self, key: Any) -> Any:
        signature, (system, cpu, features), _ = key
        build = (_SOURCES, llvmlite.__version__, system, cpu, features, str(signature))
        digest = hashlib.sha256(repr(build).encode()).hexdigest()[:16]
        cpu_name = re.sub(r"\W", "-", cpu)
        name = f"{self._function_name}.numba{numba.__version__}.{cpu_name}.{digest}"
        return caching.IndexDataCacheFile(self._folder, name, digest)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's cache for one function, with our file names and without its failures."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _FileForEachBuild(self._cache_path, self._impl.filename_base)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Load a build without setting up the compiler, which takes a quarter of start-up."""
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # a damaged file costs a compilation, no more
            return None

    def save_overload(self, *arguments: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk must not stop a search
            super().save_overload(*arguments)


def cached(dispatcher: Any) -> Any:
    """Give a Numba dispatcher this cache, and return it."""
    with contextlib.suppress(RuntimeError, OSError):  # no writable folder: compile every time
        dispatcher._cache = _Cache(dispatcher.py_func)
    return dispatcher
