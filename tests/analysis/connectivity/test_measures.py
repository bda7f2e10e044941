import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mne_connectivity import phase_slope_index, spectral_connectivity_epochs

from sylvian.connectivity.measures import band_connectivity, further_measures
from sylvian.spectra.morlet import MorletBand, band_frequencies
from tests.support.sensors import coloured_noise

BAND = MorletBand(band_frequencies(8, 12), 125, 251, np.arange(125, 226))
MNE_SETTINGS = {
    "indices": ([0], [1]),
    "sfreq": 125,
    "mode": "cwt_morlet",
    "cwt_freqs": BAND.frequencies,
    "cwt_n_cycles": BAND.frequencies / 2,
    "verbose": "error",
}


def delayed_pair(seed=0, trials=60, delay=3):
    """The second signal repeats the first after `delay` samples, in noise."""
    source, *noise = coloured_noise(np.random.default_rng(seed), (3, trials, 260), 125)
    return (
        np.stack([source[:, delay : delay + 251], source[:, :251]])
        + 0.7 * np.array(noise)[..., :251]
    )


def measure(signals):
    return {name: v[0] for name, v in band_connectivity(signals, [(0, 1)], BAND).items()}


def test_matches_mne_connectivity():
    signals = delayed_pair()
    ours = measure(signals) | further_measures(signals, [(0, 1)], BAND, ["plv", "imcoh"])
    names = {"wpli": "wpli", "wpli2_debiased": "wpli_debiased", "dpli": "dpli", "plv": "plv"}
    for theirs, name in names.items():
        found = spectral_connectivity_epochs(signals.swapaxes(0, 1), method=theirs, **MNE_SETTINGS)
        expected = found.get_data()[0].mean(axis=0)[BAND.samples]
        np.testing.assert_allclose(ours[name].ravel(), expected, atol=1e-9)
    slope = phase_slope_index(signals.swapaxes(0, 1), fmin=7.5, fmax=12.5, **MNE_SETTINGS)
    np.testing.assert_allclose(ours["psi"], slope.get_data()[0, 0, BAND.samples], atol=1e-9)


def test_finds_a_delay_and_who_leads():
    signals = delayed_pair(trials=300)
    forward, backward = measure(signals), measure(signals[::-1])
    assert forward["wpli"].min() > 0.8
    assert forward["dpli"].min() > 0.75
    assert forward["psi"].mean() > 0.05
    np.testing.assert_allclose(backward["dpli"], 1 - forward["dpli"])
    np.testing.assert_allclose(backward["psi"], -forward["psi"], atol=1e-12)


def test_a_flipped_sign_inverts_dpli_alone():
    signals = delayed_pair()
    plain, flipped = measure(signals), measure(signals * np.array([1, -1])[:, None, None])
    np.testing.assert_allclose(flipped["dpli"], 1 - plain["dpli"])
    for name in ("wpli", "wpli_debiased", "psi"):
        np.testing.assert_allclose(flipped[name], plain[name])


@pytest.mark.parametrize(("trials", "chance"), [(10, 0.34), (200, 0.08)])
def test_mixing_without_delay_stays_at_chance(trials, chance):
    found = [measure(delayed_pair(seed, trials, delay=0)) for seed in range(60)]
    means = {name: np.mean([one[name] for one in found]) for name in found[0]}
    assert means["wpli"] == pytest.approx(chance, rel=0.12)
    assert means["wpli_debiased"] == pytest.approx(0, abs=0.03)
    assert means["dpli"] == pytest.approx(0.5, abs=0.02)
    assert means["psi"] == pytest.approx(0, abs=0.02)


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.integers(-25, 10), st.integers(-25, 10))
def test_scale_changes_nothing(first, second):
    signals = delayed_pair(trials=12)
    scaled = (signals * 10.0 ** np.array([first, second])[:, None, None]).astype(np.float32)
    expected = measure(signals)
    for name, values in measure(scaled).items():
        np.testing.assert_allclose(values, expected[name], atol=1e-4)
