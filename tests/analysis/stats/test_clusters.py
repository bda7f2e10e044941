import mne
import numpy as np
import pytest
from scipy import stats
from scipy.ndimage import gaussian_filter1d

from sylvian.stats.clusters import cluster_test


def smooth_noise(seed, subjects=12, times=100):
    noise = gaussian_filter1d(np.random.default_rng(seed).normal(size=(subjects, times)), 4)
    return noise / noise.std()


def test_matches_mne_when_both_are_exact():
    values = smooth_noise(0, subjects=9)
    values[:, 20:40] += 1.2
    values[:, 70:80] -= 1.2
    t, clusters, p, _ = mne.stats.permutation_cluster_1samp_test(
        values, threshold=stats.t.ppf(0.975, 8), n_permutations=2000, verbose="error"
    )
    expected = sorted((c[0][0], c[0][-1], t[c].sum(), q) for c, q in zip(clusters, p, strict=True))
    found = cluster_test(values, permutations=1000, seed=0)
    assert len(found) >= 2
    ours = [(c.first, c.last, c.mass, c.p) for c in found]
    np.testing.assert_allclose(ours, expected, atol=1.01 / 256)  # MNE may count the data twice


def test_finds_a_planted_stretch_and_p_is_never_zero():
    values = smooth_noise(1, subjects=30)
    values[:, 40:70] -= 2
    best = min(cluster_test(values, permutations=500, seed=0), key=lambda cluster: cluster.p)
    assert (best.first, best.last) == pytest.approx((40, 69), abs=3)
    assert best.mass < 0
    assert best.p == 1 / 501


@pytest.mark.parametrize("min_samples", [1, 8])
def test_rejects_noise_at_its_level(min_samples):
    found = [
        cluster_test(smooth_noise(seed), permutations=199, seed=seed, min_samples=min_samples)
        for seed in range(1500)
    ]
    rate = np.mean([any(cluster.p <= 0.05 for cluster in clusters) for clusters in found])
    assert rate == pytest.approx(0.05, abs=0.017)


def test_short_runs_are_no_clusters():
    values = np.random.default_rng(0).normal(size=(12, 60))
    values[:, 10:14] += 5
    assert cluster_test(values, permutations=100, seed=0, min_samples=4)
    assert not cluster_test(values, permutations=100, seed=0, min_samples=8)
