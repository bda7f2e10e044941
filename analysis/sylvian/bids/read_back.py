"""Read what was written as anyone would, and compare it with the original."""

from collections.abc import Callable
from pathlib import Path

import mne
import mne_bids
import numpy as np

from sylvian.bids.electrodes import frame_of, positions
from sylvian.bids.events import Row, annotation_rows, event_rows
from sylvian.bids.precision import FLOAT32_ERROR, blocks
from sylvian.bids.recording import Copy
from sylvian.bids.sidecars import PLAIN_TYPES
from sylvian.errors import InputError, briefly, list_names
from sylvian.io.dataset import open_group
from sylvian.io.events import epoch_names
from sylvian.io.folders import find_groups
from sylvian.io.recordings import is_simulated, read_recording
from sylvian.io.sidecars import Recording

_ELECTRODE_AND_COIL_TYPES = {*PLAIN_TYPES, "mag", "grad", "ref_meg"}
_METRES = 1e-6


def read_back(copy: Copy, progress: Callable[[float], None]) -> None:
    """Raises `InputError` unless all is the same. What BIDS cannot hold adds to `copy.notes`."""
    folder, grouping = find_groups(copy.files[0])
    shielded = bool(copy.info.get("maxshield")) and copy.files[0].name.endswith("_meg.fif")
    source = open_group(folder, grouping.groups[0], {"allow_maxshield": True} if shielded else {})
    again = read_recording(source)
    same = {"header": _same_header(copy.info, again.info)}
    if isinstance(again, mne.BaseEpochs):
        same["events"] = epoch_names(again) == copy.epoch_names
        same["times"] = np.allclose(again.times, copy.original.times, atol=1e-6)
    else:
        same["events"] = _same_rows(event_rows(again, source), copy.rows)
        same["length"] = again.n_times == copy.original.n_times
        same["use (empty room or not)"] = source.empty_room == copy.entry.source.empty_room
    if copy.files[0].suffix == ".fif":
        same["geometry"] = _same_geometry(copy.info, again.info)
    same["electrode positions"] = _check_positions(copy, again.info)
    if all(same.values()):
        same["signals"] = _same_samples(copy, again, progress)
    if differing := [what for what, equal in same.items() if not equal]:
        raise InputError(f"Its copy did not read back with the same {list_names(differing)}.")

    kinds = zip(copy.info.get_channel_types(), again.get_channel_types(), strict=True)
    if lost := sorted({own for own, other in kinds if own != other}):
        copy.notes.append(f"Channels of the type {list_names(lost)} read back as misc.")
    if shielded:
        copy.notes.append("It is still actively shielded: read it with the option allow_maxshield.")
    if is_simulated(copy.info) and not source.contents.simulated:
        raise InputError("Its copy did not read back as simulated data.")
    if not isinstance(again, mne.BaseEpochs) and (fault := _fault_in_mne_bids(copy)):
        copy.notes.append(f"Sylvian reads it back the same, but mne-bids does not: {fault}")


def _same_header(written: mne.Info, read: mne.Info) -> bool:
    kinds = zip(written.get_channel_types(), read.get_channel_types(), strict=False)
    return bool(
        written.ch_names == read.ch_names
        and set(written["bads"]) == set(read["bads"])
        and np.isclose(written["sfreq"], read["sfreq"], rtol=2 * FLOAT32_ERROR, atol=0)
        and all(own == other for own, other in kinds if own in _ELECTRODE_AND_COIL_TYPES)
    )


def _same_rows(first: list[Row], second: list[Row]) -> bool:
    return [row[:2] for row in first] == [row[:2] for row in second] and np.allclose(
        [row.duration for row in first], [row.duration for row in second], rtol=0, atol=1e-5
    )


def _check_positions(copy: Copy, read: mne.Info) -> bool:
    before, after, frame = positions(copy.info), positions(read), frame_of(copy.info)
    if before and not after and frame != "head" and copy.entry.datatype == "eeg":
        copy.notes.append(
            "Its scalp positions are in electrodes.tsv, but not in a head frame, so an import "
            "will not apply them."
        )
        return True
    if before and frame_of(read) != frame:
        copy.notes.append(
            f"The frame of its electrodes ({frame}) reads back as {frame_of(read)}, for want of a "
            "name in BIDS. The coordinates are the same."
        )
    return before.keys() == after.keys() and all(
        np.allclose(before[name], after[name], atol=_METRES) for name in before
    )


def _same_geometry(written: mne.Info, read: mne.Info) -> bool:
    def numbers(info: mne.Info) -> np.ndarray:
        parts = [
            *([*channel["loc"], channel["coil_type"]] for channel in info["chs"]),
            *([*point["r"], point["kind"], point["coord_frame"]] for point in info["dig"] or []),
            *([*item["data"]["data"].ravel(), item["active"]] for item in info["projs"]),
            *(item["data"]["data"] for item in info["comps"]),
            info["dev_head_t"]["trans"] if info["dev_head_t"] else [],
            [info.compensation_grade or 0],
        ]
        return np.concatenate([np.ravel(part) for part in parts])

    before, after = numbers(written), numbers(read)
    return before.shape == after.shape and np.allclose(before, after, 1e-5, _METRES, equal_nan=True)


def _same_samples(copy: Copy, again: Recording, progress: Callable[[float], None]) -> bool:
    total, done = len(again.times) * max(len(copy.epoch_names), 1), 0
    for before, after in zip(blocks(copy.original), blocks(again), strict=True):
        if not np.allclose(after, before, rtol=1.001 * FLOAT32_ERROR, atol=1e-37, equal_nan=True):
            return False
        done += before.shape[1]
        progress(done / total)
    return True


def _fault_in_mne_bids(copy: Copy) -> str:
    """It takes the samples from the same reader of MNE's, so the sidecars are what can differ."""
    try:
        raw = mne_bids.read_raw_bids(_bids_path(copy.files[0]))
    except (ValueError, RuntimeError, KeyError, IndexError) as error:
        return briefly(error)
    if not _same_header(copy.info, raw.info):
        return "the channels differ."
    # It cuts an annotation off at the ends of the recording.
    expected = [(max(row.sample, 0), row.name) for row in copy.rows if _overlaps(row, raw)]
    found = [row[:2] for row in annotation_rows(raw)]
    return "" if sorted(found) == sorted(expected) else "the events differ."


def _overlaps(row: Row, raw: mne.io.BaseRaw) -> bool:
    return row.sample <= raw.n_times and row.sample + row.duration * raw.info["sfreq"] >= 0


def _bids_path(path: Path) -> mne_bids.BIDSPath:
    root = path.parents[3 if path.parents[1].name.startswith("ses-") else 2]
    return mne_bids.get_bids_path_from_fname(path).update(root=root)
