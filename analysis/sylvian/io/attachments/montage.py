"""Files of EEG electrode positions, as recording and analysis programs write them."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from warnings import catch_warnings, filterwarnings

import mne
import numpy as np

from sylvian.errors import InputError, list_names
from sylvian.io.attachments.positions import (
    HEAD_RADIUS,
    NOSE_ALONG_X,
    Points,
    Positions,
    as_head_frame,
    in_head_frame,
    is_placed,
    scalp_scale,
    split_landmarks,
)
from sylvian.io.attachments.rows import require_distinct, texts
from sylvian.io.inputs import Contents
from sylvian.io.readers import Files, OtherContentsError
from sylvian.io.readers.truncation import cut_short
from sylvian.io.tables import read_table
from sylvian.io.text import read_text

MAX_MONTAGE_BYTES = 5_000_000
_POLAR = (".loc", ".locs", ".eloc")
_ANGLES = (*_POLAR, ".elp")  # these give directions, and no size
_FIXED_AXES = (*_ANGLES, ".bvef", ".csd")


def read_montage(path: Path, warnings: list[str] | None = None) -> Positions:
    """In the head frame. A head of no stated or plausible size gets a radius of 95 mm."""
    suffix = path.suffix.lower()
    points = _read_ced(path) if suffix == ".ced" else _read_with_mne(path, suffix)
    placed = {name: at for name, at in points.items() if is_placed(at)}
    positions = split_landmarks(placed, "unknown")
    if not positions.points:
        raise InputError(f"{path.name} holds no electrode positions.")
    if suffix == ".ced":
        positions = positions.moved(NOSE_ALONG_X, "head")
    elif suffix in _FIXED_AXES:
        by_landmarks = in_head_frame(positions) if positions.landmarks else None
        positions = by_landmarks or positions.moved(np.eye(3), "head")
    positions = as_head_frame(positions, path.name, [] if warnings is None else warnings)
    radius = np.median(np.linalg.norm(positions.array, axis=1))
    return positions.moved(
        np.eye(3) * (scalp_scale(positions.array) or HEAD_RADIUS / radius), "head"
    )


def describe(files: Files) -> Contents:
    warnings: list[str] = []
    positions = read_montage(files.main, warnings)
    return Contents(
        kind="montage",
        warnings=warnings,
        channels=dict.fromkeys(positions.points, "eeg"),
        n_placed=len(positions.points),
        facts={
            "Electrodes": f"{len(positions.points):,}",
            "Names": list_names(positions.points, 8),
            "Landmarks": "Nasion and ears" if positions.landmarks else "None",
        },
    )


def _read_ced(path: Path) -> Points:
    table = read_table(path, required=["labels", "x", "y", "z"])
    labels = texts(table, "labels")
    require_distinct(table, "labels", labels)
    return dict(zip(labels, np.column_stack([table.numbers(axis) for axis in "xyz"]), strict=True))


def _read_with_mne(path: Path, suffix: str) -> Points:
    text = read_text(path, MAX_MONTAGE_BYTES, "a montage")
    if suffix == ".elp" and re.search(r"^(?://|%[FN])", text, re.MULTILINE):
        raise OtherContentsError(
            f"{path.name} holds a digitizer's head points, not a BESA montage. Add it together "
            "with its KIT recording."
        )
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if suffix == ".xyz":
        lines = ["\t".join(line.split(maxsplit=4)) for line in lines]
    if suffix == ".bvef":  # the copy is UTF-8, whatever the original declares
        lines = [re.sub(r"<\?xml.*?\?>", "", line) for line in lines]
    with TemporaryDirectory(prefix="sylvian-") as folder, catch_warnings(action="ignore"):
        filterwarnings("error", "Duplicate channel")
        copy = Path(folder) / f"montage{suffix}"
        copy.write_text("\n".join(lines) + "\n", encoding="utf-8")
        try:
            size = HEAD_RADIUS if suffix in _ANGLES else None
            found = mne.channels.read_custom_montage(copy, size, verbose="warning").get_positions()
        except Exception as error:  # MNE passes on whatever its parsers raise
            detail = " ".join(str(error).replace(str(copy), path.name).split())[:200]
            raise InputError(
                f"{path.name} cannot be read as a {suffix} montage. Export it again, or give the "
                f"positions as a table of name, x, y and z. ({detail})"
            ) from None
    points = dict(found["ch_pos"])
    points |= {key: found[key] for key in ("nasion", "lpa", "rpa") if found[key] is not None}
    if suffix in _POLAR and len(points) < sum(not line.startswith("#") for line in lines):
        raise InputError(f"{path.name} names an electrode twice. Keep one line for each.")
    if (stated := re.search(r"NumberPositions\s*=\s*(\d+)", text)) and len(points) < int(stated[1]):
        raise cut_short(path)
    return {name: np.asarray(point, float) for name, point in points.items() if name}
