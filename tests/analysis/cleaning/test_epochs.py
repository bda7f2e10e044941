import mne
import numpy as np
import pytest

from sylvian.cleaning.channels import match_channel
from sylvian.cleaning.epochs import Grid, TrialReader, applied_projector
from sylvian.cleaning.trials import spread_evenly
from sylvian.io.dataset import scan
from sylvian.io.recordings import read_recording
from tests.support.sensors import CHANNELS, make_raw, save


def reader_of(path, grid):
    (source,) = scan(path)
    return TrialReader(read_recording(source), source, grid)


def read_all(reader):
    return np.array(list(reader.read(reader.usable(reader.find(["go"])), CHANNELS)))


def test_cuts_and_drops_the_same_trials_as_mne(tmp_path):
    raw = make_raw(0, trials=12, first_samp=777).crop(1.5, 29)
    raw.annotations.append(raw.first_time + np.array([8.0, 15.3]), [0.2, 0], "BAD_jump")
    events, _ = mne.events_from_annotations(raw, verbose="error")
    expected = mne.Epochs(raw, events, tmin=-1, tmax=1, baseline=None, verbose="error")
    found = read_all(reader_of(save(raw, tmp_path), Grid(125, -125, 251)))
    assert len(found) == 8
    np.testing.assert_array_equal(found, expected.get_data(verbose="error"))


@pytest.mark.parametrize("recorded", [1000, 512, 600.615])
@pytest.mark.parametrize("epoched", [False, True])
def test_resampling_keeps_phase_and_stops_aliases(tmp_path, recorded, epoched):
    raw = make_raw(0, trials=3, sfreq=recorded)
    events, names = mne.events_from_annotations(raw, verbose="error")
    raw[:] = 50 + np.sin(2 * np.pi * 10 * raw.times) + np.sin(2 * np.pi * 240 * raw.times)
    path = save(raw, tmp_path)
    if epoched:
        path = tmp_path / "sub-02-epo.fif"
        epochs = mne.Epochs(raw, events, names, -1.01, 1.01, baseline=None, verbose="error")
        epochs.save(path, fmt="double", verbose="error")
    times = events[:, :1] / recorded + np.arange(-250, 251) / 250
    found = read_all(reader_of(path, Grid(250, -250, 501)))[:, 0]
    inner = slice(10, -10) if epoched else slice(None)
    np.testing.assert_allclose(
        found[:, inner], 50 + np.sin(20 * np.pi * times)[:, inner], atol=5e-3
    )


def test_projector_is_the_one_that_mne_applied():
    raw = make_raw(0, trials=2).set_eeg_reference(projection=True, verbose="error")
    np.testing.assert_array_equal(applied_projector([raw.info], CHANNELS), np.eye(4))
    before = raw.get_data()
    raw.apply_proj(verbose="error")
    found = applied_projector([raw.info, raw.info], CHANNELS) @ before
    np.testing.assert_allclose(found, raw.get_data(), atol=1e-15)


def test_thinning_keeps_distinct_trials_from_the_whole_session():
    assert spread_evenly(5, 5).tolist() == [0, 1, 2, 3, 4]
    assert spread_evenly(100, 4).tolist() == [12, 37, 62, 87]
    assert len(set(spread_evenly(481, 480))) == 480


def test_channel_names_match_however_they_were_decorated():
    assert match_channel("FC5", ["Fc5.", "Fc6."]) == "Fc5."
    assert match_channel("FC5", ["EEG FC5-REF"]) == "EEG FC5-REF"
    assert match_channel("FC5", ["fc5", "Fc5."]) is None
