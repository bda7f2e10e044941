"""Recording the checksums of files that Sylvian itself has written."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from django.db import IntegrityError
from django.db.models import Exists, OuterRef, QuerySet

from sylvian.errors import counted
from sylvian.io.checksums import file_sha256
from sylvian_platform.checksums import block_digests
from sylvian_platform.models import Analysis, Checksums, Export, State, Upload


def checksums_of(path: Path) -> dict[str, str]:
    """Of a file, or of all in a folder. It reads them, so hold no lock meanwhile."""
    if path.is_file():
        return {"": file_sha256(path)}
    files = sorted(each for each in path.rglob("*") if each.is_file())
    return {each.relative_to(path).as_posix(): file_sha256(each) for each in files}


def record_checksums(job: Analysis | Export, files: dict[str, str]) -> None:
    """Call it in the transaction that puts the files in place."""
    owner: dict[str, Any] = {"analysis" if isinstance(job, Analysis) else "export": job}
    Checksums.objects.update_or_create(defaults={"files": files}, **owner)


def record_held(uploads: QuerySet[Upload]) -> int:
    """Those that came out of a zip have no sender's checksum. Returns how many had none."""
    lacking = uploads.filter(held=True, origin="", block_digests="", size__gt=0)
    count = 0
    for upload in lacking.select_related("batch"):
        with suppress(FileNotFoundError):
            digests = "".join(block_digests(upload.file))
            count += lacking.filter(pk=upload.pk).update(block_digests=digests)
    return count


def record_at_first_sight() -> list[str]:
    """For what earlier versions stored. Returns a note to show, if there was any."""
    analyses = Analysis.objects.filter(~Exists(Checksums.objects.filter(analysis=OuterRef("pk"))))
    exports = Export.objects.filter(~Exists(Checksums.objects.filter(export=OuterRef("pk"))))
    counts = {
        "result": sum(_adopt(job, job.result_folder) for job in analyses.filter(state=State.DONE)),
        "export": sum(_adopt(job, job.file) for job in exports.filter(state=State.DONE)),
        "held upload": record_held(Upload.objects.all()),
    }
    if not any(counts.values()):
        return []
    what = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    return [f"Checksums were recorded for the first time for {what}. Earlier changes cannot show."]


def _adopt(job: Analysis | Export, path: Path) -> bool:
    with suppress(FileNotFoundError, IntegrityError):  # it is being deleted
        if files := checksums_of(path):
            record_checksums(job, files)
            return True
    return False
