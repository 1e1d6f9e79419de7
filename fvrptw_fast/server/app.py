"""Puts the server together, and runs it."""

import os
import socket
from collections.abc import Callable
from http import HTTPStatus
from typing import cast

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect

from fvrptw_fast.api.hosted.calls import InputError, __version__
from fvrptw_fast.api.hosted.preparing import prepare_roads
from fvrptw_fast.server.guard import Guard
from fvrptw_fast.server.page import page_routes
from fvrptw_fast.server.refusals import Refusal
from fvrptw_fast.server.routes import own_routes, vroom_routes
from fvrptw_fast.server.service import Service
from fvrptw_fast.server.settings import Settings, is_loopback

SHUTDOWN_SECONDS = 2  # for which open requests may delay Ctrl-C


class _Server(uvicorn.Server):
    """A server that ends its searches first, as uvicorn would wait for their requests."""

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        cast(FastAPI, self.config.app).state.service.close()
        await super().shutdown(sockets)


def application(settings: Settings) -> FastAPI:
    """Return the server's application. Its workers start with its lifespan."""
    service = Service(settings)
    # FastAPI's pages of documentation would load their scripts from the network.
    app = FastAPI(
        title="fvrptw", version=__version__, lifespan=service.running, docs_url=None, redoc_url=None
    )
    app.state.service = service
    app.include_router(vroom_routes(service))
    app.include_router(own_routes(service))
    app.include_router(page_routes(service))
    for kind in (Refusal, HTTPException, RequestValidationError, ClientDisconnect):
        app.add_exception_handler(kind, _refuse)
    app.add_middleware(Guard, settings=settings)
    if settings.origins:  # this goes round the guard, as a browser's preflight has no token
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.origins,
            allow_methods=["GET", "POST", "DELETE"],
            allow_headers=["Authorization", "Content-Type"],
        )
    return app


async def _refuse(request: Request, error: Exception) -> Response:
    """Give every error the one form."""
    if isinstance(error, Refusal):
        return error.response()
    if isinstance(error, HTTPException):
        message = f"{error.detail.lower()}; /openapi.json lists the routes"
        return Refusal(error.status_code, message).response(error.headers)
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        message = f"{first['loc'][-1]}: {first['msg'].lower()}"
        return Refusal(HTTPStatus.BAD_REQUEST, message).response()
    return Response(status_code=HTTPStatus.BAD_REQUEST)  # the client has gone, so nobody reads this


def serve(settings: Settings, announce: Callable[[str], None]) -> None:
    """Run the server until it is told to end. `announce` gets its address once it listens."""
    if settings.token is None and not is_loopback(settings.address):
        raise InputError(
            f"--host {settings.address} lets other machines in, which needs a token; "
            "put a long secret into FVRPTW_TOKEN, or give --token"
        )
    prepare_roads(settings.host)
    with _listening(settings) as listener:
        name = f"[{settings.address}]" if ":" in settings.address else settings.address
        announce(f"http://{name}:{listener.getsockname()[1]}/")
        config = uvicorn.Config(
            application(settings),
            log_level="warning",  # a log of requests would show the ids of the jobs
            server_header=False,
            ws="none",
            timeout_graceful_shutdown=SHUTDOWN_SECONDS,
        )
        _Server(config).run([listener])


def _listening(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.address else socket.AF_INET
    try:
        return socket.create_server((settings.address, settings.port), family=family, backlog=1_024)
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0  # which is negative if a name is unknown
        reason = os.strerror(number) if number > 0 else "no such address"
        raise InputError(
            f"nothing can listen on {settings.address}, port {settings.port} ({reason}); "
            "choose another --port or --host"
        ) from None
