"""Scripts and styles are linked with a digest of their contents, so browsers can keep them."""

from functools import cache
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware

from sylvian.io.checksums import file_sha256

_DIGEST = "v"


class DigestStorage(StaticFilesStorage):
    """Django's own needs its files collected first."""

    def url(self, name: str | None) -> str:
        return super().url(name) + _query(name or "")


class StaticFiles(WhiteNoiseMiddleware):
    @staticmethod
    def serve(static_file: Any, request: HttpRequest) -> HttpResponseBase:
        response = WhiteNoiseMiddleware.serve(static_file, request)
        if _DIGEST in request.GET:
            response["Cache-Control"] = "max-age=31536000, public"
        return response


@cache
def _query(name: str) -> str:
    found = name.endswith((".js", ".css")) and finders.find(name)
    return f"?{_DIGEST}={file_sha256(Path(found))[:12]}" if found else ""
