"""Counting and timing requests. A label holds a route's pattern, and never the path itself."""

import os
import time

from django.http import HttpRequest, HttpResponse
from prometheus_client import CollectorRegistry, Counter, Histogram
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from sylvian_platform.middleware import View

_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_OWN = CollectorRegistry()
_REQUESTS = Counter(
    "sylvian_http_requests", "Requests answered.", ["route", "method", "status"], registry=_OWN
)
_SECONDS = Histogram(
    "sylvian_http_request_seconds",
    "Time until the answer began.",
    ["route"],
    buckets=(0.025, 0.1, 0.25, 0.5, 1, 2.5, 10),
    registry=_OWN,
)


def count_requests(get_response: View) -> View:
    def count(request: HttpRequest) -> HttpResponse:
        began = time.perf_counter()
        response = get_response(request)
        route = f"/{request.resolver_match.route}" if request.resolver_match else "unmatched"
        method = request.method if request.method in _METHODS else "other"
        _REQUESTS.labels(route, method, response.status_code).inc()
        _SECONDS.labels(route).observe(time.perf_counter() - began)
        return response

    return count


def request_collector() -> Collector:
    """Of all the web processes, if they share a folder for their counts."""
    return MultiProcessCollector(None) if os.environ.get("PROMETHEUS_MULTIPROC_DIR") else _OWN
