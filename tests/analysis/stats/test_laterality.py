import numpy as np
import pytest

from sylvian.stats.laterality import lateralization_index, sigmoid_normalize


@pytest.mark.parametrize("scale", [1, 1e-20])
def test_normalization_is_the_papers_two_equations(scale):
    x = np.random.default_rng(0).random(50)
    equation_5 = 1 / (1 + np.exp((x - x.mean()) / x.std()))
    np.testing.assert_allclose(sigmoid_normalize(x * scale), np.abs(equation_5 - 1))


def test_a_flat_series_favours_no_time():
    assert set(sigmoid_normalize(np.full(201, 0.1))) == {0.5}


def test_index_is_negative_to_the_left():
    left, right = np.array([0.6, 0.0, 0.0]), np.array([0.2, 0.4, 0.0])
    np.testing.assert_allclose(lateralization_index(left, right), [-0.5, 1, 0])
