"""The inputs of an export, each with its new labels."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from pydantic import BaseModel

from sylvian.bids import labels
from sylvian.io.inputs import INTRACRANIAL, Input
from sylvian.io.names import same_label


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
        return "ieeg" if kinds.intersection(INTRACRANIAL) else "eeg"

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


def label_entries(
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


def number_runs(recordings: Sequence[Entry], attachments: Sequence[Entry]) -> None:
    """Set apart recordings that share their labels. An attachment follows its recording."""
    alike, of_subject = defaultdict(list), defaultdict(list, {"": list(recordings)})
    for entry in recordings:
        of_subject[entry.subject].append(entry)
        alike[entry.stem(), entry.datatype, entry.source.contents.kind].append(entry)
    for group in alike.values():
        runs = labels.run_labels([entry.source.run or "" for entry in group])
        for entry, run in zip(group, runs, strict=True):
            entry.run = run
    for entry in attachments:
        if old := entry.source.run:
            own = (
                other.run
                for other in of_subject[entry.subject]
                if same_label("run", old, other.source.run)
                and entry.session in ("", other.session)
                and entry.task in ("", other.task)
            )
            # Run 0 is one that no renumbered recording has.
            entry.run = next(own, old if labels.run_labels([old]) == [old] else "0")


def _entities(**found: str) -> list[str]:
    return [f"{key}-{label}" for key, label in found.items() if label]
