"""Synthetic aperture magnetometry: pseudo-T images (Vrba and Robinson, 2001)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.sources.beamformer import loaded_inverse, scalar_filters, visible_fields

Floats = NDArray[np.float64]

_BLOCK = 256  # sources at a time, so that their filters stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Contrast:
    """The covariances of a band, in signals of full rank."""

    active: Floats  # (windows, signals, signals)
    baseline: Floats
    # How many independent samples went into one active window's, and into the baseline's.
    active_samples: float
    baseline_samples: float

    @property
    def samples(self) -> float:
        return self.active_samples + self.baseline_samples

    @property
    def pooled(self) -> Floats:
        """Each active window together with the baseline.

        A beamformer cancels some of the noise that it was fitted to. With any other weights it
        would cancel more of one window's than of the other's, and noise would look like a change.
        """
        share = self.active_samples / self.samples
        return share * self.active + (1 - share) * self.baseline


def pseudo_t(
    gain: Floats, contrast: Contrast, *, noise: float, regularization: float, sensors: str = "meg"
) -> Floats:
    """(windows, sources): active less baseline power, over the sum of their projected noise.

    Each window has its own filters, those of `make_lcmv` for the pooled covariance. `gain` is
    (signals, sources, 3), and a source that has none gives NaN. `noise` is the power of one
    signal's noise. The diagonal loading is `regularization` times that, and not a share of the
    mean power, which one heartbeat or fan can raise a hundredfold.
    """
    inverses = loaded_inverse(contrast.pooled, noise, regularization)
    changes = (contrast.active - contrast.baseline) / (2 * noise)
    images = np.full((len(changes), gain.shape[1]), np.nan)
    seen = np.flatnonzero(gain.any(axis=(0, 2)))
    for start in range(0, len(seen), _BLOCK):
        own = seen[start : start + _BLOCK]
        _, fields = visible_fields(np.ascontiguousarray(gain[:, own].transpose(1, 2, 0)), sensors)
        for image, inverse, change in zip(images, inverses, changes, strict=True):
            filters = (fields.reshape(-1, len(gain)) @ inverse).reshape(fields.shape)
            _, weights = scalar_filters(filters, fields)
            image[own] = np.vecdot(weights @ change, weights)
    return images
