"""Carry out an export's plan."""

import logging
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from warnings import catch_warnings

import mne

from sylvian.bids.attachments import write_attachment
from sylvian.bids.description import write_description
from sylvian.bids.electrodes import find_layout
from sylvian.bids.empty_rooms import EmptyRooms
from sylvian.bids.entries import Entry
from sylvian.bids.participants import write_participants
from sylvian.bids.plan import ExportPlan, Omission
from sylvian.bids.read_back import read_back
from sylvian.bids.recording import EPOCHS_FOLDER, write_recording
from sylvian.bids.report import Report, Written
from sylvian.disk import is_disk_full, room_in
from sylvian.errors import InputError
from sylvian.io.checksums import require_unchanged
from sylvian.io.recordings import read_recording

logger = logging.getLogger(__name__)

_WRITING = 0.6  # of a recording's time; the rest is reading it back


def write_dataset(
    plan: ExportPlan, root: Path, progress: Callable[[float], None] = lambda fraction: None
) -> Report:
    """Fill the empty folder `root`. An input that fails leaves no file, and is in the report."""
    root.mkdir(parents=True, exist_ok=True)
    _require_room(root, plan.size)
    report = Report(
        subjects={old: new for old, new in plan.subjects.items() if old != new},
        tasks={old: new for old, new in plan.tasks.items() if old != new},
        left_out=plan.left_out,
    )
    total, done = plan.size or 1, 0
    empty_rooms = EmptyRooms()
    subjects = set()
    with mne.use_log_level("error"), catch_warnings(action="ignore"):
        acquisitions = _acquisitions(plan.recordings)
        # Empty rooms come first, so that a recording names only those that were written.
        for entry in sorted(plan.recordings, key=lambda entry: not entry.source.empty_room):

            def advance(fraction: float, before: int = done, size: int = entry.size) -> None:
                progress((before + size * (_WRITING + (1 - _WRITING) * fraction)) / total)

            with _drafting(entry, root, report) as draft:
                require_unchanged(entry.source)
                copy = write_recording(
                    entry,
                    draft,
                    numbered=plan.numbered,
                    acquisition=acquisitions.get(id(entry), ""),
                    empty_rooms=empty_rooms,
                )
                read_back(copy, advance)
                path = copy.files[0].relative_to(draft).as_posix()
                report.written.append(_written(entry, path, copy.notes))
                if entry.source.empty_room and path.endswith("_meg.fif"):
                    empty_rooms.add(path, entry.source, copy.original.info)
                subjects.add(entry.subject)
            done += entry.size
        for entry in plan.attachments:
            with _drafting(entry, root, report) as draft:
                require_unchanged(entry.source)
                notes: list[str] = []
                path = write_attachment(entry, plan, draft, root, notes)
                report.written.append(_written(entry, path, notes))
            done += entry.size
            progress(done / total)
    if not subjects:
        first = report.failed[0]
        raise InputError(f"No recording could be written. {first.name}: {first.reason}")
    # BIDS lists the subjects that have a folder, and epochs lie in a dataset of their own.
    for dataset in (root, root / EPOCHS_FOLDER):
        if own := [label for label in subjects if (dataset / f"sub-{label}").is_dir()]:
            write_participants(dataset, {label: plan.participants.get(label, {}) for label in own})
    write_description(root, simulated=plan.simulated)
    return report


@contextmanager
def _drafting(entry: Entry, root: Path, report: Report) -> Iterator[Path]:
    """A dataset of this one input, whose files join the real one if nothing goes wrong."""
    source, draft = entry.source, root / ".draft"
    _require_room(root, entry.size)
    try:
        draft.mkdir()
        yield draft
    except Exception as error:
        if is_disk_full(error):
            raise InputError("The disk is full. Free some space, then export again.") from None
        reason = str(error)
        if not isinstance(error, InputError):
            logger.info("%s could not be written.", source.name, exc_info=True)
            reason = f"It could not be written ({type(error).__name__}: {reason[:200]})."
        report.failed.append(
            Omission(name=source.name, subject=source.subject or "", reason=reason)
        )
    else:
        for path in [path for path in draft.rglob("*") if path.is_file()]:
            place = root / path.relative_to(draft)
            place.parent.mkdir(parents=True, exist_ok=True)
            path.replace(place)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _require_room(folder: Path, needed: int) -> None:
    free = room_in(folder)
    if needed > free:
        raise InputError(
            f"The export needs {needed // 10**6:,} MB more, but the disk has room for "
            f"{free // 10**6:,} MB. Free some space, then export again."
        )


def _acquisitions(recordings: Sequence[Entry]) -> dict[int, str]:
    """By `id` of the entry. A folder has one electrodes.tsv, unless `acq` tells several apart."""
    folders = defaultdict(list)
    for entry in recordings:
        if entry.datatype != "meg" and entry.source.contents.kind == "recording":
            folders[*entry.home, entry.datatype].append(entry)
    labels: dict[int, str] = {}
    for entries in (entries for entries in folders.values() if len(entries) > 1):
        layouts = set()
        for entry in entries:
            with suppress(InputError):  # it is reported when its turn comes
                layouts.add(repr(find_layout(entry, read_recording(entry.source).info)))
        if len(layouts) > 1:
            labels |= {id(entry): f"{number:02d}" for number, entry in enumerate(entries, 1)}
    return labels


def _written(entry: Entry, path: str, notes: list[str]) -> Written:
    return Written(
        name=entry.source.name, subject=entry.source.subject or "", path=path, notes=notes
    )
