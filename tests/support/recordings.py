"""Small recordings for testing the readers."""

import mne
import numpy as np
from scipy.io import savemat

from sylvian.io.dataset import scan
from sylvian.io.events import read_events
from sylvian.io.recordings import read_recording

SFREQ = 100.0


def make_raw(n_samples=1000, *, first_samp=0, triggers=(), seed=0):
    """Three EEG channels and a trigger channel. A trigger is (sample, code, length)."""
    data = np.random.default_rng(seed).normal(0, 1e-5, (4, n_samples))
    data[3] = 0
    for sample, code, length in triggers:
        data[3, sample : sample + length] = code
    info = mne.create_info(["C3", "C4", "Cz", "STI 014"], SFREQ, ["eeg"] * 3 + ["stim"])
    return mne.io.RawArray(data, info, first_samp=first_samp, verbose="error")


def save(data, path, **keywords):
    path.parent.mkdir(parents=True, exist_ok=True)
    data.save(path, verbose="error", **keywords)
    return path


def save_eeglab(path, *, samples_in=None, events=(), seed=0):
    """Returns the samples in volts. An event is (type, latency from 1, duration in samples)."""
    data = np.random.default_rng(seed).normal(0, 10, (2, 500)).astype("<f4")
    fields = {"nbchan": 2, "pnts": 500, "trials": 1, "srate": SFREQ, "xmin": 0.0, "xmax": 4.99}
    fields["data"] = samples_in or data
    fields["chanlocs"] = np.array([("C3",), ("C4",)], dtype=[("labels", object)])
    columns = [("type", object), ("latency", object), ("duration", object)]
    fields["event"] = np.array(list(events), dtype=columns)
    savemat(path, {"EEG": fields}, appendmat=False)
    if samples_in:
        data.T.tofile(path.parent / samples_in)
    return data.astype(float) * 1e-6


def events_of(path, **options):
    [source] = scan(path, options)
    events = read_events(read_recording(source), source)
    return list(zip(events.samples.tolist(), events.names, strict=True))
