"""Sending a stored sound file to the browser's player, which asks for ranges in order to seek."""

import re
from collections.abc import Iterator
from pathlib import Path

from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.views.decorators.http import require_safe

from sylvian_platform import access
from sylvian_platform.api.recordings import playable_file

_CHUNK = 2**18
_MOST = 2**22  # of a range; the player asks for more as it needs it


@require_safe
def audio(request: HttpRequest, recording_id: int) -> HttpResponseBase:
    path = playable_file(access.get_recording(request.user, recording_id))
    size = path.stat().st_size
    wanted = _range(request.headers.get("Range", ""), size)
    start, stop = wanted or (0, size)
    if start >= stop:
        return HttpResponse(status=416, headers={"Content-Range": f"bytes */{size}"})
    headers = {"Accept-Ranges": "bytes", "Content-Length": str(stop - start)}
    headers["Cache-Control"] = "private, no-cache"
    if wanted:
        headers["Content-Range"] = f"bytes {start}-{stop - 1}/{size}"
    return StreamingHttpResponse(
        _chunks(path, start, stop),
        status=206 if wanted else 200,
        content_type="audio/flac" if path.suffix.lower() == ".flac" else "audio/wav",
        headers=headers,
    )


def _range(header: str, size: int) -> tuple[int, int] | None:
    """None for anything but a single range, and then the whole file is a valid answer."""
    found = re.fullmatch(r"bytes=([0-9]{0,18})-([0-9]{0,18})", header)
    if not found or not any(found.groups()):
        return None
    first, last = found.groups()
    start = int(first) if first else max(size - int(last), 0)
    stop = min(int(last) + 1, size) if first and last else size
    return start, min(stop, start + _MOST)


def _chunks(path: Path, start: int, stop: int) -> Iterator[bytes]:
    with path.open("rb") as file:
        file.seek(start)
        for offset in range(start, stop, _CHUNK):
            yield file.read(min(_CHUNK, stop - offset))
