"""The time to serve the trace viewer, for a long recording against a one-minute one.

    python benchmarks/viewer.py [--minutes 60]

Both are FIF files of 306 channels at 1 kHz with an event every 2 s. An hour takes 6 GB in the
temporary folder. Requests go through all of Django, in this process and one after another, with
the store in the system's file cache.
"""

import argparse
import logging
import math
import os
import statistics
import tempfile
import threading
import time
from contextlib import suppress
from typing import Any

import django
import mne
import numpy as np
import psutil

from sylvian.io.dataset import scan
from sylvian.quality.store import TILE_BINS
from sylvian_platform.startup import configure

SFREQ, WIDTH, SPAN, ROUNDS, TARGET = 1000, 1000, 10, 25, 2


class RepeatedNoise(mne.io.BaseRaw):
    """Any length, of which MNE holds only the second that it is writing."""

    def __init__(self, n_samples: int) -> None:
        info = mne.channels.read_meg_canonical_info("neuromag")
        with info._unlock():
            info.update(sfreq=float(SFREQ), lowpass=SFREQ / 2, highpass=0.0)
        noise = np.random.default_rng(0).normal(0, 1e-12, (info["nchan"], 10_007))
        super().__init__(info, last_samps=[n_samples - 1], raw_extras=[{"noise": noise}])

    def _read_segment_file(
        self, data: Any, idx: Any, fi: int, start: int, stop: int, *_: Any
    ) -> None:
        data[:] = self._raw_extras[fi]["noise"].take(range(start, stop), axis=1, mode="wrap")[idx]


def add_recording(study: Any, minutes: float) -> Any:
    from sylvian_platform.services.recordings import session_of

    session = session_of(study, str(study.recordings.count() + 1), "")
    recording = study.recordings.create(session=session, name="noise_raw.fif", format="fif")
    recording.folder.mkdir(parents=True)
    raw = RepeatedNoise(round(minutes * 60 * SFREQ))
    raw.set_annotations(mne.Annotations(np.arange(1, minutes * 60 - 1, 2), 0, "go"))
    raw.save(recording.folder / recording.name)
    [source] = scan(recording.folder / recording.name)
    recording.contents_json = source.contents.model_dump_json()
    recording.save()
    for file in source.files:
        recording.files.create(**file.model_dump())
    return recording


def assess(recording: Any) -> None:
    """As a worker does it, in a child process."""
    from sylvian_platform.broker import Lane
    from sylvian_platform.services.quality import standing_of
    from sylvian_workers.work import Worker

    standing_of(recording)
    worker = threading.Thread(target=Worker().drain, args=[Lane.IMPORTS])
    started, peak = time.perf_counter(), 0
    worker.start()
    while worker.is_alive():
        with suppress(psutil.Error):
            peak = max([peak, *(child.memory_info().rss for child in psutil.Process().children())])
        worker.join(0.05)
    seconds = time.perf_counter() - started
    store = standing_of(recording).store
    size = sum(path.stat().st_size for path in store.folder.iterdir())
    print(
        f"{store.report.summary.duration / 60:g} min: assessed in {seconds:.1f} s with a peak of "
        f"{peak / 1e6:.0f} MB. Store {size / 1e6:,.0f} MB, {size / recording.size:.0%} of the "
        f"file's {recording.size / 1e6:,.0f} MB."
    )


def views_of(recording: Any) -> dict[str, list[str]]:
    """What the page asks for to show each view, 1,000 pixels wide."""
    job, own = recording.assessments.get(), f"/recordings/{recording.pk}"
    report = job.store.report

    def tiles(start: float, span: float) -> list[str]:
        size = max(2 ** math.ceil(math.log2(span * SFREQ / (2 * WIDTH))), report.pyramid.sizes[0])
        first, end = (seconds * SFREQ / size / TILE_BINS for seconds in (start, start + span))
        columns = range(math.floor(first), math.ceil(end))
        return [f"{own}/quality/tiles/{job.key}/{size}/{column}/0" for column in columns]

    page = [f"{own}/quality", f"/api/v1{own}/timeline", f"/api/v1{own}/spectrum"]
    return {
        "Page with its first traces": page + tiles(0, SPAN),
        "Jump to the middle": tiles(report.summary.duration / 2, SPAN),
        "Whole recording": tiles(0, report.summary.duration),
    }


def compare(client: Any, recordings: list[Any]) -> bool:
    short, long = map(views_of, recordings)
    ratios = []
    for view in short:
        times: list[list[float]] = [[], []]
        for _ in range(ROUNDS):  # by turns, so that a busy moment slows both
            for paths, own in zip((short[view], long[view]), times, strict=True):
                started = time.perf_counter()
                assert {client.get(path).status_code for path in paths} == {200}
                own.append(time.perf_counter() - started)
        first, second = (statistics.median(own) * 1000 for own in times)
        ratios.append(second / first)
        print(f"{view}: {first:.1f} ms short, {second:.1f} ms long, ratio {ratios[-1]:.2f}")
    return max(ratios) <= TARGET


def main(minutes: float) -> None:
    configure()
    django.setup()
    from django.core.management import call_command
    from django.test import Client

    from sylvian_platform.models import Study, User

    logging.getLogger("sylvian_platform.broker").setLevel(logging.ERROR)  # there is none
    call_command("migrate", verbosity=0)
    study, user = Study.objects.create(name="Viewer"), User.objects.create(email="a@localhost")
    study.memberships.create(user=user, role="owner")
    recordings = [add_recording(study, length) for length in (1, minutes)]
    for recording in recordings:
        assess(recording)
    client = Client(headers={"Host": "localhost"})
    client.force_login(user)
    verdict = "met" if compare(client, recordings) else "missed"
    print(f"The target, a ratio of at most {TARGET}, is {verdict}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Time the trace viewer.")
    parser.add_argument("--minutes", type=float, default=60, help="of the long recording")
    minutes = parser.parse_args().minutes
    with tempfile.TemporaryDirectory() as folder, mne.use_log_level("error"):
        os.environ["SYLVIAN_DATA_DIR"] = folder
        for name in ("DATABASE_URL", "REDIS_URL"):  # never a real install's
            os.environ.pop(name, None)
        main(minutes)
