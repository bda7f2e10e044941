"""Recordings that are assessed from memory, and the rows and stores that pages need."""

from unittest.mock import patch

import mne
import numpy as np

from sylvian.quality.assess import assess
from sylvian.quality.store import Store
from tests.support.sensors import coloured_noise, fake_input

SFREQ = 200.0


def noise(n_channels=16, seconds=20, seed=0):
    shape = (n_channels, round(seconds * SFREQ))
    return 1e-5 * coloured_noise(np.random.default_rng(seed), shape, SFREQ, peak=0.5)


def raw_of(data, types="ecog", names=None, sfreq=SFREQ, **keywords):
    info = mne.create_info(names or [f"E{n}" for n in range(len(data))], sfreq, types)
    return mne.io.RawArray(data, info, verbose="error", **keywords)


def store_of(data, folder, source=None, **keywords):
    """Assess an MNE object as if a file held it."""
    with patch("sylvian.quality.assess.read_recording", return_value=data):
        assess(source or fake_input(), folder, **keywords)
    return Store(folder)


def add_assessed(study, subject, data, *, name=None, **fields):
    """A recording with no file, whose assessment is done."""
    from sylvian_platform.models import State
    from sylvian_platform.services.quality import standing_of
    from tests.support.pages import add_recording

    is_epochs = isinstance(data, mne.BaseEpochs)
    names = ["go"] * len(data) if is_epochs else list(data.annotations.description)
    recording = add_recording(
        study,
        subject,
        name=name,
        kind="epochs" if is_epochs else "recording",
        sfreq=data.info["sfreq"],
        n_samples=len(data.times),
        channels=dict(zip(data.ch_names, data.get_channel_types(), strict=True)),
        events={each: names.count(each) for each in names if not each.startswith("BAD")},
        bad_channels=data.info["bads"],
    )
    vars(recording).update(fields)
    recording.save()
    summary = store_of(data, standing_of(recording).assessment.store.folder).report.summary
    recording.assessments.update(state=State.DONE, summary_json=summary.model_dump_json())
    return recording


def with_events(raw, *descriptions):
    """One a second from 1 s on. Bad spans last half a second."""
    descriptions = descriptions or ("go",)
    durations = [0.5 * each.startswith("BAD") for each in descriptions]
    return raw.set_annotations(
        mne.Annotations(1.0 + np.arange(len(durations)), durations, descriptions)
    )
