import warnings

import numpy as np
import pytest

from sylvian.quality.pyramid import Pyramid, PyramidWriter


def write(folder, data, cuts=(), **keywords):
    pyramid = Pyramid.of(*data.shape, **keywords)
    writer = PyramidWriter(folder, pyramid)
    for piece in np.split(data, cuts, axis=1):
        writer.add(piece)
    writer.finish()
    return pyramid


@pytest.mark.parametrize(("finest", "depth"), [(1, 1), (1, 2), (4, 1)])
def test_bins_hold_the_least_and_greatest_sample(tmp_path, finest, depth):
    data = np.random.default_rng(0).normal(size=(3, 140_001))
    data[1, 5000:9000] = np.nan
    pyramid = write(tmp_path, data, [1, 300, 4096, 70_000], finest=finest, depth=depth)
    assert pyramid.sizes == (finest, 16, 64, 256)
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) == pyramid.bytes_needed(140_001)
    for size in (finest, 8, 16, 128, 4096):
        padded = np.pad(data, ((0, 0), (0, -140_001 % size)), constant_values=np.nan)
        bins = padded.reshape(3, -1, size)[[2, 1], 3:]
        found = pyramid.read(tmp_path, [2, 1], size, range(3, 3 + bins.shape[1]))
        with warnings.catch_warnings(action="ignore"):
            expected = np.nanmin(bins, axis=2), np.nanmax(bins, axis=2)
        np.testing.assert_allclose(found, expected, atol=5 / 256**depth, rtol=0)


def test_a_spike_of_one_sample_shows_at_every_zoom(tmp_path):
    data = np.random.default_rng(0).normal(size=(1, 200_000))
    data[0, 123_457] = -40
    pyramid = write(tmp_path, data)
    for size in 2 ** np.arange(18):
        place = 123_457 // size
        assert pyramid.read(tmp_path, [0], size, range(place, place + 1))[0].item() == -40


@pytest.mark.parametrize("scale", [1e-15, 1e6])
def test_an_offset_and_drift_do_not_flatten_a_small_signal(tmp_path, scale):
    signal = np.sin(np.arange(100_000) / 5)
    slow = 1e9 + np.linspace(0, 5000, len(signal))
    pyramid = write(tmp_path, (signal + slow)[None] * scale)
    found = pyramid.read(tmp_path, [0], 1, range(len(signal)))[0][0] / scale - slow
    assert np.abs(found - signal).max() < 0.04
