"""Write one recording or epochs file, with its sidecars."""

from dataclasses import dataclass, field
from pathlib import Path

import mne
from mne.io.constants import FIFF

from sylvian.bids import brainvision, fif, sidecars
from sylvian.bids.electrodes import find_layout, write_electrodes
from sylvian.bids.empty_rooms import EmptyRooms
from sylvian.bids.entries import Entry
from sylvian.bids.events import Row, event_rows, public_names, write_events
from sylvian.bids.header import clean_header
from sylvian.bids.identifiers import Identifiers
from sylvian.bids.text_files import portable, renaming
from sylvian.errors import list_names
from sylvian.io.events import epoch_names, is_event
from sylvian.io.recordings import read_recording
from sylvian.io.sidecars import Recording

EPOCHS_FOLDER = "derivatives/epochs"
HEADERS_FOLDER = "derivatives/headers"


@dataclass
class Copy:
    """What was written, and so what has to be read back."""

    entry: Entry
    original: Recording
    info: mne.Info
    files: list[Path] = field(default_factory=list)  # with the samples, the main one first
    rows: list[Row] = field(default_factory=list)
    epoch_names: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def write_recording(
    entry: Entry, root: Path, *, numbered: bool, acquisition: str, empty_rooms: EmptyRooms
) -> Copy:
    """`acquisition` sets it apart from recordings beside it that have other electrodes."""
    data = read_recording(entry.source)
    identifiers = Identifiers(entry.source, label_is_secret=numbered)
    copy = Copy(entry, data, clean_header(data.info))
    _check_names(copy, identifiers)
    if isinstance(data, mne.BaseEpochs):
        _write_epochs(copy, root, identifiers)
        return copy

    rows = event_rows(data, entry.source)
    names = public_names((row.name for row in rows), identifiers, copy.notes)
    copy.rows = sorted(row._replace(name=names.get(row.name, row.name)) for row in rows)
    _silence_triggers(copy)
    folder, stem = root.joinpath(*entry.home, entry.datatype), entry.stem(acquisition)
    folder.mkdir(parents=True, exist_ok=True)
    info, sfreq = copy.info, copy.info["sfreq"]
    if entry.datatype == "meg":
        copy.files = fif.write_raw(data, info, folder / f"{stem}_meg.fif")
        sidecars.write_meg_frame(folder / "_".join([*entry.home, "coordsystem.json"]))
        sfreq = fif.stored_rate(sfreq)
    else:
        copy.files = brainvision.write_raw(data, info, folder / f"{stem}_{entry.datatype}.vhdr")
        if layout := find_layout(entry, info):
            write_electrodes(folder, entry, layout, acquisition)
        _keep_header(copy, root, stem)
    # Without a table, a task called noise would be taken for an empty room.
    if copy.rows or (entry.task == "noise" and not entry.source.empty_room):
        write_events(folder / f"{stem}_events.tsv", copy.rows, sfreq)
    sidecars.write_channels(folder / f"{stem}_channels.tsv", info, entry.datatype)
    metadata = folder / f"{stem}_{entry.datatype}.json"
    sidecars.write_metadata(
        metadata, entry, info, data.n_times, empty_rooms.of(entry.source, data.info)
    )
    return copy


def _write_epochs(copy: Copy, root: Path, identifiers: Identifiers) -> None:
    entry, epochs = copy.entry, copy.original
    own = epoch_names(epochs)
    names = public_names(own, identifiers, copy.notes, fif.epoch_name)
    copy.epoch_names = [names.get(name, name) for name in own]
    folder = root.joinpath(EPOCHS_FOLDER, *entry.home, entry.datatype)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{entry.stem()}_{entry.datatype}-epo.fif"
    copy.files = fif.write_epochs(epochs, copy.info, copy.epoch_names, path)
    if epochs.metadata is not None:
        copy.notes.append("The metadata table of its epochs was left out, as it is free text.")


def _check_names(copy: Copy, identifiers: Identifiers) -> None:
    """Labels and channel names go out as they are, since recipes and tables refer to them."""
    entry, info = copy.entry, copy.info
    if identifiers.occur_in(" ".join((entry.subject, entry.session, entry.task))):
        copy.notes.append(
            "Its subject, session or task label holds a name or number that identifies the person. "
            "Correct the label or number the subjects anew, then export again."
        )
    if any(map(identifiers.occur_in, info.ch_names)):
        copy.notes.append("A channel's name seems to hold a person's name. Check its channels.tsv.")
    changed = {old: new for old, new in renaming(info.ch_names, portable).items() if old != new}
    if changed:
        mne.rename_channels(info, changed)
        copy.notes.append(
            f"So that every reader takes them, channels are now {list_names(changed.values())}."
        )


def _silence_triggers(copy: Copy) -> None:
    """With no events in its table, a reader would turn to triggers that were set aside."""
    info = copy.info
    triggers = [info.ch_names[index] for index in mne.pick_types(info, stim=True, exclude=())]
    if not triggers or any(is_event(row.name) for row in copy.rows):
        return
    pulses = copy.entry.source.model_copy(
        update={"format": "fif", "options": {"events_from": "triggers"}}
    )
    if any(is_event(row.name) for row in event_rows(copy.original, pulses)):
        info.set_channel_types(dict.fromkeys(triggers, "misc"), on_unit_change="ignore")
        copy.notes.append(
            "Its reader options leave it with no events, so its trigger channels have the type "
            "MISC. Otherwise their pulses would be read as events."
        )


def _keep_header(copy: Copy, root: Path, stem: str) -> None:
    entry, info = copy.entry, copy.info
    placed = (FIFF.FIFFV_POINT_CARDINAL, FIFF.FIFFV_POINT_EEG)
    if info["projs"] or any(point["kind"] not in placed for point in info["dig"] or []):
        folder = root.joinpath(HEADERS_FOLDER, *entry.home, entry.datatype)
        fif.write_header(info, folder / f"{stem}_{entry.datatype}-info.fif")
        copy.notes.append(
            f"BrainVision cannot hold its projectors or head shape. See {HEADERS_FOLDER}."
        )
