"""What holds for every response, whichever view made it."""

import json
from collections.abc import Callable, Sequence
from functools import cache

from django.contrib.admindocs.utils import replace_named_groups
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.encoding import escape_uri_path

from sylvian_platform.secret_texts import SECRET_IN_PATH


def policy(*, script_src: Sequence[str] = ()) -> str:
    """The content security policy, with any further sources that one page needs.

    Nothing is fetched from or sent to another host, and no script runs but our own files.
    """
    directives = {
        "default-src": ["'self'"],
        "script-src": ["'self'", *script_src],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly and Dash write theirs into the page
        "img-src": ["'self'", "data:", "blob:"],  # a figure becomes a PNG by way of these
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'self'"],
    }
    return "; ".join(" ".join([name, *sources]) for name, sources in directives.items())


POLICY = policy()

_METHODS = "GET HEAD POST PUT PATCH DELETE OPTIONS"

View = Callable[[HttpRequest], HttpResponse]


def route_of(request: HttpRequest) -> str:
    """The pattern that matched. The path itself may hold a secret, or a file's name."""
    return _readable(request.resolver_match.route) if request.resolver_match else "unmatched"


@cache
def _readable(route: str) -> str:
    return "/" + replace_named_groups(route).strip("^$")


def method_of(request: HttpRequest) -> str:
    return request.method if request.method and request.method in _METHODS.split() else "other"


def content_security_policy(get_response: View) -> View:
    def add_policy(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return add_policy


def links_in_sentences(get_response: View) -> View:
    """A link that is copied out of a sentence often brings its punctuation along."""

    def forgive(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if response.status_code == 404 and request.method == "GET":
            meant = request.path.rstrip(".,;:!?)]>'\" ")
            if meant != request.path and SECRET_IN_PATH.match(meant):
                return HttpResponseRedirect(escape_uri_path(meant))
        return response

    return forgive


def json_api_errors(get_response: View) -> View:
    """Django answers an unknown path, a wrong method and a crash itself, in HTML or plain text."""

    def as_json(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        failed = request.path_info.startswith("/api/") and response.status_code >= 400
        if failed and not response.get("Content-Type", "").startswith("application/json"):
            if "Allow" in response:  # django-ninja lists them in the order of a set
                response["Allow"] = ", ".join(
                    sorted(response["Allow"].split(", "), key=_METHODS.find)
                )
            details = {
                404: "Not found.",
                405: f"{request.method} is not allowed here. Use {response.get('Allow')}.",
                500: "Sylvian failed. The server's output has the details.",
            }
            detail = details.get(response.status_code, f"{response.reason_phrase}.")
            response.content = json.dumps({"detail": detail})
            response["Content-Type"] = "application/json"
            response["Content-Length"] = len(response.content)
        return response

    return as_json
