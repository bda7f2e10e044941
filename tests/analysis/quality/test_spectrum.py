import mne
import numpy as np
import pytest
from scipy.signal import welch

from tests.support.quality import SFREQ, noise, raw_of, store_of


@pytest.mark.parametrize(("sfreq", "length"), [(200, 400), (100.4, 201)])
def test_equals_scipys_welch_however_the_file_is_read(tmp_path, monkeypatch, sfreq, length):
    monkeypatch.setattr("sylvian.quality.signals._VALUES_A_PIECE", 1)
    data = noise(3, 70) * 1e-8 + 1e-9
    found = store_of(raw_of(data, sfreq=sfreq), tmp_path).spectrum()
    frequencies, power = welch(data, sfreq, nperseg=length)
    np.testing.assert_allclose(found.frequencies, frequencies)
    np.testing.assert_allclose(found.power, power, rtol=1e-6)


def test_no_segment_crosses_into_another_epoch(tmp_path):
    data = noise(3, 6).reshape(3, 6, 200).swapaxes(0, 1) + np.arange(6)[:, None, None]
    epochs = mne.EpochsArray(data, mne.create_info(3, SFREQ, "ecog"), verbose="error")
    expected = welch(data, SFREQ, nperseg=200)[1].mean(axis=0)
    np.testing.assert_allclose(store_of(epochs, tmp_path).spectrum().power, expected, rtol=1e-6)


def test_the_files_bad_spans_and_a_channels_gaps_are_left_out(tmp_path):
    data = noise(3)
    expected = welch(data[:, 1000:], SFREQ, nperseg=400)[1]
    expected[1] = welch(data[1, 1000:3000], SFREQ, nperseg=400)[1]
    data[:, :1000] *= 100
    data[1, 3000:] = np.inf
    raw = raw_of(data, first_samp=777).set_annotations(mne.Annotations(0, 5, "BAD_jump"))
    store = store_of(raw, tmp_path)
    np.testing.assert_allclose(store.spectrum().power, expected, rtol=1e-6)
    assert "E1 are not numbers" in store.report.notes[0]


@pytest.mark.parametrize("mains", [50, 60])
def test_line_noise_has_the_height_that_theory_gives(tmp_path, mains):
    data = np.random.default_rng(0).normal(size=(8, 12_000))
    data += np.sin(2 * np.pi * mains * np.arange(12_000) / SFREQ)
    found = store_of(raw_of(data), tmp_path).report.summary.line_noise
    # Power 1/2 within a Hann window's 1.5 bins of 0.5 Hz, over a floor of 1 / Nyquist.
    assert found.frequency == mains
    assert found.height == pytest.approx(10 * np.log10(1 + 0.5 / 0.75 * SFREQ / 2), abs=0.3)


def test_noise_has_no_line_and_a_slow_recording_cannot_tell(tmp_path):
    for seed in range(10):
        assert store_of(raw_of(noise(seed=seed)), tmp_path).report.summary.line_noise.height < 1.5
    assert store_of(raw_of(noise(), sfreq=100), tmp_path).report.summary.line_noise is None
