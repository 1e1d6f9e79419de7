"""The values that options may take, and how an error spells an option's name.

`--help` reads this module, so it imports nothing that is slow to load.
"""

import json
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

DEFAULT_ALPHA = 0.9
DEFAULT_DAYS = 10_000

ARITHMETICS = ("triangular", "exact")
METHODS = ("paper", "vnd", "ruin", "optimal")
OBJECTIVES = ("cost", "vehicles", "balance")
ENGINES = ("numba", "python")
ROUNDINGS = ("none", "round", "dimacs", "thousandths")
GREEDY_FUNCTIONS = ("default", "nearest", "earliest-close", "solomon")


_command_line = ContextVar("command_line", default="")
_is_request = ContextVar("is_request", default=False)
_OF_A_SERVER = ("roads",)  # which no request can give


@contextmanager
def spelt_for_the_command_line(arguments: Sequence[str] = ()) -> Iterator[None]:
    """Make the errors that are raised inside name options, in place of Python's keywords."""
    token = _command_line.set(shlex.join(["fvrptw", *arguments]))
    try:
        yield
    finally:
        _command_line.reset(token)


@contextmanager
def spelt_for_a_request() -> Iterator[None]:
    """Make the errors that are raised inside name the keys of a request, or a page's fields."""
    token = _is_request.set(True)
    try:
        yield
    finally:
        _is_request.reset(token)


def answers_a_request() -> bool:
    """Return whether the caller is a server's client, who has no options to give."""
    return _is_request.get()


def command_line() -> str:
    """Return the command that is being run, or "" if the caller is a Python program."""
    return _command_line.get()


def option(keyword: str, value: str | float = "") -> str:
    """Return a keyword as the caller would type it: `time_limit=`, or else `--time-limit`.

    A `value` in capitals is a placeholder, and so gets no quotes in Python. True is a bare flag.
    """
    if answers_a_request() and keyword not in _OF_A_SERVER:
        is_placeholder = isinstance(value, str) and (not value or value.isupper())
        return f'"{keyword}"' if is_placeholder else f'"{keyword}": {json.dumps(value)}'
    if command_line() or answers_a_request():
        name = "column" if keyword == "columns" else keyword.replace("_", "-")
        return f"--{name} {'' if value is True else value}".rstrip()
    if isinstance(value, str) and value and not value.isupper():
        return f'{keyword}="{value}"'
    return f"{keyword}={value}"


def column_option(roles: Mapping[str, str]) -> str:
    """Return the option that gives these headers their roles, as the caller would type it."""
    if answers_a_request():
        pairs = _on_one_line(roles).items()
        return " and ".join(f"the role {role!r} for {header!r}" for header, role in pairs)
    if command_line():
        return column_flags(roles)
    return f"columns={json.dumps(_on_one_line(roles), ensure_ascii=False)}"


def column_flags(roles: Mapping[str, str]) -> str:
    """Return the `--column` options that give these headers their roles, quoted for a shell."""
    flags = []
    for header, role in _on_one_line(roles).items():
        text = f"{header}={role}"
        is_special = bool(set(text) & set('"$`\\!'))
        flags += ["--column", shlex.quote(text) if is_special else f'"{text}"']
    return " ".join(flags)


def _on_one_line(roles: Mapping[str, str]) -> dict[str, str]:
    return {" ".join(header.split()): role for header, role in roles.items()}
