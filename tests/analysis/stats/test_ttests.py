import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from sylvian.stats.fdr import adjust_fdr
from sylvian.stats.ttests import cohens_d, one_sided_p, t_test


def test_matches_scipy():
    values = np.random.default_rng(0).normal(0.3, 1, (15, 6))
    ours, theirs = t_test(values), stats.ttest_1samp(values, 0)
    np.testing.assert_allclose(ours["t"], theirs.statistic)
    np.testing.assert_allclose(ours["p_two_sided"], theirs.pvalue)
    np.testing.assert_allclose([ours["ci_low"], ours["ci_high"]], theirs.confidence_interval())
    less = stats.ttest_1samp(values[:, 0], 0, alternative="less").pvalue
    assert one_sided_p(ours["t"][0], 14, -1) == pytest.approx(less)


def test_rejects_noise_at_its_level_and_finds_an_effect():
    noise = np.random.default_rng(1).normal(size=(12, 20_000))
    assert (t_test(noise)["p_two_sided"] < 0.05).mean() == pytest.approx(0.05, abs=0.005)
    assert (t_test(noise + 1.5)["p_two_sided"] < 0.05).mean() > 0.99


@pytest.mark.parametrize("values", [[0.3], [0.1] * 7, [0.0] * 3])
def test_is_undefined_without_spread(values):
    assert np.isnan(t_test(np.array(values))["p_two_sided"])


def test_effect_size_interval_covers_the_truth():
    t = t_test(np.random.default_rng(2).normal(0.8, 1, (10, 400)))["t"]
    _, low, high = np.array([cohens_d(value, 10) for value in t]).T
    assert ((low < 0.8) & (high > 0.8)).mean() == pytest.approx(0.95, abs=0.03)


@pytest.mark.parametrize(("t", "n"), [(0, 2), (-250, 2), (80, 10), (-2.7, 40), (3000, 200)])
def test_effect_size_interval_holds_the_estimate(t, n):
    d, low, high = cohens_d(t, n)
    assert low < d < high
    assert d == pytest.approx(t / np.sqrt(n))


def test_fdr_matches_statsmodels_row_by_row():
    p = np.random.default_rng(3).random((4, 50)) ** 3
    expected = [multipletests(row, method="fdr_bh")[1] for row in p]
    np.testing.assert_allclose(adjust_fdr(p), expected)


def test_fdr_rejects_noise_at_its_level():
    p = np.random.default_rng(4).random((5000, 30))
    assert (adjust_fdr(p) <= 0.05).any(axis=1).mean() == pytest.approx(0.05, abs=0.01)
