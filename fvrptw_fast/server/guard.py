"""Keeps out other web pages, and anyone without the token."""

import ipaddress
import secrets
import socket
from http import HTTPStatus
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from fvrptw_fast.server.refusals import Refusal
from fvrptw_fast.server.settings import Settings, is_loopback

# These hold nobody's data, and a browser must load the page before it can be given the token.
_PUBLIC = ("/", "/health")
_PUBLIC_FOLDER = "/static/"


class Guard:
    """A layer round the application, which refuses a request before anything reads its body."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        self._is_local = is_loopback(settings.address)
        self._names = {settings.address.lower(), *map(_name_in, settings.origins)}
        if not self._is_local:
            self._names.add(socket.gethostname().lower())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal.response() if refusal else self._app)(scope, receive, send)

    def _refusal(self, scope: Scope) -> Refusal | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if not self._is_own_name(_name_in(f"//{host}")):
            message = "the Host is not this server's; use its address, or add --allow-origin"
            return Refusal(HTTPStatus.FORBIDDEN, message)
        origin = headers.get("origin", "").lower()
        if origin and origin not in (f"http://{host}", f"https://{host}", *self._settings.origins):
            message = "pages of this Origin may not use the server; start it with --allow-origin"
            return Refusal(HTTPStatus.FORBIDDEN, message)
        if not (_is_public(scope) or self._has_token(headers)):
            message = "the token is missing or wrong; send the header Authorization: Bearer TOKEN"
            return Refusal(HTTPStatus.UNAUTHORIZED, message)
        return None

    def _is_own_name(self, name: str) -> bool:
        """Return False for a name that a stranger may have pointed at this machine."""
        if is_loopback(name) or name in self._names:
            return True
        try:
            ipaddress.ip_address(name)
        except ValueError:
            return False
        return not self._is_local

    def _has_token(self, headers: Headers) -> bool:
        if self._settings.token is None:
            return True
        # A client of openrouteservice sends its key bare, with no "Bearer" before it.
        given = headers.get("authorization", "").rpartition(" ")[2]
        return secrets.compare_digest(given.encode(), self._settings.token.encode())


def _name_in(address: str) -> str:
    try:
        return urlsplit(address).hostname or ""
    except ValueError:
        return ""


def _is_public(scope: Scope) -> bool:
    path: str = scope["path"]
    return scope["method"] in ("GET", "HEAD") and (
        path in _PUBLIC or path.startswith(_PUBLIC_FOLDER)
    )
