"""Uploads and jobs for tests that have a database but no server. Children are still real."""

from pathlib import Path

from sylvian_platform.broker import Lane
from sylvian_platform.checksums import checksum
from sylvian_platform.services import uploads
from sylvian_workers.work import Worker


def run_jobs():
    """Do all queued work, here and now."""
    for lane in (Lane.IMPORTS, Lane.ANALYSES):
        Worker().drain(lane)


def send_files(study, user, files, options=None):
    """Queue the import of {name: path}, and return the batch."""
    files = {name: Path(path) for name, path in files.items()}
    batch = uploads.open_batch(study, user, [(n, path.stat().st_size) for n, path in files.items()])
    for upload in batch.uploads.filter(received=0):
        uploads.append(upload, 0, upload.size, [files[upload.path].read_bytes()])
    uploads.finish_batch(batch, {name: checksum(path) for name, path in files.items()}, options)
    return batch


def import_files(study, user, files, options=None):
    """Import {name: path}, and return {name: Upload}, each with its verdict."""
    batch = send_files(study, user, files, options)
    Worker().drain(Lane.IMPORTS)
    return {upload.path: upload for upload in batch.uploads.all()}
