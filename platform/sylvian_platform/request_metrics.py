"""Counting and timing requests. A label holds a route's pattern, and never the path itself."""

import time

from django.http import HttpRequest, HttpResponse
from prometheus_client import CollectorRegistry, Counter, Histogram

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


def count_requests(get_response: View) -> View:
    def count(request: HttpRequest) -> HttpResponse:
        began = time.perf_counter()
        response = get_response(request)
        route = route_of(request)
        _REQUESTS.labels(route, method_of(request), response.status_code).inc()
        _SECONDS.labels(route).observe(time.perf_counter() - began)
        return response

    return count
