import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.io import loadmat

from sylvian.stats.prevalence import prevalence, prevalence_difference, prevalence_quantile


def test_the_worked_example_of_ince_et_al():
    assert prevalence(28, 50) == pytest.approx((0.53684, 0.38693, 0.68003), abs=1e-5)
    assert prevalence_quantile(28, 50, 0.05) == pytest.approx(0.41482, abs=1e-5)


def test_matches_the_published_expected_widths_and_bounds(shared_data):
    published = loadmat(shared_data / "bayes-prevalence" / "bayes_scale.mat", squeeze_me=True)
    for column in (5, 20, 40):
        n = int(published["Nvals"][column])
        widths = [prevalence(k, n).high - prevalence(k, n).low for k in range(n + 1)]
        bounds = [prevalence_quantile(k, n, 0.05) for k in range(n + 1)]
        for row, truth in enumerate(published["gts"]):
            chance = stats.binom.pmf(np.arange(n + 1), n, 0.05 + 0.95 * truth)
            expected = published["res"][0, :2, row, column]
            assert chance @ np.c_[widths, bounds] == pytest.approx(expected, abs=0.01)


def test_intervals_are_one_sided_at_the_boundaries():
    assert prevalence(0, 40) == pytest.approx((0, 0, 1 - 0.04 ** (1 / 41)))
    assert prevalence(40, 40) == pytest.approx((1, (0.04 ** (1 / 41) - 0.05) / 0.95, 1))


@pytest.mark.parametrize("counts", [(12, 2, 5, 40), (0, 1, 0, 10), (1, 7, 2, 10), (3, 0, 0, 60)])
def test_difference_matches_sampling_the_truncated_dirichlet(counts):
    first, second, both, n = counts
    outcomes = np.array([first, second, both, n - first - second - both])
    theta = np.random.default_rng(0).dirichlet(outcomes + 1, 1_500_000)
    theta = theta[theta[:, :2].min(axis=1) + theta[:, 2] > 0.05]
    samples = np.sort(theta[:, 0] - theta[:, 1]) / 0.95
    inside = int(0.96 * len(samples))
    start = np.argmin(samples[inside:] - samples[:-inside])
    density, edges = np.histogram(samples, 60)

    mode, low, high = prevalence_difference(*counts)
    assert (low, high) == pytest.approx(samples[[start, start + inside]], abs=0.01)
    assert mode == pytest.approx(edges[density.argmax() :][:2].mean(), abs=0.025)


def excludes_zero(first_rate, second_rate):
    rng = np.random.default_rng(1)
    first, second = rng.random((2, 600, 30)) < np.array([first_rate, second_rate])[:, None, None]
    counts = np.c_[(first & ~second).sum(1), (second & ~first).sum(1), (first & second).sum(1)]
    found = [prevalence_difference(*map(int, row), 30) for row in counts]
    return np.mean([e.low > 0 for e in found]), np.mean([e.high < 0 for e in found])


def test_difference_is_rarely_claimed_on_noise_and_found_when_planted():
    assert sum(excludes_zero(0.05, 0.05)) < 0.04
    assert sum(excludes_zero(0.5, 0.5)) == pytest.approx(0.04, abs=0.025)
    assert excludes_zero(0.8, 0.2)[0] > 0.97


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.tuples(*[st.sampled_from([0, 0, 1, 2, 7, 40, 300])] * 4).filter(any))
def test_estimates_lie_in_their_intervals_and_mirror(counts):
    first, second, both, _ = counts
    n = sum(counts)
    alone, difference = prevalence(first, n), prevalence_difference(first, second, both, n)
    assert 0 <= alone.low <= alone.mode <= alone.high <= 1
    assert -1 <= difference.low <= difference.mode <= difference.high <= 1
    assert prevalence_difference(second, first, both, n).high == -difference.low
