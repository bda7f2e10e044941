from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

from sylvian.stats.specification_curve import joint_test, variance_shares


def alike(rng, subjects, variants, effect=0.0):
    """Specifications of one dataset share most of their noise."""
    return (
        effect
        + rng.standard_normal((subjects, 1))
        + 0.5 * rng.standard_normal((subjects, variants))
    )


@pytest.mark.parametrize("holes", [False, True])
def test_it_equals_trying_every_flip_with_scipy(holes):
    values = alike(np.random.default_rng(0), 7, 5, 0.7)
    if holes:
        values[0, 1] = values[3, 4] = np.nan

    def statistics(own):
        tests = [stats.ttest_1samp(column[np.isfinite(column)], 0) for column in own.T]
        t, p = np.array([(test.statistic, test.pvalue) for test in tests]).T
        share = max(((p < 0.05) & (t > 0)).mean(), ((p < 0.05) & (t < 0)).mean())
        return np.abs([t.mean(), np.median(np.nanmean(own, axis=0)), share])

    null = [statistics(values * np.c_[[1, *signs]]) for signs in product((1, -1), repeat=6)]
    test = joint_test(values, permutations=1000, seed=1)
    np.testing.assert_allclose(np.abs(test.observed), null[0])
    np.testing.assert_allclose(test.p, (np.array(null) >= null[0] - 1e-12).mean(axis=0))


def test_noise_is_called_an_effect_one_time_in_twenty_though_some_variant_often_is():
    rng = np.random.default_rng(1)
    cohorts = [alike(rng, 15, 30) for _ in range(800)]
    p = np.array([joint_test(each, permutations=199, seed=i).p for i, each in enumerate(cohorts)])
    mean_t, median, share = (p <= 0.05).mean(axis=0)
    assert 0.03 < mean_t < 0.07
    assert 0.03 < median < 0.07
    assert share < 0.07
    assert np.mean([stats.ttest_1samp(each, 0).pvalue.min() < 0.05 for each in cohorts]) > 0.25


def test_a_planted_effect_is_found_and_its_p_is_never_zero():
    test = joint_test(alike(np.random.default_rng(2), 30, 20, -1.5), permutations=999, seed=1)
    assert (test.observed < 0).all()
    assert test.p[0] == 1 / 1000


@pytest.mark.parametrize("seed", range(5))
def test_scale_sign_order_and_repeats_change_no_p(seed):
    rng = np.random.default_rng(seed)
    values = alike(rng, 9, 6, 0.4)
    changed = -1e-13 * np.tile(rng.permutation(rng.permutation(values), axis=1), 3)
    first, second = (joint_test(each, permutations=500, seed=1) for each in (values, changed))
    np.testing.assert_array_equal(first.p, second.p)


@pytest.mark.parametrize("skipped", [0, 5])
def test_the_shares_of_variance_are_those_of_a_type_two_anova(skipped):
    options = np.array([*product(range(3), range(4), range(2))])[skipped:]
    effects = options @ [0.5, 0.2, 0] + np.random.default_rng(3).standard_normal(len(options))
    table = pd.DataFrame(options, columns=[*"abc"]).assign(effects=effects)
    fit = ols("effects ~ C(a) + C(b) + C(c)", table).fit()
    expected = anova_lm(fit, typ=2)["sum_sq"][:3] / fit.centered_tss
    np.testing.assert_allclose(variance_shares(effects * 1e-13, options), expected, atol=1e-10)
    assert variance_shares(np.full(len(options), 0.1), options) == [0, 0, 0]


def test_a_choice_gets_no_share_for_the_combinations_that_were_skipped():
    options = np.array([[0, 0], [0, 1], [1, 1], [1, 2]])
    assert variance_shares(options[:, 1] * 1.0, options) == [0, 0.5]
