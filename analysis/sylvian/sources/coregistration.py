"""Fit the template to a digitized head."""

from dataclasses import dataclass
from functools import cache

import mne
import numpy as np
from mne.io.constants import FIFF
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from sylvian.errors import InputError
from sylvian.sources import template

Floats = NDArray[np.float64]

MIN_POINTS = 10
_FIDUCIALS = {
    FIFF.FIFFV_POINT_LPA: "left ear",
    FIFF.FIFFV_POINT_NASION: "nasion",
    FIFF.FIFFV_POINT_RPA: "right ear",
}
# Beside a weight of 1 for the whole head shape. A head is nearly round, so the fiducials must
# keep it from turning. Labs agree on where the nasion is, but less so on the ears.
_FIDUCIAL_WEIGHTS = np.array([0.02, 0.1, 0.02])
_SCALE_LIMITS = (0.5, 1.5)
_ALWAYS_KEPT, _NEVER_KEPT = 0.005, 0.03  # metres from the scalp
_ITERATIONS = 40


@dataclass(frozen=True, eq=False)
class TemplateFit:
    """The template, enlarged `scale` times about its origin, and where the head lies in it."""

    scale: float
    head_to_template: Floats  # rigid, 4 x 4
    error: float = 0.0  # RMS distance (m) of the points that were used, or else of the fiducials
    n_points: int = 0
    n_dropped: int = 0

    def height_above_scalp(self, points: Floats) -> Floats:
        """The distance of head-frame points from the fitted scalp, negative inside it."""
        placed = mne.transforms.apply_trans(self.head_to_template, points) / self.scale
        nearest, normals = _nearest_on_scalp(placed)
        offsets = (placed - nearest) * self.scale
        return np.copysign(np.linalg.norm(offsets, axis=1), np.sum(offsets * normals, axis=1))


def fit_template(info: mne.Info) -> TemplateFit:
    """Match the fiducials, then refine by iterative closest points on the head shape, if any."""
    fiducials, shape = _digitized_head(info)
    targets = template.fiducials()
    size, rotation, shift = _match_points(fiducials, targets)
    if not _SCALE_LIMITS[0] < 1 / size < _SCALE_LIMITS[1]:
        ears = np.linalg.norm(fiducials[0] - fiducials[2]) * 1000
        raise InputError(
            f"The fiducials do not describe a head: the ears are {ears:.0f} mm apart and the head "
            f"would be {1 / size:.2g} times an adult's. Check the digitization and its units."
        )

    def place(points: Floats) -> Floats:
        return size * points @ rotation.T + shift

    kept = np.zeros(len(shape), bool)
    errors = np.linalg.norm(place(fiducials) - targets, axis=1)
    for _ in range(_ITERATIONS if len(shape) >= MIN_POINTS else 0):
        placed = place(shape)
        nearest, normals = _nearest_on_scalp(placed)
        distances = np.linalg.norm(placed - nearest, axis=1)
        # For Gaussian errors, 4.5 median distances are 3 standard deviations.
        kept = distances < np.clip(4.5 * np.median(distances), _ALWAYS_KEPT, _NEVER_KEPT)
        if kept.mean() < 0.5:
            raise InputError(
                f"Most head-shape points are over {_NEVER_KEPT * 1000:.0f} mm from the head that "
                "the fiducials describe. Check that both are from the same digitization, in the "
                "same units."
            )
        errors = np.sum((placed - nearest) * normals, axis=1)[kept]
        growth, turn, move = _small_step(
            points=np.vstack([placed[kept], place(fiducials).repeat(3, axis=0)]),
            targets=np.vstack([nearest[kept], targets.repeat(3, axis=0)]),
            directions=np.vstack([normals[kept], np.tile(np.eye(3), (3, 1))]),
            weights=np.r_[np.full(kept.sum(), 1 / kept.sum()), _FIDUCIAL_WEIGHTS.repeat(3)],
        )
        size, rotation, shift = growth * size, turn @ rotation, growth * turn @ shift + move

    transform = np.eye(4)
    transform[:3, :3], transform[:3, 3] = rotation, shift / size
    error = float(np.sqrt(np.mean(errors**2)) / size)
    dropped = int((~kept).sum()) if kept.any() else 0
    return TemplateFit(1 / size, transform, error, int(kept.sum()), dropped)


