"""Fiducials and a head shape from BIDS sidecars, for a MEG recording that lacks its own."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import mne
import numpy as np
from mne._fiff._digitization import DigPoint
from mne.io.constants import FIFF

from sylvian.errors import InputError, list_names
from sylvian.io.attachments.electrodes import METRES
from sylvian.io.attachments.positions import Points, split_landmarks
from sylvian.io.readers import Files, read_header_text
from sylvian.io.text import read_json

_FIDUCIALS = {
    "lpa": FIFF.FIFFV_POINT_LPA,
    "nasion": FIFF.FIFFV_POINT_NASION,
    "rpa": FIFF.FIFFV_POINT_RPA,
}
_NUMBER = r"[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?"
_POINT = re.compile(rf"(?:^|\s)({_NUMBER})\s+({_NUMBER})\s+({_NUMBER})$")
_TOLERANCE = 0.01  # metres


def apply_digitization(info: mne.Info, files: Files, warnings: list[str]) -> None:
    """Points are taken only if they can be shown to be in the recording's own head frame."""
    systems = [path for path in files.of("coordinates") if "space-" not in path.name]
    own = info["dig"] or []
    fiducials = [point["r"] for point in own if point["kind"] == FIFF.FIFFV_POINT_CARDINAL]
    has_shape = any(point["kind"] == FIFF.FIFFV_POINT_EXTRA for point in own)
    shapes = [] if has_shape else files.of("head-shape")
    if not systems or (fiducials and not shapes):
        return
    names = list_names(path.name for path in (*systems, *shapes))
    try:
        given = read_json(systems[0])
        listed = [key for key in ("HeadCoil", "AnatomicalLandmark") if f"{key}Coordinates" in given]
        if not listed and not shapes:
            return
        if len(systems) > 1 or len(shapes) > 1:
            raise InputError("Several fit it.")
        placement = info["dev_head_t"]
        if placement is None or np.allclose(placement["trans"], np.eye(4)):
            raise InputError("The recording does not say where the head was in the helmet.")
        marks = [_listed_points(info, given, key) for key in listed]
        added = _checked_fiducials(fiducials, marks)
        if shapes:
            shape = _in_head_frame(info, given, "DigitizedHeadPoints", _read_shape(shapes[0]))
            added += _scalp_points(shape)
    except InputError as error:
        warnings.append(f"The digitization in {names} is not used. {error}")
        return
    with info._unlock():
        info["dig"] = sorted([*own, *added], key=lambda point: point["kind"])
    warnings.append(f"The digitization that its own file lacks is taken from {names}.")


def _listed_points(info: mne.Info, given: Mapping[str, Any], key: str) -> Points:
    try:
        listed = dict(given[f"{key}Coordinates"])
        points = np.array(list(listed.values()), float).reshape(len(listed), 3)
    except (TypeError, ValueError):
        raise InputError(f"{key}Coordinates must give x, y and z for each name.") from None
    return dict(zip(listed, _in_head_frame(info, given, key, points), strict=True))


def _in_head_frame(
    info: mne.Info, given: Mapping[str, Any], key: str, points: np.ndarray
) -> np.ndarray:
    system, unit = (
        str(given.get(f"{key}Coordinate{part}") or given.get(f"MEGCoordinate{part}"))[:40]
        for part in ("System", "Units")
    )
    if unit not in METRES:
        raise InputError(f"{key}CoordinateUnits must be m, cm or mm.")
    if system in ("ElektaNeuromag", "NeuromagElektaMEGIN"):  # which MNE's head frame is
        return points * METRES[unit]
    if system == "CTF" and info["ctf_head_t"]:
        return mne.transforms.apply_trans(info["ctf_head_t"], points * METRES[unit])
    raise InputError(f"Nothing relates the frame {system} to that of the recording.")


def _checked_fiducials(own: list[np.ndarray], marks: list[Points]) -> list[DigPoint]:
    """Those to add: none, if the recording has its own and the sidecar agrees with them."""
    if own:
        points = np.array([point for each in marks for point in each.values()]).reshape(-1, 3)
        if not all((np.linalg.norm(points - at, axis=1) < _TOLERANCE).any() for at in own):
            raise InputError("It has no coils or landmarks within 1 cm of the recording's own.")
        return []
    for listed in reversed(marks):
        found = split_landmarks(listed, "head").landmarks
        # The head frame has the ears on its x axis and the nasion on its y axis.
        axes = {"lpa": (-1, 0, 0), "nasion": (0, 1, 0), "rpa": (1, 0, 0)}
        if found and all(
            0.03 < (reach := np.linalg.norm(at)) < 0.15
            and np.linalg.norm(at - reach * np.array(axes[name])) < _TOLERANCE
            for name, at in found.items()
        ):
            kind = FIFF.FIFFV_POINT_CARDINAL
            return [_point(kind, ident, found[name]) for name, ident in _FIDUCIALS.items()]
    raise InputError("It has no nasion and ears that lie on the axes of the head frame.")


def _read_shape(path: Path) -> np.ndarray:
    """A Polhemus list: x, y and z end each line, after any number and name."""
    text = read_header_text(path)
    rows = [found.groups() for line in text.splitlines() if (found := _POINT.search(line.strip()))]
    if not rows or re.search(r"^%F\s", text, re.MULTILINE):  # Isotrak has a frame of its own
        raise InputError(f"{path.name} is not a list of points, with x, y and z on each line.")
    return np.array(rows, float)


def _scalp_points(shape: np.ndarray) -> list[DigPoint]:
    if not 0.04 < np.median(np.linalg.norm(shape, axis=1)) < 0.2:
        raise InputError("In the stated unit, the head shape does not have the size of a head.")
    return [_point(FIFF.FIFFV_POINT_EXTRA, number, at) for number, at in enumerate(shape, 1)]


def _point(kind: int, ident: int, at: np.ndarray) -> DigPoint:
    return DigPoint(kind=kind, ident=ident, r=at, coord_frame=FIFF.FIFFV_COORD_HEAD)
