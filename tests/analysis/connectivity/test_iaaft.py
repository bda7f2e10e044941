import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from neurokit2 import signal_surrogate

from sylvian.connectivity.iaaft import Iaaft
from tests.support.sensors import coloured_noise


def spectral_error(surrogates, series):
    found, wanted = (np.abs(np.fft.rfft(x))[:, 1:] for x in (surrogates, series))
    return np.mean(np.linalg.norm(found - wanted, axis=1) / np.linalg.norm(wanted, axis=1))


@pytest.mark.parametrize("peak", [0, 2])
def test_spectrum_is_as_close_as_neurokits_converged_one(peak):
    series = coloured_noise(np.random.default_rng(0), (60, 500), peak=peak)
    theirs = [signal_surrogate(x, method="IAAFT", random_state=i) for i, x in enumerate(series)]
    ours = Iaaft(series).draw(np.random.default_rng(1))
    assert spectral_error(ours, series) < 1.1 * spectral_error(np.array(theirs), series)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.integers(3, 700), st.integers(-20, 8), st.sampled_from([0, 1e4]))
def test_keeps_the_values_at_any_length_scale_and_offset(length, exponent, offset):
    rng = np.random.default_rng(length)
    series = (rng.exponential(size=(9, length)) + offset) * 10.0**exponent
    surrogates = Iaaft(series).draw(rng)
    np.testing.assert_allclose(np.sort(surrogates), np.sort(series), atol=1e-5 * 10.0**exponent)


def test_phases_are_new_in_every_row_and_draw():
    series = np.tile(coloured_noise(np.random.default_rng(0), (1, 500)), (400, 1))
    generator, rng = Iaaft(series), np.random.default_rng(1)
    first, second = (np.fft.rfft(generator.draw(rng))[:, 5:60] for _ in range(2))
    for phases in (np.angle(first), np.angle(first / second)):
        assert np.abs(np.exp(1j * phases).mean(axis=0)).max() < 0.15


def test_a_constant_row_stays_constant():
    assert set(Iaaft(np.full((2, 64), 3.0)).draw(np.random.default_rng(0)).ravel()) == {3.0}


@pytest.mark.parametrize("length", [60, 61, 75])
def test_follows_the_plain_algorithm_from_the_same_shuffle(length):
    series = coloured_noise(np.random.default_rng(0), (37, length))
    values, amplitudes = np.sort(series), np.abs(np.fft.rfft(series))

    def ranked_like(template):
        return np.take_along_axis(values, template.argsort().argsort(), axis=1)

    expected = ranked_like(np.random.default_rng(1).random(series.shape, np.float32))
    for _ in range(20):
        phases = np.exp(1j * np.angle(np.fft.rfft(expected)))
        expected = ranked_like(np.fft.irfft(amplitudes * phases, length))
    found = Iaaft(series).draw(np.random.default_rng(1))
    # Rounding can swap two all but equal values, and that row then goes its own way.
    assert np.isclose(found, expected, atol=1e-5 * series.std()).all(axis=1).mean() > 0.9


@pytest.mark.parametrize("neighbour", [0, np.nan, 1e20])
def test_a_row_is_untouched_by_the_one_that_shares_its_fft(neighbour):
    series = coloured_noise(np.random.default_rng(0), (32, 60))
    expected = Iaaft(series).draw(np.random.default_rng(1))
    series[1::2] *= neighbour
    found = Iaaft(series).draw(np.random.default_rng(1))
    assert (found[::2] == expected[::2]).all(axis=1).mean() > 0.9
    assert np.isnan(found[1::2]).all() == np.isnan(neighbour)
