"""The web server."""

import socket
import sys
import threading
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from urllib.parse import urlsplit

import waitress
from django.core.handlers.wsgi import WSGIHandler
from django.db.models import Max
from django.urls import get_resolver

from sylvian.pipelines import pipeline_names
from sylvian_platform.checksums import PIECE
from sylvian_platform.models import Analysis, State
from sylvian_platform.services.accounts import server_address
from sylvian_platform.services.uploads import MAX_REQUEST_BYTES
from sylvian_platform.serving.network import trusted_proxy
from sylvian_platform.startup import loading_code

_THREADS = 24  # enough that pages find one while others wait for figures to be drawn
_CONNECTIONS = 500  # a browser holds six open
_SWITCH_SECONDS = 0.001
_DRAWN_AHEAD = 6
_FIGURES = "sylvian_frontend.results"  # by name, as the routes are


def serve_in_background(listener: socket.socket) -> None:
    """Its threads end with the process. Every write of theirs is one that may be cut short."""
    warnings.filterwarnings("ignore", message="No directory at")  # WhiteNoise: nothing collected
    with loading_code():
        get_resolver().url_patterns  # noqa: B018 (the views now, and not under the first visitor)
        _load_figure_code()
    # The last address in the header is the one that the proxy itself saw.
    proxy = {"trusted_proxy": trusted_proxy(), "trusted_proxy_headers": {"x-forwarded-for"}}
    # After each query, a page waits this long for a thread that is drawing to let it go on.
    sys.setswitchinterval(_SWITCH_SECONDS)
    server = waitress.create_server(
        WSGIHandler(),
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_CONNECTIONS,
        ident="Sylvian",
        url_scheme=urlsplit(server_address()).scheme or "http",
        max_request_body_size=MAX_REQUEST_BYTES + 1,
        inbuf_overflow=16 * 2**20,  # a usual chunk never touches the temporary folder
        recv_bytes=PIECE,
        asyncore_use_poll=True,
        **(proxy if trusted_proxy() else {}),
    )
    threading.Thread(target=server.run, daemon=True).start()
    threading.Thread(target=draw_ahead, args=[newest_results()], daemon=True).start()


def newest_results() -> list[Path]:
    """One each of the studies that last had one."""
    done = Analysis.objects.filter(state=State.DONE).values("study").annotate(last=Max("pk"))
    newest = Analysis.objects.filter(pk__in=done.values("last"))[:_DRAWN_AHEAD]
    return [analysis.result_folder for analysis in newest]


def draw_ahead(results: list[Path]) -> None:
    """After a restart everyone comes back at once, and a first view takes most of a second."""
    for folder in results:
        with suppress(Exception):  # its reader will meet the same fault, and be told
            import_module(f"{_FIGURES}.mount").draw_opening_view(folder)


def _load_figure_code() -> None:
    """It takes seconds, so only for the kinds of result that there are to look at."""
    done = Analysis.objects.filter(state=State.DONE).order_by()
    for name in set(done.values_list("pipeline", flat=True)).intersection(pipeline_names()):
        import_module(f"{_FIGURES}.mount")
        import_module(f"{_FIGURES}.{name.replace('-', '_')}.view")
