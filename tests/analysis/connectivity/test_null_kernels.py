import numpy as np
import pytest

from sylvian.connectivity import phase
from sylvian.connectivity.null_kernels import crossed_wpli, paired_wpli
from sylvian.lanes import LANES


@pytest.mark.parametrize("surrogates", [1, 16, 19, 33])
def test_both_kernels_sum_the_plain_wpli_over_frequencies(surrogates):
    batches, trials, edges = -(-surrogates // LANES), 7, np.array([[2, 0], [0, 1]])
    shape = 3, 2, 4, 2, batches, trials, LANES
    coefficients = np.random.default_rng(0).standard_normal(shape, np.float32)
    coefficients[1] = 0  # a flat signal
    parts = coefficients[:, 1].transpose(2, 0, 4, 1, 3, 5).reshape(2, 3, trials, 4, -1)
    spectra = (parts[0] + 1j * parts[1])[..., :surrogates]
    crosses = [
        phase.cross_spectrum(spectra[a][..., None], spectra[b][:, :, None]) for a, b in edges
    ]
    expected = np.array([phase.wpli(cross).sum(axis=0) for cross in crosses])

    diagonal = expected.diagonal(axis1=1, axis2=2)[:, None]
    for kernel, wanted in ((crossed_wpli, expected), (paired_wpli, diagonal)):
        sums = np.zeros((*wanted.shape[:2], batches, LANES), np.float32)
        kernel(coefficients, 1, edges, sums)
        found = sums.reshape(*wanted.shape[:2], -1)[..., :surrogates]
        np.testing.assert_allclose(found, wanted, atol=1e-5)
