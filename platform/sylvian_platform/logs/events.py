"""The routine lines of the JSON log. Their fields are ids, numbers and names from the code."""

import logging
import time

from django.http import HttpRequest, HttpResponse

from sylvian_platform.middleware import View, method_of, route_of

logger = logging.getLogger(__name__)


def log_event(event: str, **fields: str | float | None) -> None:
    """Never pass a text that a user typed or a file held."""
    logger.info("Event.", extra={"fields": {"event": event, **fields}})


def log_job(job: object, outcome: str, seconds: float | None = None) -> None:
    """How an attempt at a job ended."""
    log_event(
        "job",
        kind=type(job).__name__.lower(),
        id=getattr(job, "pk", None),
        analysis=getattr(job, "analysis_id", None),
        stage=getattr(job, "stage", None),
        outcome=outcome,
        attempt=getattr(job, "attempts", None),
        seconds=None if seconds is None else round(seconds, 3),
    )


def log_requests(get_response: View) -> View:
    def log(request: HttpRequest) -> HttpResponse:
        began = time.perf_counter()
        response = get_response(request)
        route = route_of(request)
        if (route, response.status_code) != ("/healthz", 200):
            log_event(
                "request",
                method=method_of(request),
                route=route,
                status=response.status_code,
                seconds=round(time.perf_counter() - began, 4),
                user=_user_id(request),
            )
        return response

    return log


def _user_id(request: HttpRequest) -> int | None:
    """Only if the view has looked the user up: the database may be the reason for a failure."""
    user = getattr(request, "user", None)
    return getattr(getattr(user, "_wrapped", user), "pk", None)
