"""Place a recording's electrodes from an electrodes table or a montage file."""

from pathlib import Path
from typing import TYPE_CHECKING

import mne
import numpy as np
from mne.io.constants import FIFF

from sylvian.cleaning.channels import match_channel
from sylvian.errors import InputError, list_names
from sylvian.io.attachments import UnfitCompanionError, columns
from sylvian.io.attachments.contact_columns import regions_in
from sylvian.io.attachments.electrodes import Electrodes, covers_a_head, parse_electrodes
from sylvian.io.attachments.montage import read_montage
from sylvian.io.attachments.positions import (
    Points,
    Positions,
    as_head_frame,
    in_head_frame,
    is_placed,
)
from sylvian.io.attachments.rows import open_table, texts
from sylvian.io.companions.bids import sidecar_role
from sylvian.io.inputs import ELECTRODE_TYPES, INTRACRANIAL
from sylvian.io.names import space
from sylvian.io.readers import Files
from sylvian.io.sidecars.own_rows import of_subject

if TYPE_CHECKING:
    from sylvian.io.sidecars import Recording

# In the order in which they are preferred. MNE's nearest frames: ras, mni_tal, fs_tal.
_FRAMES = {
    "head": FIFF.FIFFV_COORD_HEAD,
    "mni": FIFF.FIFFV_MNE_COORD_MNI_TAL,
    "acpc": FIFF.FIFFV_MNE_COORD_RAS,
    "talairach": FIFF.FIFFV_MNE_COORD_FS_TAL,
    "unknown": FIFF.FIFFV_COORD_UNKNOWN,
}
_MOVED_DEGREES = 5


def apply_positions(data: "Recording", files: Files, warnings: list[str]) -> None:
    """The file that was added last counts, or the best of an electrodes table's several spaces.

    Raises `UnfitCompanionError` if it places no channel, but only warns for a BIDS sidecar
    or a table of intracranial contacts.
    """
    offered = [path for path, role in files.roles.items() if role in ("electrodes", "montage")]
    if not offered:
        return
    path = offered[-1]
    # By inheritance, a BIDS table also reaches recordings that did not use its electrodes.
    is_inherited = bool(sidecar_role(path.name)) and files.main.is_relative_to(path.parent)
    kinds = dict(zip(data.ch_names, data.get_channel_types(), strict=True))
    electrodes = {name: kind for name, kind in kinds.items() if kind in ELECTRODE_TYPES}
    own = _placed(data, electrodes)
    if is_inherited and "meg" in data and (own or not electrodes):
        return
    try:
        if "meg" in data and own:
            raise InputError(f"{files.main.name} keeps the positions that were digitized with it.")
        if files.roles[path] == "montage":
            electrodes = {name: kind for name, kind in electrodes.items() if kind == "eeg"}
            positions = read_montage(path, warnings)
        else:
            path, found = _best_table(files, warnings)
            positions = _in_right_frame(found, path, electrodes, warnings)
        points = _by_channel(positions, path, electrodes)
    except InputError as error:
        if not is_inherited and not _describes_contacts(files, path, electrodes):
            raise UnfitCompanionError(str(error), path) from None
        if files.roles[path] == "montage" or not _gives_regions_alone(files):
            warnings.append(f"No electrode positions were applied. {error}")
        return

    _place(data, points, positions)
    if unplaced := [name for name in electrodes if name not in points]:
        warnings.append(
            f"{path.name} gives no position for {len(unplaced)} of {len(electrodes)} electrodes: "
            f"{list_names(unplaced, 6)}."
        )
    if files.roles[path] == "montage" and _have_moved(own, points):
        warnings.append(f"The positions in {path.name} replace other ones that the recording had.")


def _describes_contacts(files: Files, path: Path, electrodes: dict[str, str]) -> bool:
    """A table of intracranial contacts is worth keeping for its regions and exclusions alone."""
    if files.roles[path] != "electrodes":
        return False
    try:
        table = of_subject(open_table(path, "electrodes"), path, files.main)
        listed, regions = texts(table, table.require(columns.ELECTRODE)), regions_in(table)
    except InputError:
        return False
    kinds = {kind for name, kind in electrodes.items() if match_channel(name, listed)}
    return bool(kinds & {*INTRACRANIAL} or (kinds and (regions != "").any()))


