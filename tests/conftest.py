import errno
import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from fvrptw_fast.cli import main

os.environ["MPLBACKEND"] = "agg"
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("quick")


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs the command in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def file(tmp_path):
    """Writes a file and returns its path."""

    def write(name, content, encoding="utf-8"):
        (tmp_path / name).write_bytes(
            content if isinstance(content, bytes) else content.encode(encoding)
        )
        return tmp_path / name

    return write


@pytest.fixture
def hold_open(monkeypatch):
    """Makes a file behave as one that Excel has open on Windows."""

    def hold(held):
        real_open = Path.open

        def guarded_open(path, mode="r", *more, **named):
            if path == held and set(mode) & set("+wa"):
                raise PermissionError(errno.EACCES, "Permission denied")
            return real_open(path, mode, *more, **named)

        monkeypatch.setattr(Path, "open", guarded_open)

    return hold
