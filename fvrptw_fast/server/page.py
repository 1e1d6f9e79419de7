"""The routes of the planner's page. They serve that page alone, and may change with it."""

from collections.abc import Awaitable, Callable
from pathlib import Path

from fastapi import APIRouter, Response

from fvrptw_fast.api.hosted.desk import CALLS, shared_file
from fvrptw_fast.server.routes import answering, starting
from fvrptw_fast.server.service import Service

TILES = "https://tile.openstreetmap.org"  # as in static/tiles.js
_FOLDER = Path(__file__).parent / "static"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
        f"img-src 'self' data: {TILES}; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def page_routes(service: Service) -> APIRouter:
    """Return a route for each of the page's files, and for each of its calls."""
    router = APIRouter(include_in_schema=False)
    files = {
        path.name: path.read_text("utf-8") for path in _FOLDER.iterdir() if path.suffix in _TYPES
    }
    files |= {name: shared_file(name) for name in ("styles.css", "scripts.js")}
    for name, text in files.items():
        path = "/" if name == "index.html" else f"/static/{name}"
        router.api_route(path, methods=["GET", "HEAD"])(_serving(text, _TYPES[Path(name).suffix]))
    for name, call in CALLS.items():
        if call.searches:
            router.post(f"/page/{name}")(starting(service, call))
        else:
            media_type = "application/octet-stream" if name == "download" else "application/json"
            router.post(f"/page/{name}")(answering(service, call, media_type))
    return router


def _serving(text: str, media_type: str) -> Callable[[], Awaitable[Response]]:
    async def endpoint() -> Response:
        return Response(text, headers=_HEADERS, media_type=media_type)

    return endpoint
