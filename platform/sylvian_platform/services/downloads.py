"""A result's downloads that are made on request, and their names."""

import io
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from django.utils.text import slugify

from sylvian.disk import is_disk_full
from sylvian.engine.results import Result
from sylvian.references import bibtex_of
from sylvian_platform.errors import Busy, NoRoom
from sylvian_platform.models import Action, Analysis, User
from sylvian_platform.services import activity
from sylvian_platform.services.results import open_result

# Making one can take a minute, and the web server has only eight threads.
MADE_AT_ONCE = 3
_turns = threading.BoundedSemaphore(MADE_AT_ONCE)


def result_zip(analysis: Analysis) -> IO[bytes]:
    from sylvian.engine.archive import write_archive  # its libraries would slow every start

    return _made_on_disk(analysis, write_archive)


def tables_workbook(analysis: Analysis) -> IO[bytes]:
    from sylvian.engine.workbook import write_workbook

    return _made_on_disk(analysis, write_workbook)


def references(analysis: Analysis) -> IO[bytes]:
    return io.BytesIO(bibtex_of(open_result(analysis).methods).encode())


@contextmanager
def making() -> Iterator[None]:
    """A turn at making a download. Waiting for one would hold a thread too, so it is refused."""
    if not _turns.acquire(blocking=False):
        raise Busy("The server is busy making other downloads. Try again in a moment.")
    try:
        yield
    except OSError as error:
        if is_disk_full(error):
            raise NoRoom("The server's disk is too full to make this download.") from None
        raise
    finally:
        _turns.release()


def _made_on_disk(analysis: Analysis, write: Callable[[Result, IO[bytes]], None]) -> IO[bytes]:
    """A file with no name, which is gone once it is closed. The system's own folder may be RAM."""
    result = open_result(analysis)
    with making(), ExitStack() as unfinished:
        file = unfinished.enter_context(tempfile.TemporaryFile(dir=result.path.parent))
        write(result, file)
        file.seek(0)
        unfinished.pop_all()
    return file


def download_name(analysis: Analysis, ending: str) -> str:
    """Only letters, digits and hyphens of the names, and short enough for any file system."""
    names = (analysis.study.name, analysis.name)
    words = [slugify(name, allow_unicode=True)[:28].strip("-_") for name in names]
    return "_".join([*filter(None, words), str(analysis.pk), ending])


def record_download(analysis: Analysis, user: User, name: str) -> None:
    activity.record(
        analysis.study_id, user, Action.DOWNLOAD, f"Downloaded {name}.", analysis=analysis
    )
