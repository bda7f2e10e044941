"""The routine lines of the JSON log. Their fields are ids, numbers and names from the code."""

import logging

from django.http import HttpRequest

from sylvian_platform.middleware import method_of, route_of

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


def log_request(request: HttpRequest, status: int, seconds: float) -> None:
    route = route_of(request)
    if (route, status) != ("/healthz", 200):
        log_event(
            "request",
            method=method_of(request),
            route=route,
            status=status,
            seconds=round(seconds, 4),
            user=_user_id(request),
        )


def _user_id(request: HttpRequest) -> int | None:
    """Only if the view has looked the user up: the database may be the reason for a failure."""
    user = getattr(request, "user", None)
    return getattr(getattr(user, "_wrapped", user), "pk", None)
