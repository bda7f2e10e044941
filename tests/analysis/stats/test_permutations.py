from functools import partial

import numpy as np
import pytest
from scipy import stats

from sylvian.stats.cluster_masses import cluster_mass_test
from sylvian.stats.clusters import cluster_test
from sylvian.stats.map_clusters import map_cluster_test
from sylvian.stats.permutations import flipped_t, permutation_p, sign_flips, smallest_p


@pytest.mark.parametrize("seed", range(3))
def test_all_flips_give_scipys_exact_p_even_with_ties(seed):
    values = np.random.default_rng(seed).integers(-2, 5, 8) / 10
    null = np.abs(sign_flips(8, 1000, seed) @ values)
    exact = stats.permutation_test([values], np.sum, permutation_type="samples")
    assert permutation_p(abs(values.sum()), null) == pytest.approx(exact.pvalue)


@pytest.mark.parametrize(("n", "permutations"), [(2, 100), (7, 63), (7, 62), (40, 100)])
def test_the_smallest_p_is_that_of_a_value_which_no_draw_reaches(n, permutations):
    null = np.zeros(len(sign_flips(n, permutations, 0)))
    assert permutation_p(1.0, null) == smallest_p(n, permutations)


def test_a_missing_value_has_no_p_and_rounding_is_a_tie():
    p = permutation_p([np.nan, 0.1 + 0.2, 0.31], np.array([0.3, 0.0, 0.1]))
    np.testing.assert_array_equal(p, [np.nan, 0.5, 0.25])


def test_a_curve_is_tested_as_a_map_of_one_row():
    values = np.random.default_rng(0).normal(size=(12, 80)) + np.sin(np.arange(80) / 8)
    curve = cluster_test(values, permutations=200, seed=1)
    plane = map_cluster_test(values[:, None], permutations=200, seed=1)
    numbers = [plane.labels[0, each.first] - 1 for each in curve]
    assert len(curve) == len(plane.p) > 2
    assert [(each.mass, each.p) for each in curve] == [
        (plane.masses[k], plane.p[k]) for k in numbers
    ]


def test_a_missing_value_makes_no_later_cluster_significant():
    values = np.random.default_rng(0).normal(size=(12, 100))
    values[0, 0] = np.nan
    found, without = (cluster_test(v, permutations=200, seed=1) for v in (values, values[:, 1:]))
    assert [each.p for each in found] == [each.p for each in without]
    assert min(each.p for each in found) > 0.05


def test_a_cluster_that_is_too_small_gets_no_number():
    signs = np.array([1, 0, -1, -1, 0, 1, 1, 1])
    t_of = partial(flipped_t, np.outer(np.arange(5.0, 11), signs))
    found = cluster_mass_test(t_of, 6, 2.0, permutations=100, seed=0, min_size=2)
    assert found.labels.tolist() == [0, 0, 2, 2, 0, 1, 1, 1]
