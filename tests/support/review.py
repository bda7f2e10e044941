"""Small files for the review's tests."""

from unittest.mock import patch

import numpy as np

from sylvian_platform.broker import Lane
from sylvian_platform.models import Assessment
from sylvian_workers import work
from tests.support.formats import save_cnt
from tests.support.jobs import send_files
from tests.support.recordings import make_raw, save

TRIGGERS = [(300, 1, 5), (400, 257, 5), (900, 2, 5)]


def import_runs(study, user, folder, *names):
    """A FIF recording of ten seconds under each name."""
    files = {
        name: save(make_raw(triggers=TRIGGERS, first_samp=70, seed=seed), folder / name)
        for seed, name in enumerate(names)
    }
    return [upload.recording for upload in import_files(study, user, files).values()]


def import_text(study, user, folder, name, text):
    (folder / "text").write_text(text)
    return import_files(study, user, {name: folder / "text"})[name].recording


def undecided_cnt(path, seed=0):
    """600 samples of 16 bits, which would also pass for 300 of 32."""
    samples = np.random.default_rng(seed).integers(0, 2**15, (4, 600)).astype("<i2")
    return save_cnt(path, samples, events=[(100, 7, 0)])


def fresh(recording):
    return type(recording).objects.get(pk=recording.pk)


def run_readings():
    """Do the queued imports, previews and rereads, but not the assessments that follow them."""
    with patch.dict(work.KINDS):
        kinds = work.KINDS[Lane.IMPORTS]
        work.KINDS[Lane.IMPORTS] = [kind for kind in kinds if kind.model is not Assessment]
        work.Worker().drain(Lane.IMPORTS)


def import_files(study, user, files):
    """As `jobs.import_files`, without the time that assessments take."""
    batch = send_files(study, user, files)
    run_readings()
    return {upload.path: upload for upload in batch.uploads.all()}
