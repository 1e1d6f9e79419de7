"""Errors as a client sees them: a status, and JSON with VROOM's code and a sentence."""

import json
from collections.abc import Mapping
from http import HTTPStatus

from starlette.responses import Response

from fvrptw_fast.api.hosted.calls import InputError, RoutingError, TooLarge

# The codes of vroom-express.
INTERNAL, INPUT, ROUTING, TOO_LARGE = 1, 2, 3, 4
_HEADERS = {
    HTTPStatus.UNAUTHORIZED: {"WWW-Authenticate": "Bearer"},
    HTTPStatus.TOO_MANY_REQUESTS: {"Retry-After": "5"},
}


class Refusal(Exception):
    """A request that gets an error for its answer."""

    def __init__(self, status: int, message: str, code: int = INPUT) -> None:
        super().__init__(status, message, code)
        self.status = HTTPStatus(status)
        self.document = {"code": code, "error": message}

    def response(self, headers: Mapping[str, str] | None = None) -> Response:
        """Return the answer. It is all ASCII, so no broken text of a user's can spoil it."""
        headers = {**_HEADERS.get(self.status, {}), **(headers or {})}
        return Response(json.dumps(self.document), self.status, headers, "application/json")


def refusal_of(error: InputError) -> Refusal:
    """Return the refusal for bad input."""
    if isinstance(error, TooLarge):
        return Refusal(HTTPStatus(413), str(error), TOO_LARGE)
    if isinstance(error, RoutingError):
        return Refusal(HTTPStatus.INTERNAL_SERVER_ERROR, str(error), ROUTING)
    return Refusal(HTTPStatus.BAD_REQUEST, str(error))


def failure(what: str) -> Refusal:
    """Return the refusal for a fault of the server's own."""
    return Refusal(HTTPStatus.INTERNAL_SERVER_ERROR, f"{what}; see the server's output", INTERNAL)


def shutting_down() -> Refusal:
    """Return the refusal for a request that is open when the server is told to end."""
    message = "the server is shutting down; send the request again once it is back"
    return Refusal(HTTPStatus.SERVICE_UNAVAILABLE, message, INTERNAL)
