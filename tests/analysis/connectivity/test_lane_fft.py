import numpy as np

from sylvian.connectivity.lane_fft import plan_fft, transform
from sylvian.lanes import workspace


def test_equals_numpys_at_smooth_and_prime_lengths():
    rng = np.random.default_rng(0)
    for length in [*range(1, 130), 500, 501, 1024, 5987, 6000]:
        plan = plan_fft(length)
        series, spare = workspace(2, len(plan.roots), dtype=np.float32)
        series[:], spare[:] = np.nan, np.nan  # what is left from earlier use must not matter
        series[:length] = rng.normal(size=series[:length].shape)
        expected = np.fft.fft(series[:length].view(np.complex64).astype(complex), axis=0)
        transform(series, spare, plan)
        found = series.view(np.complex64)[plan.rows]
        np.testing.assert_allclose(found, expected, atol=1e-6 * np.abs(expected).max())
