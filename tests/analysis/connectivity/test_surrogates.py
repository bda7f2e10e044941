import numpy as np
import pytest

from sylvian.connectivity.iaaft import Iaaft
from sylvian.connectivity.measures import band_connectivity
from sylvian.connectivity.surrogates import compare_with_null, wpli_null
from sylvian.spectra.morlet import MorletBand, band_frequencies
from tests.support.sensors import coloured_noise

ALPHA = band_frequencies(8, 12)
SCHEMES = pytest.mark.parametrize("scheme", ["crossed", "independent"])


def run_test(signals, band, edges=((0, 1),), seed=0, **options):
    seeds = [1000 * seed + index for index in range(len(signals))]
    observed = band_connectivity(signals, edges, band, ["wpli"])["wpli"]
    return compare_with_null(observed, wpli_null(signals, edges, band, seeds=seeds, **options))


@pytest.mark.parametrize(("scheme", "count"), [("crossed", 9), ("independent", 35)])
def test_null_is_plain_wpli_of_the_same_surrogates(scheme, count):
    band = MorletBand(ALPHA, 250, 500, np.arange(250, 451, 10))
    signals = coloured_noise(np.random.default_rng(0), (2, 21, 500))
    signals /= np.abs(signals).max(axis=(1, 2), keepdims=True)
    null = wpli_null(signals, [(0, 1)], band, seeds=[5, 6], count=count, scheme=scheme)

    pairs = list(np.ndindex(3, 3)) if scheme == "crossed" else [(i, i) for i in range(count)]
    assert null.shape == (1, 21, len(pairs))
    for draw, (i, j) in enumerate(pairs):
        x = Iaaft(signals[0]).draw(np.random.default_rng([5, i]))
        y = Iaaft(signals[1]).draw(np.random.default_rng([6, j]))
        expected = band_connectivity(np.stack([x, y]), [(0, 1)], band)["wpli"]
        np.testing.assert_allclose(null[..., draw], expected, atol=1e-4)


@SCHEMES
@pytest.mark.parametrize("subtract_evoked", [False, True])
def test_rejects_noise_at_the_nominal_rate(scheme, subtract_evoked):
    # Times 0.5 s apart and edges that share no signal: 4,000 all but independent tests.
    band = MorletBand(ALPHA, 50, 151, np.arange(25, 126, 25))
    edges = [(index, index + 1) for index in range(0, 40, 2)]
    p = []
    for seed in range(40):
        signals = coloured_noise(np.random.default_rng(seed), (40, 8, 151), 50, peak=seed % 2)
        signals -= signals.mean(axis=1, keepdims=True) * subtract_evoked
        count = 100 if scheme == "crossed" else 19
        options = {"count": count, "scheme": scheme, "subtract_evoked": subtract_evoked}
        p.append(run_test(signals, band, edges, seed, **options).p)
    assert np.mean(np.array(p) <= 0.05) == pytest.approx(0.05, abs=0.011)
    assert np.mean(np.array(p) <= 0.5) == pytest.approx(0.5, abs=0.025)


@SCHEMES
def test_finds_a_coupling_only_while_it_lasts(scheme):
    rng = np.random.default_rng(0)
    times = np.arange(251) / 125
    signals = coloured_noise(rng, (2, 40, 251), 125)
    phases = 2 * np.pi * (10 * times + rng.random((40, 1)))
    signals += 1.5 * np.stack([np.sin(phases), np.cos(phases)]) * (np.abs(times - 1.5) < 0.15)
    band = MorletBand(ALPHA, 125, 251, np.array([60, 188]))
    test = run_test(signals * 1e-13, band, count=49, scheme=scheme)
    assert test.p[0, 0] > 0.05
    assert test.p[0, 1] == 1 / 50
    assert (test.median < test.percentile_95).all()


def test_both_schemes_give_the_same_null():
    signals = coloured_noise(np.random.default_rng(0), (2, 30, 126), 62.5)
    band = MorletBand(ALPHA, 62.5, 126, np.arange(30, 100, 10))
    crossed, independent = (run_test(signals, band, scheme=s) for s in ("crossed", "independent"))
    assert crossed.percentile_95.mean() == pytest.approx(independent.percentile_95.mean(), rel=0.03)
    assert crossed.median.mean() == pytest.approx(independent.median.mean(), rel=0.03)


@SCHEMES
def test_threads_do_not_change_a_bit(scheme):
    signals = coloured_noise(np.random.default_rng(0), (3, 15, 251), 125)
    band = MorletBand(ALPHA, 125, 251, np.arange(125, 226))
    options = {"seeds": [1, 2, 3], "count": 40, "scheme": scheme}
    one, three = (wpli_null(signals, [(0, 1), (2, 1)], band, threads=n, **options) for n in (1, 3))
    assert np.array_equal(one, three)


def test_a_tie_counts_against_the_effect():
    null = np.array([[[0.2, 0.9999999, 0.5]]], np.float32)
    assert compare_with_null(np.ones((1, 1)), null).p.item() == 2 / 4
