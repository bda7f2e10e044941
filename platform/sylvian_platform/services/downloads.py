"""A result's downloads that are made on request, and their names."""

import io
import tempfile
from collections.abc import Callable
from typing import IO

from django.utils.text import slugify

from sylvian.disk import is_disk_full
from sylvian.references import bibtex_of
from sylvian_platform.errors import NoRoom
from sylvian_platform.models import Action, Analysis, User
from sylvian_platform.services import activity


def result_zip(analysis: Analysis) -> IO[bytes]:
    from sylvian.engine.archive import write_archive  # pandas would slow every start
    from sylvian.engine.results import load_result

    return _made_on_disk(
        analysis, lambda out: write_archive(load_result(analysis.result_folder), out)
    )


def tables_workbook(analysis: Analysis) -> IO[bytes]:
    from sylvian.engine.results import load_result
    from sylvian.engine.workbook import write_workbook

    return _made_on_disk(
        analysis, lambda out: write_workbook(load_result(analysis.result_folder), out)
    )


def references(analysis: Analysis) -> IO[bytes]:
    methods = (analysis.result_folder / "methods.md").read_text(encoding="utf-8")
    return io.BytesIO(bibtex_of(methods).encode())


def _made_on_disk(analysis: Analysis, write: Callable[[IO[bytes]], None]) -> IO[bytes]:
    """A file with no name, which is gone once it is closed. The system's own folder may be RAM."""
    file = tempfile.TemporaryFile(dir=analysis.result_folder.parent)  # noqa: SIM115
    try:
        write(file)
        file.seek(0)
    except BaseException as error:
        file.close()
        if is_disk_full(error):
            raise NoRoom("The server's disk is too full to make this download.") from None
        raise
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
