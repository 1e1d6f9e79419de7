"""The routes for programs: VROOM's, and our own with their description in OpenAPI."""

from collections.abc import Awaitable, Callable
from http import HTTPStatus
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from fvrptw_fast.api.hosted.calls import Call, Json
from fvrptw_fast.api.hosted.documents import OPERATIONS
from fvrptw_fast.api.hosted.vroom import VROOM
from fvrptw_fast.server.jobs import Job
from fvrptw_fast.server.service import Service

Endpoint = Callable[[Request], Awaitable[Response]]

# That of vroom-express, and the two to which clients of openrouteservice post.
VROOM_PATHS = ("/", "/optimization", "/vroom/v0")
LONGEST_WAIT = 20  # seconds; less than it takes for a job to count as forsaken


def _content(description: str, **properties: Json) -> Json:
    schema = {"type": "object", "properties": properties}
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def _body(schema: Json) -> Json:
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": schema}}}}


def _error(description: str) -> Json:
    return _content(description, code={"type": "integer"}, error={"type": "string"})


_REFUSALS: dict[int | str, Any] = {
    400: _error("The input is bad. The error names the place, the value and the mend."),
    413: _error("The request is past one of the server's limits."),
    429: _error("The queue is full."),
    "default": _error("Any other refusal or failure."),
}
_REMARKS: dict[str, Json] = {
    "verdict": {"type": "string"},
    "notices": {"type": "array", "items": {"type": "string"}},
}
_PLAN = _content(
    "Plan JSON, with the verdict and the notices.",
    feasible={"type": "boolean"},
    cost={"type": ["number", "null"]},
    routes={"type": "array", "items": {"type": "object"}},
    **_REMARKS,
)
_DAYS = _content("The figures of the days.", days_on_time={"type": "number"}, **_REMARKS)
_JOB = _content(
    "The job as it stands.",
    id={"type": "string", "description": "The secret by which to ask about it."},
    status={"enum": ["queued", "running", "done", "failed"]},
    stopped={"type": "boolean", "description": "Whether it was told to stop."},
    progress={"type": "object", "description": "The share `done`, the `seconds` and the `cost`."},
    result={"type": "object", "description": "Plan JSON, once it is done."},
    error={"type": "string", "description": "Why it has failed."},
)
_OF_A_JOB: dict[int | str, Any] = {
    200: _JOB,
    "default": _error("There is no such job, or any other refusal."),
}


def answering(service: Service, call: Call, media_type: str = "application/json") -> Endpoint:
    """Return the endpoint that makes this call while the client waits."""

    async def endpoint(request: Request) -> Response:
        return await service.answer(call, request, media_type)

    return endpoint


def starting(service: Service, call: Call) -> Endpoint:
    """Return the endpoint that starts this call as a job."""

    async def endpoint(request: Request) -> Response:
        job = service.jobs.add(await service.submit(call, request))
        response = _as_it_stands(job, HTTPStatus.ACCEPTED)
        response.headers["Location"] = f"/v1/jobs/{job.id}"
        return response

    return endpoint


def _as_it_stands(job: Job, status: int = HTTPStatus.OK) -> Response:
    return Response(job.document(), status, {"Cache-Control": "no-store"}, "application/json")


def vroom_routes(service: Service) -> APIRouter:
    """Return the routes of vroom-express."""
    router = APIRouter(tags=["VROOM"])
    for path in VROOM_PATHS:
        router.post(
            path,
            summary="Solve a problem in VROOM's JSON",
            operation_id="vroom" + path.rstrip("/").replace("/", "_"),
            responses={200: _content("VROOM's output.", code={"type": "integer"}), **_REFUSALS},
            openapi_extra=_body({"type": "object", "required": ["vehicles"]}),
        )(answering(service, VROOM))

    @router.get("/health", operation_id="health", response_class=Response)
    async def health() -> Response:
        """Answer 200 with no body, or 500 if no worker can be started."""
        return Response(status_code=200 if service.is_healthy else 500)

    return router


def own_routes(service: Service) -> APIRouter:
    """Return the routes of version 1."""
    router = APIRouter(prefix="/v1", tags=["Plans"])
    for name, (call, summary, schema) in OPERATIONS.items():
        router.post(
            f"/{name}",
            summary=summary,
            operation_id=name,
            responses={200: _DAYS if name == "simulate" else _PLAN, **_REFUSALS},
            openapi_extra=_body(schema),
        )(answering(service, call))
        if call.searches:
            router.post(
                f"/jobs/{name}",
                summary=f"{summary}, as a job",
                operation_id=f"start_{name}",
                status_code=HTTPStatus.ACCEPTED,
                responses={202: _JOB, **_REFUSALS},
                openapi_extra=_body(schema),
            )(starting(service, call))

    @router.get("/jobs/{job_id}", operation_id="get_job", responses=_OF_A_JOB)
    async def get_job(
        job_id: str, wait: Annotated[float, Query(ge=0, le=LONGEST_WAIT)] = 0
    ) -> Response:
        """Tell how a job stands, after waiting up to `wait` seconds for it to end."""
        job = service.jobs.get(job_id)
        await job.task.wait(wait)
        return _as_it_stands(job)

    @router.post("/jobs/{job_id}/stop", operation_id="stop_job", responses=_OF_A_JOB)
    async def stop_job(job_id: str) -> Response:
        """End a job's search. Its result is then the best plan so far."""
        job = service.jobs.get(job_id)
        job.task.stop_wanted.set()
        await job.task.wait(LONGEST_WAIT)
        return _as_it_stands(job)

    @router.delete("/jobs/{job_id}", operation_id="drop_job", status_code=HTTPStatus.NO_CONTENT)
    async def drop_job(job_id: str) -> None:
        """End a job, and forget it."""
        service.jobs.drop(service.jobs.get(job_id))

    return router
