import numpy as np
import pytest
from mne.time_frequency import csd_array_morlet, tfr_array_morlet

from sylvian.spectra.csd import band_csd, csd_samples

ALPHA = np.arange(8.0, 13.0)


def mixed_noise(n_trials, n_samples):
    rng = np.random.default_rng(0)
    return (rng.normal(size=(4, 4)) @ rng.normal(size=(n_trials, 4, n_samples))).astype(np.float32)


@pytest.mark.parametrize(("sfreq", "n_samples"), [(250, 501), (128, 120)])
@pytest.mark.parametrize("frequencies", [ALPHA, np.array([20.0]), np.arange(13.0, 41.0)])
def test_it_is_the_mean_product_of_mnes_coefficients(sfreq, n_samples, frequencies):
    trials = mixed_noise(19, n_samples)
    found = tfr_array_morlet(trials, sfreq, frequencies, frequencies / 2, zero_mean=True)
    found = found[..., csd_samples(n_samples, sfreq)]
    expected = (found[:, :, None] * found[:, None].conj()).real.mean(axis=(0, 3, 4)) / sfreq
    np.testing.assert_allclose(band_csd(trials, sfreq, frequencies), expected, rtol=1e-5)


def test_its_few_samples_stand_for_all_that_mne_averages():
    trials = mixed_noise(30, 501)
    expected = csd_array_morlet(
        trials.astype(float), 250, ALPHA, tmin=0.24, tmax=1.76, n_cycles=ALPHA / 2, verbose="error"
    )
    expected = expected.mean().get_data().real
    assert np.linalg.norm(band_csd(trials, 250, ALPHA) - expected) < 0.02 * np.linalg.norm(expected)


def test_tesla_does_not_underflow():
    trials = mixed_noise(3, 251)
    small = band_csd(trials * np.float32(1e-25), 125, ALPHA)
    np.testing.assert_allclose(small * 1e50, band_csd(trials, 125, ALPHA), rtol=1e-4)


def test_offsets_and_other_bands_stay_out():
    trials = mixed_noise(10, 501)
    intruder = 30 + 30 * np.sin(2 * np.pi * 30 * np.arange(501) / 250)
    clean = band_csd(trials, 250, ALPHA)
    change = band_csd(trials + intruder, 250, ALPHA) - clean
    assert np.linalg.norm(change) < 0.02 * np.linalg.norm(clean)
