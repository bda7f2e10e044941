"""What an export holds, and under which labels. Opens no file, so a page can show it first."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal

from pydantic import BaseModel, ConfigDict, JsonValue

from sylvian.bids import labels
from sylvian.bids.participants import KNOWN_COLUMNS, Metadata, further_columns, shared_metadata
from sylvian.errors import InputError, suggest
from sylvian.io.inputs import Input
from sylvian.io.names import same_label

RESERVE_BYTES = 200 * 10**6  # so that a database on the same disk can always write
VOICES = ("audio", "textgrid")
_LEFT_OUT = {
    "audio": "A voice identifies a person.",
    "textgrid": "A transcript can identify a person.",
    "table": "A connectivity table is a result, not a recording.",
    "montage": "A montage goes in only through the recordings that it is applied to.",
    "events": "An events table goes in only through the recordings that it is applied to.",
    "electrodes": "An electrodes table goes in only through the recordings that it is applied to.",
}


class ExportOptions(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    number_subjects: bool | None = None  # None: unless all labels are plainly codes
    voices: bool = False  # audio and TextGrids
    columns: list[str] = []  # of the subjects' metadata, beyond the known ones


class Entry(BaseModel):
    """An input, and the labels that it gets. A missing one is empty."""

    source: Input
    subject: str
    session: str = ""
    task: str = ""
    run: str = ""

    @property
    def datatype(self) -> str:
        kinds = set(self.source.contents.channels.values())
        if kinds & {"mag", "grad", "ref_meg"}:
            return "meg"
        return "ieeg" if kinds & {"ecog", "seeg", "dbs"} else "eeg"

    @property
    def home(self) -> list[str]:
        """The subject's and the session's folder, which also start each file's name."""
        return _entities(sub=self.subject, ses=self.session)

    @property
    def size(self) -> int:
        """Roughly, in bytes."""
        contents = self.source.contents
        if not contents.has_signals:
            return sum(file.size for file in self.source.files)
        epochs = sum(contents.events.values()) if contents.kind == "epochs" else 1
        width = 8 if self.source.format == "ctf" else 4
        return width * len(contents.channels) * contents.n_samples * epochs

    def stem(self, acquisition: str = "") -> str:
        return "_".join(self.home + _entities(task=self.task, acq=acquisition, run=self.run))


class Omission(BaseModel):
    name: str
    subject: str = ""
    reason: str


class ExportPlan(BaseModel):
    """It holds the key to the new labels, so it never goes into the dataset."""

    version: Literal[1] = 1
    numbered: bool
    subjects: dict[str, str]  # label -> its label in the export
    tasks: dict[str, str]
    participants: dict[str, dict[str, JsonValue]]  # by the new label
    recordings: list[Entry]  # and epochs
    attachments: list[Entry]
    left_out: list[Omission]

    @property
    def size(self) -> int:
        return sum(entry.size for entry in (*self.recordings, *self.attachments))

    @property
    def event_names(self) -> list[str]:
        """People's own text, which someone should read before it goes out."""
        return sorted({name for entry in self.recordings for name in entry.source.contents.events})

    @property
    def simulated(self) -> bool:
        return any(entry.source.contents.simulated for entry in self.recordings)


