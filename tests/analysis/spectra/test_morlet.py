import numpy as np
import pytest
from mne.time_frequency import tfr_array_morlet

from sylvian.spectra.morlet import apply_morlet, band_frequencies, morlet_matrix


@pytest.mark.parametrize("sfreq", [128, 250, 300.3])
def test_matches_mne_up_to_the_edges(sfreq):
    signals = np.random.default_rng(0).normal(size=(3, 2, 400))
    frequencies = np.array([2.0, 8, 31])
    expected = tfr_array_morlet(signals, sfreq, frequencies, frequencies / 2, zero_mean=True)
    found = apply_morlet(signals, morlet_matrix(400, sfreq, frequencies, np.arange(400)))
    np.testing.assert_allclose(found, expected, atol=1e-10)


def test_a_band_includes_both_ends():
    assert band_frequencies(8, 12).tolist() == [8, 9, 10, 11, 12]
    assert band_frequencies(10, 10).tolist() == [10]
    np.testing.assert_allclose(band_frequencies(7.1, 9.1), [7.1, 8.1, 9.1])