def _gives_regions_alone(files: Files) -> bool:
    """Tables with regions and not one coordinate were never meant to place anything."""
    try:
        paths = files.of("electrodes")
        tables = [of_subject(open_table(path, "electrodes"), path, files.main) for path in paths]
        return bool(tables) and all(
            (regions_in(table) != "").any()
            and parse_electrodes(table, None).rows[["x", "y", "z"]].isna().all(axis=None)
            for table in tables
        )
    except InputError:
        return False


def _best_table(files: Files, warnings: list[str]) -> tuple[Path, Electrodes]:
    systems = {space(path.name): path for path in files.of("coordinates")}
    found, faults = {}, []
    for path in files.of("electrodes"):
        try:
            table = of_subject(open_table(path, "electrodes"), path, files.main)
            electrodes = parse_electrodes(table, systems.get(space(path.name)))
            if electrodes.unplaced:
                raise InputError(f"{path.name} gives no positions: {electrodes.unplaced}.")
        except InputError as error:
            faults.append(str(error))
        else:
            found[path] = electrodes
            warnings += table.warnings
    if not found:
        raise InputError(" ".join(faults))
    return min(found.items(), key=lambda item: list(_FRAMES).index(item[1].positions.frame))


def _in_right_frame(
    found: Electrodes, path: Path, electrodes: dict[str, str], warnings: list[str]
) -> Positions:
    """Scalp electrodes go to the head frame. Those inside the head stay in their own."""
    positions = found.positions
    named = _by_channel(positions, path, electrodes)
    if any(electrodes[name] in INTRACRANIAL for name in named):
        return positions
    if on_head := in_head_frame(positions):
        return on_head
    if found.system:
        raise InputError(
            f"{path.name} gives scalp positions in the frame {found.system}, with no nasion and "
            "ears that would relate it to the head."
        )
    if positions.frame == "unknown" and covers_a_head(positions.array):
        return as_head_frame(positions, path.name, warnings)
    warnings.append(
        f"The positions in {path.name} are kept in their own frame, since nothing relates them to "
        "the head. If the electrodes are intracranial, set the reader option eeg_as."
    )
    return positions


def _by_channel(positions: Positions, path: Path, electrodes: dict[str, str]) -> Points:
    if not electrodes:
        raise InputError(f"The recording has no electrodes that {path.name} could place.")
    found = {
        channel: positions.points[name]
        for channel in electrodes
        if (name := match_channel(channel, positions.points))
    }
    if not found:
        raise InputError(
            f"{path.name} ({list_names(positions.points, 4)}) names none of the recording's "
            f"electrodes ({list_names(electrodes, 4)}). Check that it belongs to this recording."
        )
    return found


def _place(data: "Recording", points: Points, positions: Positions) -> None:
    if "meg" in data:  # whose head shape and coils a montage would wipe out
        for channel in data.info["chs"]:
            if channel["ch_name"] in points:
                channel["loc"][:3] = points[channel["ch_name"]]
                channel["coord_frame"] = _FRAMES[positions.frame]
        return
    # MNE moves any other frame to the head, or just calls it so. Say head, and then put it right.
    landmarks = positions.landmarks if positions.frame == "head" else {}
    data.set_montage(None)
    montage = mne.channels.make_dig_montage(points, **landmarks, coord_frame="head")
    data.set_montage(montage, on_missing="ignore")
    if positions.frame == "head":
        return
    dig = data.info["dig"]
    dig[:] = [point for point in dig if point["kind"] != FIFF.FIFFV_POINT_CARDINAL]
    for entry in (*dig, *(channel for channel in data.info["chs"] if channel["ch_name"] in points)):
        entry["coord_frame"] = _FRAMES[positions.frame]


def _placed(data: "Recording", electrodes: dict[str, str]) -> Points:
    found = {channel["ch_name"]: channel["loc"][:3].copy() for channel in data.info["chs"]}
    return {name: at for name, at in found.items() if name in electrodes and is_placed(at)}


def _have_moved(before: Points, after: Points) -> bool:
    """By direction, because a montage may have no size of its own."""
    return any(
        old @ after[name]
        < np.cos(np.radians(_MOVED_DEGREES)) * np.linalg.norm(old) * np.linalg.norm(after[name])
        for name, old in before.items()
        if name in after
    )
