"""Pauses: where the envelope stays under a tenth of its mean for at least 100 ms."""

import numpy as np
from numpy.typing import NDArray

from sylvian.speech.envelope import Floats
from sylvian.timing import runs

LEVEL = 0.1  # of the mean
SHORTEST = 0.1  # s


def has_true_zero(envelope: Floats) -> bool:
    """Whether zero can be silence. In a z-scored or band-passed envelope it is not."""
    low, high = np.nanpercentile(envelope, [5, 99])
    return bool(low > -0.02 * high and np.nanmean(envelope) > 0)


def find_pauses(envelope: Floats, rate: float) -> NDArray[np.intp]:
    """(pauses, 2): each one's first sample, and the one after its last. NaN is left out."""
    quiet = runs(envelope < LEVEL * np.nanmean(envelope))
    return quiet[quiet[:, 1] - quiet[:, 0] >= round(SHORTEST * rate)]
