"""`fvrptw serve`: checks its options, and starts the server."""

import os
import re
from argparse import Namespace
from importlib.util import find_spec
from typing import Any

from fvrptw_fast.api.hosted.calls import Host
from fvrptw_fast.api.reading import read_options
from fvrptw_fast.cli.output import OK, output
from fvrptw_fast.formats.plan_options import OF_ROADS
from fvrptw_fast.model.errors import InputError, real_number, shown, whole_number
from fvrptw_fast.model.limits import MAX_CUSTOMERS, MAX_FILE_BYTES, MAX_THREADS
from fvrptw_fast.search.settings import checked_threads
from fvrptw_fast.server.settings import Settings

USUAL_WORKERS = 4  # at most, as each has its own copy of the kernels
_ORIGIN = re.compile(r"(https?://(?:[a-z0-9.-]+|\[[0-9a-f:]+\])(?::\d+)?)/?")


def serve(options: Namespace) -> int:
    """Run the server until Ctrl-C."""
    settings = settings_of(options)
    if not (find_spec("fastapi") and find_spec("uvicorn")):
        raise InputError(
            'the server needs its extra; in the project\'s folder, run pip install ".[server]"'
        )
    from fvrptw_fast.server import app

    app.serve(settings, lambda address: output(f"Serving at {address}\nCtrl-C ends it.\n"))
    return OK


def settings_of(options: Namespace) -> Settings:
    """Return the settings that the options give."""
    cores = checked_threads(None)
    workers = min(cores, USUAL_WORKERS) if options.workers is None else options.workers
    mebibytes = _above_zero("--max-body", options.max_body)
    host = Host(
        max_stops=whole_number("--max-stops", options.max_stops, 1, MAX_CUSTOMERS),
        max_seconds=_above_zero("--max-time", options.max_time),
        max_bytes=int(min(mebibytes * (1 << 20), MAX_FILE_BYTES)),
        roads=_roads(options),
    )
    return Settings(
        host=host,
        address=options.host,
        port=whole_number("--port", options.port, 0, 65_535),
        token=_token(options.token),
        origins=list(map(_origin, options.allow_origin)),
        cores=cores,
        workers=whole_number("--workers", workers, 1, MAX_THREADS),
        max_queue=whole_number("--max-queue", options.max_queue, 0),
    )


def _roads(options: Namespace) -> dict[str, Any]:
    """Return the keywords for roads. A worker changes its folder, so a path must be absolute."""
    keywords = {name: value for name in OF_ROADS if (value := getattr(options, name)) is not None}
    if "roads" in keywords:
        keywords["roads"] = read_options(keywords).roads
    return keywords


def _above_zero(name: str, value: object) -> float:
    if not (number := real_number(name, value)):
        raise InputError(f"{name} is 0; give a number above 0")
    return number


def _token(given: str | None) -> str | None:
    token = (os.environ.get("FVRPTW_TOKEN") or None) if given is None else given
    if token is not None and not re.fullmatch(r"[!-~]+", token):
        raise InputError("the token cannot go into a header; give ASCII with no spaces")
    return token


def _origin(text: str) -> str:
    if not (match := _ORIGIN.fullmatch(text.lower())):
        raise InputError(
            f"--allow-origin is {shown(text)}; give one site with no path, "
            "as in https://dispatch.example or http://localhost:8080"
        )
    return match[1]
