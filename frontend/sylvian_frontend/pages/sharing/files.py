"""A share link's downloads. Each is made on first demand, from a copy that holds nothing more."""

import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

from django.http import Http404

from sylvian.engine.archive import write_archive
from sylvian.engine.results import Result
from sylvian.engine.steps import digest
from sylvian.engine.workbook import write_workbook
from sylvian.sharing.copies import copied_paths, write_copy
from sylvian.sharing.result import SharedResult
from sylvian.version import __version__
from sylvian_frontend.results import mount
from sylvian_frontend.results.report import write_report
from sylvian_platform.data_folder import locked
from sylvian_platform.models import ShareLink
from sylvian_platform.services import downloads, shares

_REPORT = "report.html"
_PACKED = {"result.zip": write_archive, "tables.xlsx": write_workbook}


def copied_files(link: ShareLink) -> list[str]:
    return copied_paths(_shared(link))


def open_file(link: ShareLink, path: str) -> IO[bytes]:
    shared = _shared(link)
    if path not in (*_PACKED, _REPORT, *copied_paths(shared)):
        raise Http404
    # An upgrade may withhold more, and a restored backup may hold another result.
    made_from = [__version__, (shared.path / "summary.json").stat().st_mtime_ns]
    stamp = digest([*made_from, link.with_subjects, list(shared.pseudonyms.values())])[:16]
    folder = shares.copies_folder(link.analysis) / stamp
    copy = folder / "result"
    wanted = (folder if path in _PACKED else copy) / path
    with suppress(FileNotFoundError):
        return wanted.open("rb")
    with downloads.making(), locked(f"share-{link.analysis_id}"):
        _make(copy, lambda draft: _write_folder(shared, draft))
        if path in _PACKED:
            _make(wanted, lambda draft: _PACKED[path](Result(copy), draft))
        return wanted.open("rb")


def _shared(link: ShareLink) -> SharedResult:
    return SharedResult(link.analysis.result_folder, audience=shares.audience_of(link))


def _write_folder(shared: SharedResult, folder: Path) -> None:
    write_copy(shared, folder)
    write_report(shared, mount.loaded_view(shared.path, shared.audience), folder / _REPORT)


def _make(path: Path, write: Callable[[Path], None]) -> None:
    """Whole or not at all."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            write(Path(scratch) / path.name)
            (Path(scratch) / path.name).rename(path)
