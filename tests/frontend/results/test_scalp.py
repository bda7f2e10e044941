"""What all scalp maps share."""

import numpy as np
import pytest

from sylvian.stages.components.review import GRID
from sylvian_frontend.results import scalp
from sylvian_frontend.results.topography import topography

PLACES = np.array([(x, y) for x in np.linspace(-0.6, 0.6, 5) for y in np.linspace(-0.6, 0.6, 5)])


def peak_of(trace):
    row, column = np.unravel_index(np.nanargmax(trace["z"]), trace["z"].shape)
    return trace["x"][column], trace["y"][row]


def test_a_sensors_value_is_drawn_at_its_place_on_one_head_and_among_many():
    values = (PLACES == [-0.6, 0.6]).all(axis=1) * 1e-13
    (alone, _), _ = topography(["E"] * 25, PLACES, values, "T", np.zeros(25, bool), "")
    assert peak_of(alone) == pytest.approx((-0.6, 0.6), abs=0.05)
    _, second = scalp.interpolated(PLACES, np.stack([-values, values]), 43)
    assert peak_of(scalp.picture(second, 3, -3)) == pytest.approx((2.4, -2.4), abs=0.05)


def test_the_pictures_of_a_review_have_their_pixels_where_they_were_computed():
    np.testing.assert_allclose(scalp.pixels(len(GRID))[0, :, 0], GRID)


def test_carrying_outwards_changes_no_value_and_leaves_far_pixels_blank():
    image = np.full((9, 9), np.nan)
    image[1, 1:3] = 1, 3
    carried = scalp.carried_outwards(image)
    assert (carried[1, 1:3].tolist(), carried[2, 1]) == ([1, 3], 2)
    assert np.isfinite(carried[4, 1]) and np.isnan(carried[5:]).all()
