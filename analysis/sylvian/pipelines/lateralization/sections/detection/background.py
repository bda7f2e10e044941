"""A subject's own trials, with nothing left in them that is locked to the event."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sylvian.streaming import batches


def rotated(trials: NDArray[np.float32], shifts: Sequence[int] | NDArray) -> NDArray[np.float32]:
    """Each trial turned in time like a ring, with all its channels together.

    The spectra and what channels share stay. The study's own effect is spread evenly over the
    epoch, where it cannot differ between two windows. A straight line is taken out first to make
    a trial's ends meet, since a step between them would reach into every band.
    """
    ramp = np.linspace(-0.5, 0.5, trials.shape[-1], dtype=np.float32)
    turned = np.empty(trials.shape, np.float32)
    for batch in batches(trials):
        for index in range(batch.start, batch.stop):
            trial = np.asarray(trials[index])
            joined = trial - (trial[:, -1:] - trial[:, :1]) * ramp
            turned[index] = np.roll(joined, shifts[index], axis=1)
    return turned