def plan_export(
    inputs: Sequence[Input],
    metadata: Mapping[str, Metadata] | None = None,
    options: ExportOptions | None = None,
) -> ExportPlan:
    """`metadata` is by subject label. Without it, participants tables among `inputs` give it."""
    options = options or ExportOptions()
    metadata = _from_tables(inputs) if metadata is None else metadata
    signals = [source for source in inputs if source.contents.has_signals]
    if not signals:
        raise InputError("There is no recording or epochs file to export.")
    people = [source for source in signals if not source.empty_room]
    checksums = {source.subject or "": source.files[0].sha256 for source in reversed(people)}
    numbered = options.number_subjects
    if numbered is None:
        numbered = not labels.are_codes(checksums)
    subjects = labels.numbered_subjects(checksums) if numbered else labels.subject_labels(checksums)
    _check_columns(options.columns, metadata)

    attached, left_out = [], []
    for source in inputs:
        if source.contents.has_signals or source.contents.kind == "participants":
            continue
        if reason := _why_left_out(source, subjects, options):
            left_out.append(Omission(name=source.name, subject=source.subject or "", reason=reason))
        else:
            attached.append(source)
    tasks = labels.task_labels(
        [source.task or "" for source in people] + [s.task for s in attached if s.task]
    )
    entries = _labelled([*people, *attached], subjects, tasks)
    recordings, attachments = entries[: len(people)], entries[len(people) :]
    _number_runs(recordings, attachments)
    recordings += [
        Entry(
            source=s, subject=labels.EMPTY_ROOM, session=labels.empty_room_session(n), task="noise"
        )
        for n, s in enumerate(source for source in signals if source.empty_room)
    ]
    return ExportPlan(
        numbered=numbered,
        subjects=subjects,
        tasks=tasks,
        participants={
            new: shared_metadata(metadata.get(old, {}), options.columns)
            for old, new in subjects.items()
        },
        recordings=recordings,
        attachments=attachments,
        left_out=left_out,
    )


def _from_tables(inputs: Sequence[Input]) -> dict[str, dict[str, JsonValue]]:
    merged: dict[str, dict[str, JsonValue]] = defaultdict(dict)
    for source in inputs:
        for subject, values in source.contents.participants.items():
            merged[subject] |= values
    return merged


def _check_columns(columns: Sequence[str], metadata: Mapping[str, Metadata]) -> None:
    present = further_columns(metadata.values())
    for column in columns:
        if column in KNOWN_COLUMNS:
            raise InputError(f"The column {column} is always exported. Name only further ones.")
        if column not in present:
            raise InputError(f"No subject has a column '{column[:80]}'. {suggest(column, present)}")


def _why_left_out(source: Input, subjects: Mapping[str, str], options: ExportOptions) -> str:
    kind = source.contents.kind
    if kind in _LEFT_OUT and not (kind in VOICES and options.voices):
        return _LEFT_OUT[kind]
    if source.subject and source.subject not in subjects:
        return "Its subject has no recording in the export."
    return ""


def _labelled(
    sources: Sequence[Input], subjects: Mapping[str, str], tasks: Mapping[str, str]
) -> list[Entry]:
    """A label that an attachment lacks fits all recordings, so it stays missing."""
    found = defaultdict(set)
    for source in sources:
        if source.session or source.contents.has_signals:
            found[source.subject].add(source.session or "")
    sessions = {subject: labels.session_labels(own) for subject, own in found.items()}
    entries = []
    for source in sources:
        whole = source.contents.has_signals
        entry = Entry(source=source, subject="")
        if source.subject or whole:
            entry.subject = subjects[source.subject or ""]
        if source.session or whole:
            entry.session = sessions[source.subject][source.session or ""]
        if source.task or whole:
            entry.task = tasks[source.task or ""]
        entries.append(entry)
    return entries


def _number_runs(recordings: Sequence[Entry], attachments: Sequence[Entry]) -> None:
    alike = defaultdict(list)
    for entry in recordings:
        alike[entry.stem(), entry.datatype, entry.source.contents.kind].append(entry)
    for group in alike.values():
        runs = labels.run_labels([entry.source.run or "" for entry in group])
        for entry, run in zip(group, runs, strict=True):
            entry.run = run
    for entry in attachments:
        if run := entry.source.run:
            own = (
                other.run
                for other in recordings
                if same_label("run", run, other.source.run)
                and entry.subject in ("", other.subject)
                and entry.session in ("", other.session)
                and entry.task in ("", other.task)
            )
            # Run 0 is one that no renumbered recording has.
            entry.run = next(own, run if labels.run_labels([run]) == [run] else "0")


def _entities(**found: str) -> list[str]:
    return [f"{key}-{label}" for key, label in found.items() if label]
