"""Electrode positions, and how to bring those on the scalp into MNE's head frame."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

HEAD_RADIUS = 0.095  # metres, for positions that give only a direction
NOSE_ALONG_X = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
FRAME_TITLES = {
    "head": "Head",
    "mni": "MNI",
    "acpc": "ACPC",
    "talairach": "Talairach",
    "unknown": "Unknown",
}
_LANDMARKS = {
    "nasion": ("nasion", "nas", "nz", "fidnz"),
    "lpa": ("lpa", "fidt9"),
    "rpa": ("rpa", "fidt10"),
}
_TEN_TWENTY = re.compile(r"(fp|af|f|ft|fc|c|t|tp|cp|p|po|o)(\d\d?|z)")

Points = dict[str, np.ndarray]


@dataclass(frozen=True)
class Positions:
    """In metres. The head frame has x to the right ear, y to the nose and z up."""

    points: Points
    frame: str  # a key of FRAME_TITLES
    landmarks: Points = field(default_factory=dict)  # nasion, lpa and rpa, or none

    @property
    def array(self) -> np.ndarray:
        return np.array(list(self.points.values())).reshape(-1, 3)

    def moved(self, matrix: np.ndarray, frame: str, origin: np.ndarray | float = 0) -> "Positions":
        def move(points: Points) -> Points:
            return {name: (point - origin) @ matrix for name, point in points.items()}

        return Positions(move(self.points), frame, move(self.landmarks))


def is_placed(point: np.ndarray) -> bool:
    """Programs write 0, 0, 0 or NaN for a channel that has no place, such as an ECG."""
    return bool(np.isfinite(point).all() and point.any())


def split_landmarks(points: Points, frame: str) -> Positions:
    """Tell the nasion and the ears from electrodes, if all three are there."""
    found = {
        landmark: name
        for landmark, spellings in _LANDMARKS.items()
        for name in points
        if name.casefold() in spellings
    }
    if len(found) < 3:
        return Positions(points, frame)
    electrodes = {name: point for name, point in points.items() if name not in found.values()}
    return Positions(electrodes, frame, {key: points[name] for key, name in found.items()})


def scalp_scale(points: np.ndarray) -> float | None:
    """Metres per unit, if the points lie around the origin at the size of a head or at 1."""
    radius = float(np.median(np.linalg.norm(points, axis=1)))
    if 0.9 < radius < 1.1:
        return HEAD_RADIUS / radius
    return next((scale for scale in (1.0, 0.01, 0.001) if 0.04 < radius * scale < 0.15), None)


def in_head_frame(positions: Positions) -> Positions | None:
    """By the landmarks, or else by which side the 10-20 names lie on. None if neither tells."""
    if positions.frame == "head":
        return positions
    if positions.landmarks:
        nasion, left, right = (positions.landmarks[key] for key in _LANDMARKS)
        if not np.linalg.norm(np.cross(right - left, nasion - left)):
            return None
        across = (right - left) / np.linalg.norm(right - left)
        origin = left + across * ((nasion - left) @ across)
        ahead = (nasion - origin) / np.linalg.norm(nasion - origin)
        axes = np.column_stack([across, ahead, np.cross(across, ahead)])
        return positions.moved(axes, "head", origin)
    found = _axes_by_names(positions.points) if positions.frame == "unknown" else None
    return None if found is None else positions.moved(found, "head")


def as_head_frame(positions: Positions, source: str, warnings: list[str]) -> Positions:
    """For positions that are known to be on the scalp."""
    if found := in_head_frame(positions):
        return found
    warnings.append(
        f"{source} has no landmarks or 10-20 names that show where the nose is, so x is taken to "
        "point right and y forward. Check the sensor layout."
    )
    return replace(positions, frame="head")


def _axes_by_names(points: Points) -> np.ndarray | None:
    """Odd numbers are on the left, and F is in front of P. Z is taken to point up."""
    named = {
        (found[1], found[2]): point
        for name, point in points.items()
        if (found := _TEN_TWENTY.fullmatch(re.sub(r"^eeg |-ref$|[ .]", "", name.casefold())))
    }
    # Contacts of a strip may be called F1 to F8 too, but none is called z.
    if not any(number == "z" for _, number in named):
        return None
    pairs = [
        named[row, str(int(number) + 1)] - point
        for (row, number), point in named.items()
        if number[-1] in "13579" and (row, str(int(number) + 1)) in named
    ]
    across = np.sum(pairs, axis=0) if pairs else np.zeros(3)
    if np.abs(across[:2]).max() <= 0.9 * np.linalg.norm(across):
        return None
    right = np.sign(across) * (np.arange(3) == np.abs(across).argmax())
    up = np.array([0.0, 0.0, 1.0])
    ahead = np.cross(up, right)
    front = [point @ ahead for (row, _), point in named.items() if row in ("fp", "af", "f")]
    back = [point @ ahead for (row, _), point in named.items() if row in ("p", "po", "o")]
    if front and back and np.mean(front) < np.mean(back):
        ahead = -ahead
    return np.column_stack([right, ahead, up])
