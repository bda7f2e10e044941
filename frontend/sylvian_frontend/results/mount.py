"""Passes a Django request, already checked, to the Dash app."""

import io
import weakref
from pathlib import Path

from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_cache_control
from django.utils.safestring import SafeString, mark_safe
from werkzeug.wrappers import Response

from sylvian.engine.results import load_result
from sylvian.sharing.result import Audience, SharedResult
from sylvian_frontend.results import layout
from sylvian_frontend.results.app import MOUNT, app, serving, show
from sylvian_frontend.results.definition import ResultView, open_view
from sylvian_frontend.results.group_only import GroupOnly
from sylvian_platform.memo import Memo
from sylvian_platform.middleware import policy

_PASSED_HEADERS = ("Content-Type", "Cache-Control", "ETag")
_views: Memo[ResultView] = Memo(12)
_layouts: Memo[tuple[bytes, int, dict[str, str]]] = Memo(32 * 2**20, lambda kept: len(kept[0]))


def embedded(
    request: HttpRequest, folder: Path, prefix: str, audience: Audience | None = None
) -> SafeString:
    """Dash's entry point and scripts, for a page whose Dash requests go to `prefix`."""
    fragment = forward(request, folder, "", audience).content.decode()
    return mark_safe(fragment.replace(MOUNT, prefix.strip("/")))  # holds no user's text


def page_policy() -> str:
    """For pages with figures. Dash starts by an inline script, and Plotly compiles WebGL code."""
    return policy(script_src=[*app.csp_hashes(), "'unsafe-eval'"])


def forward(
    request: HttpRequest, folder: Path, route: str, audience: Audience | None = None
) -> HttpResponse:
    environ = request.META | {
        "REQUEST_METHOD": request.method,
        "SCRIPT_NAME": "",
        "PATH_INFO": f"/{route}",
        "wsgi.url_scheme": request.scheme,
        "wsgi.input": io.BytesIO(request.body),
        "CONTENT_LENGTH": str(len(request.body)),
    }
    view = loaded_view(folder, audience)

    def ask() -> tuple[bytes, int, dict[str, str]]:
        with serving(view):
            answer = Response.from_app(app.server, environ, buffered=True)
        headers = {name: answer.headers[name] for name in _PASSED_HEADERS if name in answer.headers}
        return answer.get_data(), answer.status_code, headers

    is_layout = (request.method, route) == ("GET", "_dash-layout")
    content, status, headers = _layouts.get(weakref.ref(view), ask) if is_layout else ask()
    response = HttpResponse(content, status=status, headers=headers)
    if route.startswith("_dash-component-suites/"):
        patch_cache_control(response, private=True)
    else:
        patch_cache_control(response, no_store=True)
    return response


def loaded_view(folder: Path, audience: Audience | None = None) -> ResultView:
    """A member's view of the result, or that of a share link's `audience`."""
    # A result never changes, but a restored backup can put another in its place.
    written = (folder / "summary.json").stat().st_mtime_ns
    return _views.get((folder, written, audience), lambda: _load(folder, audience))


def draw_opening_view(folder: Path) -> None:
    """So that its first reader finds it drawn."""
    with serving(view := loaded_view(folder)):
        layout.page(view)
        show({}, None)


def _load(folder: Path, audience: Audience | None) -> ResultView:
    result = load_result(folder)
    if audience is None:
        return open_view(result)
    view = open_view(SharedResult(result.path, audience=audience))
    return view if audience.with_subjects else GroupOnly(view)
