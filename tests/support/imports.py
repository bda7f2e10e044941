"""Importing files that a test holds as bytes."""

import io
import wave
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from sylvian_platform.models import Recording
from sylvian_workers.attempts import Attempt, claim
from sylvian_workers.imports import batches
from sylvian_workers.work import Worker
from tests.support import recordings
from tests.support.jobs import send_files


@cache
def fif(seed=0):
    with TemporaryDirectory() as folder:
        raw = recordings.make_raw(300, seed=seed)
        return recordings.save(raw, Path(folder) / "raw.fif").read_bytes()


def wav(length=100):
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(b"\1\0\2\0" * length)
    return buffer.getvalue()


def events(name="pa"):
    return f"onset\tduration\ttrial_type\n1\t0\t{name}\n".encode()


def queue(study, user, files, options=None):
    with TemporaryDirectory() as folder:
        paths = {name: Path(folder) / str(number) for number, name in enumerate(files)}
        for name, path in paths.items():
            path.write_bytes(files[name])
        return send_files(study, user, paths, options)


def run_batch(batch):
    """This job alone, and none that it queues. Returns {path: Upload}."""
    batch.refresh_from_db()
    assert claim(batch)
    with Attempt(batch, 1, Worker().stopping) as attempt:
        batches.run(batch, attempt)
    return {upload.path: upload for upload in batch.uploads.all()}


def verdicts(uploads):
    return {path: upload.verdict for path, upload in uploads.items()}


def labels():
    return sorted((each.subject_label, each.name) for each in Recording.objects.current())
