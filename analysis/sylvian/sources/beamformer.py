"""Dynamic imaging of coherent sources (Gross et al., 2001), with real scalar weights."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.errors import InputError

Floats = NDArray[np.float64]

_MIN_RANK = 3
# Powers, as fractions of the strongest dimension's. See `estimate_rank`.
_NOTHING, _FAINT = 1e-12, 1e-6
_CLIFF = 100


@dataclass(frozen=True, eq=False)
class Beamformer:
    weights: Floats  # (sources, channels); each row has length 1
    rank: int


def make_dics(gain: Floats, normals: Floats, csd: Floats, *, regularization: float) -> Beamformer:
    """Unit-noise-gain filters for each source's orientation of greatest power.

    `gain` (channels, sources, 3) and the real `csd` (channels, channels) must be projected and
    scaled alike. `regularization` is the diagonal loading, as a fraction of the mean channel power.
    A source's signal is positive when its current flows out of the cortex, along `normals`.
    """
    if not np.isfinite(csd).all():
        raise InputError("The data holds NaN or infinite values. Mark those channels as bad.")
    powers, axes = np.linalg.eigh(np.asarray(csd, float))
    rank = estimate_rank(powers)
    if rank < _MIN_RANK:
        raise InputError(
            f"The data has only {rank} independent signals in this band, too few for a "
            "beamformer. Check that the channels are not flat, or use sensor space."
        )
    axes = axes[:, -rank:]
    inverse = 1 / (powers[-rank:] / powers.mean() + regularization)
    fields = np.tensordot(np.asarray(gain, float), axes, axes=(0, 0))  # (sources, 3, rank)

    # MEG barely sees a radial current. Left in, that direction would be set by model error and
    # would decide the sign.
    visible = np.linalg.eigh(fields @ fields.mT)[1][..., 1:]
    fields = visible.mT @ fields
    filters = fields * inverse
    # Greatest output power for unit noise gain (Sekihara and Nagarajan, 2008, eq. 4.47), solved
    # as a symmetric problem.
    whitening = np.linalg.inv(np.linalg.cholesky(filters @ filters.mT))
    best = np.linalg.eigh(whitening @ (filters @ fields.mT) @ whitening.mT)[1][..., -1:]
    orientations = whitening.mT @ best
    orientations *= np.where(normals[:, None] @ visible @ orientations < 0, -1, 1)
    return Beamformer((orientations.mT @ filters)[:, 0] @ axes.T, rank)


def estimate_rank(powers: Floats) -> int:
    """How many of a cross-spectral density's eigenvalues are more than rounding error.

    A dimension that SSS, ICA or a projector removed is refilled by rounding when the data is
    saved. It shows as a cliff in the spectrum, with only faint dimensions beyond.
    """
    ordered = np.sort(powers)[::-1]
    ordered = ordered[ordered > _NOTHING * ordered[0]]
    if len(ordered) < 2:
        return len(ordered)
    drops = np.where(ordered[1:] < _FAINT * ordered[0], ordered[:-1] / ordered[1:], 1)
    return int(drops.argmax()) + 1 if drops.max() > _CLIFF else len(ordered)
