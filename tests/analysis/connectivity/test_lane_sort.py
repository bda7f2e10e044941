import numpy as np
import pytest

from sylvian.connectivity.lane_sort import sort_lanes, sorting_network
from sylvian.lanes import LANES


@pytest.mark.parametrize("limit", [1, 2**31], ids=["ties", "any"])
def test_equals_numpys_at_any_length(limit):
    rng = np.random.default_rng(0)
    for length in [*range(1, 140), 500, 512, 513, 6001]:
        keys = rng.integers(-limit, limit, (length + 1, LANES), np.int32)
        keys[length] = np.iinfo(np.int32).max
        expected = np.sort(keys, axis=0)
        sort_lanes(keys, sorting_network(length))
        assert np.array_equal(keys, expected), length
