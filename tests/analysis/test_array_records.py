from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.array_records import load_record, save_record


@dataclass
class Fit:
    channels: list[str]
    order: int
    names: NDArray[np.str_]
    weights: NDArray[np.float32]


def test_each_field_comes_back_as_it_is_declared(tmp_path):
    weights = np.eye(2, dtype=np.float32)
    save_record(Fit(["01", "Cz"], 3, np.array(["a"]), weights), tmp_path / "fit.npz")
    found = load_record(Fit, tmp_path / "fit.npz")
    assert repr((found.channels, found.order)) == "(['01', 'Cz'], 3)"
    np.testing.assert_array_equal(found.weights, weights, strict=True)
    assert isinstance(found.names, np.ndarray)
