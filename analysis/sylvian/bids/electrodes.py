"""electrodes.tsv and coordsystem.json of an EEG or iEEG recording."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd
from mne.io.constants import FIFF
from mne_bids.config import ALLOWED_SPACES

from sylvian.bids.entries import Entry
from sylvian.bids.text_files import write_json, write_tsv
from sylvian.cleaning.channels import match_channel
from sylvian.errors import InputError
from sylvian.io.attachments import columns
from sylvian.io.attachments.electrodes import Electrodes, parse_electrodes
from sylvian.io.attachments.positions import is_placed
from sylvian.io.attachments.rows import open_table
from sylvian.io.inputs import Input
from sylvian.io.names import space
from sylvian.io.sidecars.own_rows import of_subject

_KEPT_COLUMNS = ("size", "group", "hemisphere", "type", *columns.REGION)
_LANDMARKS = {
    FIFF.FIFFV_POINT_NASION: "NAS",
    FIFF.FIFFV_POINT_LPA: "LPA",
    FIFF.FIFFV_POINT_RPA: "RPA",
}
_FRAMES = {
    FIFF.FIFFV_COORD_HEAD: "head",
    FIFF.FIFFV_MNE_COORD_MNI_TAL: "mni",
    FIFF.FIFFV_MNE_COORD_RAS: "acpc",
    FIFF.FIFFV_MNE_COORD_FS_TAL: "talairach",
}
_SYSTEMS = {
    "head": ("CapTrak", "Head frame: x to the right ear, y through the nasion, z up."),
    "mni": ("MNI305", "MNI coordinates. The original did not say of which template."),
    "acpc": ("ACPC", "Aligned with the anterior and posterior commissures."),
    "talairach": ("Talairach", "Talairach coordinates."),
    "unknown": ("Other", "The original did not name a frame that BIDS knows."),
}


@dataclass(frozen=True)
class Layout:
    system: str
    description: str
    units: str
    rows: list[dict[str, Any]]
    landmarks: dict[str, list[float]] = field(default_factory=dict)


def positions(info: mne.Info) -> dict[str, np.ndarray]:
    """Of the electrodes that have one."""
    places = {channel["ch_name"]: channel["loc"][:3] for channel in _electrodes(info)}
    return {name: place for name, place in places.items() if is_placed(place)}


def frame_of(info: mne.Info) -> str:
    """FIF says of every electrode that it is in the head frame. Its digitized point knows."""
    placed = positions(info)
    points = [point for point in info["dig"] or [] if point["kind"] == FIFF.FIFFV_POINT_EEG]
    points = points or [each for each in _electrodes(info) if each["ch_name"] in placed]
    found = {point["coord_frame"] for point in points}
    return _FRAMES.get(found.pop(), "unknown") if len(found) == 1 else "unknown"


def find_layout(entry: Entry, info: mne.Info) -> Layout | None:
    """None for EEG with nothing to tell. BIDS asks for a table of iEEG electrodes even then."""
    placed, frame, tables = positions(info), frame_of(info), list(_tables(entry.source))
    # The header has the positions in use, but only their table names the frame exactly.
    origin = next((table for table in tables if _is_origin(table, placed)), None)
    table = origin or next(iter(tables), None)
    required = ["x", "y", "z", "size"] if entry.datatype == "ieeg" else ["x", "y", "z"]
    rows = {channel["ch_name"]: dict.fromkeys(required) for channel in _electrodes(info)}
    for row in table.rows.to_dict("records") if table else []:
        if name := match_channel(row["name"], rows):
            kept = _KEPT_COLUMNS if placed else ("x", "y", "z", *_KEPT_COLUMNS)
            rows[name] |= {key: _value(row[key]) for key in kept if key in row}
    if table and not placed:  # such as pixels, which go along although no analysis uses them
        origin, placed, frame = table, _by_channel(table, rows), table.positions.frame
    for name, place in placed.items():
        rows[name] |= dict(zip("xyz", place.tolist(), strict=True))
    if entry.datatype == "eeg" and all(v is None for row in rows.values() for v in row.values()):
        return None

    system, description = _SYSTEMS[frame]
    allowed = set(ALLOWED_SPACES[entry.datatype]) - {"Other"}
    if origin and frame != "head" and origin.system in allowed:
        system, description = origin.system, "As in the original."
    return Layout(
        system=system if system in allowed else "Other",
        description=description,
        units="m" if placed else "pixels" if system == "Pixels" else "n/a",
        rows=[{"name": name} | row for name, row in rows.items()],
        landmarks=_landmarks(info) if frame == "head" and entry.datatype == "eeg" else {},
    )


def write_electrodes(folder: Path, entry: Entry, layout: Layout, acquisition: str) -> None:
    parts = [*entry.home, f"acq-{acquisition}" * bool(acquisition), f"space-{layout.system}"]
    stem = "_".join(filter(None, parts))
    header = list(dict.fromkeys(key for row in layout.rows for key in row))
    cells = [[row.get(key) for key in header] for row in layout.rows]
    write_tsv(folder / f"{stem}_electrodes.tsv", header, cells)
    kind = "iEEG" if entry.datatype == "ieeg" else "EEG"
    frame: dict[str, Any] = {
        f"{kind}CoordinateSystem": layout.system,
        f"{kind}CoordinateUnits": layout.units,
        f"{kind}CoordinateSystemDescription": layout.description,
    }
    if layout.landmarks:
        frame |= {
            "AnatomicalLandmarkCoordinates": layout.landmarks,
            "AnatomicalLandmarkCoordinateSystem": layout.system,
            "AnatomicalLandmarkCoordinateUnits": "m",
        }
    write_json(folder / f"{stem}_coordsystem.json", frame)


def _electrodes(info: mne.Info) -> list[dict[str, Any]]:
    picks = mne.pick_types(info, eeg=True, ecog=True, seeg=True, dbs=True, exclude=())
    return [info["chs"][pick] for pick in picks]


def _tables(source: Input) -> Iterator[Electrodes]:
    paths = {source.folder / file.path: file.role for file in source.files}
    for path in (path for path, role in paths.items() if role == "electrodes"):
        systems = (other for other, role in paths.items() if role == "coordinates")
        system = next((other for other in systems if space(other.name) == space(path.name)), None)
        with suppress(InputError):  # the import has warned of it
            table = of_subject(open_table(path, "electrodes"), path, source.path)
            yield parse_electrodes(table, system)


def _by_channel(table: Electrodes, channels: Iterable[str]) -> dict[str, np.ndarray]:
    points = table.positions.points
    return {own: points[name] for own in channels if (name := match_channel(own, points))}


def _is_origin(table: Electrodes, placed: dict[str, np.ndarray]) -> bool:
    own = _by_channel(table, placed)
    same = (name in own and np.allclose(own[name], placed[name]) for name in placed)
    return bool(placed) and all(same)


def _landmarks(info: mne.Info) -> dict[str, list[float]]:
    return {
        _LANDMARKS[point["ident"]]: point["r"].tolist()
        for point in info["dig"] or []
        if point["kind"] == FIFF.FIFFV_POINT_CARDINAL
        and point["ident"] in _LANDMARKS
        and np.isfinite(point["r"]).all()
    }


def _value(cell: Any) -> Any:
    return None if pd.isna(cell) else cell if isinstance(cell, str) else float(cell)
