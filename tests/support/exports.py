"""Export some data, and read it back without the exporter's own check."""

import mne
import mne_bids
import numpy as np

from sylvian.bids.dataset import write_dataset
from sylvian.bids.plan import ExportOptions, plan_export
from sylvian.io.dataset import scan
from sylvian.io.events import read_events
from sylvian.io.recordings import read_recording


def export(inputs, root, metadata=None, **options):
    report = write_dataset(plan_export(inputs, metadata, ExportOptions(**options)), root)
    assert report.failed == []
    return report


def one(path, options=None, **changes):
    [source] = scan(path, options, everything=True)
    return source.model_copy(update=changes)


def events(source, raw=None):
    found = read_events(raw or read_recording(source), source)
    return sorted(zip(found.samples.tolist(), found.names, strict=True))


def through_mne_bids(root, written):
    path = mne_bids.get_bids_path_from_fname(root / written.path).update(root=root)
    return mne_bids.read_raw_bids(path, verbose="error")


def annotated(raw):
    """(sample, name, duration), with samples as MNE counts them."""
    marks = raw.annotations
    samples = raw.time_as_index(marks.onset - raw.first_time, use_rounding=True).tolist()
    return sorted(zip(samples, marks.description, marks.duration.round(5).tolist(), strict=True))


def everything_in(root):
    """Every name and byte."""
    files = [path for path in sorted(root.rglob("*")) if path.is_file()]
    return b"\n".join(bytes(path.relative_to(root)) + b"\n" + path.read_bytes() for path in files)


def make_meg(n_samples=1000, *, sfreq=100.0, first_samp=0, triggers=(), seed=0):
    """Two magnetometers and a trigger channel. A trigger is (sample, code, length)."""
    data = np.random.default_rng(seed).normal(0, 1e-13, (3, n_samples))
    data[2] = 0
    for sample, code, length in triggers:
        data[2, sample : sample + length] = code
    info = mne.create_info(["MEG 001", "MEG 002", "STI 014"], sfreq, ["mag", "mag", "stim"])
    return mne.io.RawArray(data, info, first_samp=first_samp, verbose="error")
