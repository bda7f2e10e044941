"""Times requests, for the metrics and the log. Both get a route's pattern, and never the path."""

import time

from django.http import HttpRequest, HttpResponse
from prometheus_client import CollectorRegistry, Counter, Histogram

from sylvian_platform.logs.events import log_request
from sylvian_platform.middleware import View, method_of, route_of

REQUEST_METRICS = CollectorRegistry()
_REQUESTS = Counter(
    "sylvian_http_requests",
    "Requests answered.",
    ["route", "method", "status"],
    registry=REQUEST_METRICS,
)
_SECONDS = Histogram(
    "sylvian_http_request_seconds",
    "Time until the answer began.",
    ["route"],
    buckets=(0.025, 0.1, 0.25, 0.5, 1, 2.5, 10),
    registry=REQUEST_METRICS,
)


def record_requests(get_response: View) -> View:
    def record(request: HttpRequest) -> HttpResponse:
        began = time.perf_counter()
        response = get_response(request)
        route, seconds = route_of(request), time.perf_counter() - began
        _REQUESTS.labels(route, method_of(request), response.status_code).inc()
        _SECONDS.labels(route).observe(seconds)
        log_request(request, response.status_code, seconds)
        return response

    return record
