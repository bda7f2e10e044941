"""Real, scalar beamformers: LCMV (Van Veen et al., 1997) and DICS (Gross et al., 2001)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.errors import InputError
from sylvian.sources.regions import POSITIVE_DIRECTION

Floats = NDArray[np.float64]

_MIN_RANK = 3
# Powers, as fractions of the strongest dimension's. See `estimate_rank`.
_NOTHING, _FAINT = 1e-12, 1e-6
_CLIFF = 100


@dataclass(frozen=True, eq=False)
class Beamformer:
    weights: Floats  # (sources, channels); each row has length 1, or 0 if its source has no gain
    rank: int
    orientations: Floats  # (sources, 3): the unit current that gives a positive signal


def make_lcmv(
    gain: Floats,
    normals: Floats,
    covariance: Floats,
    *,
    regularization: float,
    sensors: str = "meg",
    rank: int | None = None,
) -> Beamformer:
    """Unit-noise-gain filters for each source's orientation of greatest power.

    `gain` (channels, sources, 3) and `covariance` (channels, channels) must be projected and scaled
    alike. `regularization` is the diagonal loading, as a fraction of the mean channel power.
    `sensors` is "meg" or "eeg". `rank` is by default that of the covariance.

    A source's signal is positive when its current flows out of the cortex, along `normals`. Where
    the normal is zero, as in a volume, it is positive when the current flows up and forward.
    """
    rank = data_rank([covariance]) if rank is None else rank
    check_rank(rank)
    powers, axes = np.linalg.eigh(np.asarray(covariance, float))
    axes = axes[:, -rank:]
    inverse = 1 / (powers[-rank:] / powers.mean() + regularization)  # `loaded_inverse` on its axes
    fields = np.tensordot(np.asarray(gain, float), axes, axes=(0, 0))  # (sources, 3, rank)
    seen = fields.any(axis=(1, 2))

    visible, fields = visible_fields(fields[seen], sensors)
    mixtures, filters = scalar_filters(fields * inverse, fields)
    positive = np.where(normals.any(axis=1, keepdims=True), normals, POSITIVE_DIRECTION)[seen]
    signs = np.where(positive[:, None] @ visible @ mixtures < 0, -1, 1)

    weights, orientations = np.zeros((len(normals), len(axes))), np.zeros(normals.shape)
    weights[seen] = (signs[:, 0] * filters) @ axes.T
    orientations[seen] = (visible @ (signs * mixtures))[..., 0] / np.linalg.norm(mixtures, axis=1)
    return Beamformer(weights, rank, orientations)


# With real weights, DICS is LCMV on the real part of a band's cross-spectral density.
make_dics = make_lcmv


def loaded_inverse(covariance: Floats, power: float, regularization: float) -> Floats:
    """Of (..., signals, signals) of full rank. It and its diagonal loading count in `power`."""
    loaded = covariance / power + regularization * np.eye(covariance.shape[-1])
    return np.asarray(np.linalg.inv(loaded))


def visible_fields(fields: Floats, sensors: str) -> tuple[Floats, Floats]:
    """For `fields` (sources, 3, channels): the directions that the sensors see, (sources, 3, 2 or
    3), and their fields.

    MEG barely sees a radial current. Left in, that direction would be set by model error and
    would decide the sign.
    """
    directions = np.linalg.eigh(fields @ fields.mT)[1][..., {"meg": 1, "eeg": 0}[sensors] :]
    return directions, directions.mT @ fields


def scalar_filters(filters: Floats, fields: Floats) -> tuple[Floats, Floats]:
    """The mix of each source's filters that has length 1 and the greatest output power, (sources,
    directions, 1), and its weights. `filters` are `fields` times the inverse covariance.

    Sekihara and Nagarajan (2008, eq. 4.47), solved as a symmetric problem.
    """
    whitening = np.linalg.inv(np.linalg.cholesky(filters @ filters.mT))
    best = np.linalg.eigh(whitening @ (filters @ fields.mT) @ whitening.mT)[1][..., -1:]
    mixtures = whitening.mT @ best
    return mixtures, (mixtures.mT @ filters)[:, 0]


def check_rank(rank: int) -> None:
    if rank < _MIN_RANK:
        raise InputError(
            f"The data has only {rank} independent signals, too few for a beamformer. Check that "
            "the channels are not flat, or use sensor space."
        )


def data_rank(covariances: list[Floats], mixing: Floats | None = None) -> int:
    """The one rank that holds for all these covariances or densities of the same channels.

    `mixing` (channels, sensors) is what cleaning did across channels. It sets an upper bound, since
    repairs to single trials put a little back into the dimensions that it removed.
    """
    if not np.isfinite(covariances).all():
        raise InputError("The data holds NaN or infinite values. Mark those channels as bad.")
    ranks = [estimate_rank(np.linalg.eigvalsh(np.asarray(each, float))) for each in covariances]
    if mixing is not None:
        unitless = mixing / np.linalg.norm(mixing, axis=0)
        ranks.append(int(np.linalg.matrix_rank(unitless, rtol=np.sqrt(_NOTHING))))
    return min(ranks)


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