def _digitized_head(info: mne.Info) -> tuple[Floats, Floats]:
    """The fiducials, and the other points that lie on the scalp."""
    points = [
        point
        for point in info["dig"] or []
        if point["coord_frame"] == FIFF.FIFFV_COORD_HEAD and np.isfinite(point["r"]).all()
    ]
    found = {p["ident"]: p["r"] for p in points if p["kind"] == FIFF.FIFFV_POINT_CARDINAL}
    if missing := [name for ident, name in _FIDUCIALS.items() if ident not in found]:
        raise InputError(
            f"The recording has no digitized {', '.join(missing)}, so the brain cannot be placed. "
            "Add the digitization (for KIT: the marker, .elp and .hsp files), or use sensor space."
        )
    others = [p["r"] for p in points if p["kind"] != FIFF.FIFFV_POINT_CARDINAL]
    shape = np.unique(np.array(others, float).reshape(-1, 3), axis=0)
    if len(shape) >= MIN_POINTS and np.mean(shape[:, 2] < -0.04) > 0.5:
        raise InputError(
            "Most head-shape points lie far below the ears. Check that the left and right ear "
            "were not swapped in the digitization."
        )
    # The template's face is blurred, so points in front of the ears and below the nasion mislead.
    on_face = (shape[:, 1] > 0) & (shape[:, 2] < 0)
    return np.array([found[ident] for ident in _FIDUCIALS], float), shape[~on_face]


def _match_points(points: Floats, targets: Floats) -> tuple[float, Floats, Floats]:
    """The size, rotation and shift that best carry points onto their targets."""
    centred, wanted = points - points.mean(axis=0), targets - targets.mean(axis=0)
    spread = np.linalg.svd(centred, compute_uv=False)
    if spread[1] <= 0.2 * spread[0]:
        raise InputError("The three fiducials lie on one line or spot. Check the digitization.")
    rotation = Rotation.align_vectors(wanted, centred)[0].as_matrix()
    size = float(np.linalg.norm(wanted) / np.linalg.norm(centred))
    return size, rotation, targets.mean(axis=0) - size * rotation @ points.mean(axis=0)


def _small_step(
    points: Floats, targets: Floats, directions: Floats, weights: Floats
) -> tuple[float, Floats, Floats]:
    """The growth, turn and move that best close each point's gap along its direction."""
    slopes = np.column_stack(
        [np.sum(points * directions, axis=1), np.cross(points, directions), directions]
    )
    gaps = np.sum((targets - points) * directions, axis=1)
    roots = np.sqrt(weights)
    step = np.linalg.lstsq(slopes * roots[:, None], gaps * roots)[0]
    return float(np.exp(step[0])), Rotation.from_rotvec(step[1:4]).as_matrix(), step[4:]


def _nearest_on_scalp(points: Floats) -> tuple[Floats, Floats]:
    tree, normals = _sampled_scalp()
    nearest = tree.query(points)[1]
    return tree.data[nearest], normals[nearest]


@cache
def _sampled_scalp() -> tuple[KDTree, Floats]:
    """Points about 2 mm apart on the template's scalp, and their normals."""
    scalp, steps = template.scalp(), 4
    grid = np.array([(a, b, steps - 1 - a - b) for a in range(steps) for b in range(steps - a)])
    blend = (grid + 1 / 3) / steps
    points, normals = (
        (blend @ values[scalp.faces]).reshape(-1, 3) for values in (scalp.positions, scalp.normals)
    )
    return KDTree(points), normals / np.linalg.norm(normals, axis=1, keepdims=True)
