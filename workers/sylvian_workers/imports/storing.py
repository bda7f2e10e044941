"""Making a recording of what was read, so that no trial is ever in a study twice."""

from dataclasses import dataclass
from typing import Any

from django.utils import timezone

from sylvian.disk import sync
from sylvian.io import names
from sylvian.io.inputs import Input, InputFile
from sylvian.io.proposals import Proposal
from sylvian_platform.models import Recording, RecordingFile, State, Verdict
from sylvian_platform.services.quality import queue_assessment
from sylvian_platform.services.readings import APPLICABLE
from sylvian_platform.services.recordings import remove_recording
from sylvian_platform.services.subjects import take_participants
from sylvian_workers.imports.catalogue import Catalogue
from sylvian_workers.imports.labelling import label
from sylvian_workers.imports.reading import Reading
from sylvian_workers.imports.versions import (
    changes_missed,
    take_over,
    warn_duplicate,
    warned_as_before,
)


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    message: str
    recording: Recording


def store(catalogue: Catalogue, reading: Reading, proposal: Proposal) -> Outcome:
    """Move what was read into the study, unless that has it already. Lock the study first."""
    source, study = reading.require_source(), catalogue.study
    found = catalogue.find(source, proposal, reading.candidate.earlier, reading.aside)
    if twin := found.duplicate:
        warn_duplicate(twin, source, reading.candidate)
        whose = f" (subject {twin.subject_label})" if twin.session else ""
        return Outcome(Verdict.DUPLICATE, f"Already in the study as {twin.name}{whose}.", twin)

    earlier = found.replaced[0] if found.replaced else None
    contents = warned_as_before(source, reading.candidate, earlier) if earlier else source.contents
    missed = changes_missed(reading.candidate, earlier) if earlier else []
    absorbed = _absorbed(reading, source)
    for each in (*found.replaced, *absorbed):
        remove_recording(each)
    recording = Recording(study=study, name=_name(source), format=source.format)
    recording.options, recording.contents_json = source.options, contents.model_dump_json()
    recording.empty_room = source.empty_room
    kept = take_over(recording, source, earlier) if earlier else []
    notes = label(recording, source, proposal, earlier, catalogue.numbers)
    recording.save()
    RecordingFile.objects.bulk_create(
        RecordingFile(recording=recording, **_described(source, file)) for file in source.files
    )
    _keep_aside(recording, reading)
    for reread in missed:
        reread.recording, reread.state = recording, State.QUEUED
        reread.save()
    catalogue.add(recording, source.files[0].path, source.files[0].sha256)
    if gone := [each.pk for each in (*found.replaced, *absorbed)]:
        Recording.objects.filter(pk__in=gone).update(replaced_by=recording)

    notes += [f"It replaces the earlier {each.name} in new analyses." for each in found.replaced]
    notes += kept + [f"It takes {each.name}, which had come before it." for each in absorbed]
    if other := found.lookalike:
        notes.append(
            f"The study also has {other.files.all()[0].path}. Both count, so remove that one if "
            "this is a new version of it."
        )
    if source.format in APPLICABLE:
        notes.append("Its name fits no recording so far. You can apply it to one on its page.")
    if source.contents.has_signals:
        queue_assessment(recording)
    if source.contents.kind == "participants":
        notes += take_participants(study, source.contents.participants)
    recording.folder.parent.mkdir(parents=True, exist_ok=True)
    source.folder.rename(recording.folder)
    sync(*recording.folder.parents[:2])
    return Outcome(Verdict.IMPORTED, " ".join([*notes, *contents.warnings]), recording)


def _name(source: Input) -> str:
    """People know a CTF recording by its folder."""
    dataset = names.dataset_of(source.files[0].path) if source.format == "ctf" else None
    return names.file_name(dataset) if dataset else source.name


def _described(source: Input, file: InputFile) -> dict[str, Any]:
    link = source.folder / file.path
    return file.model_dump() | {"origin": str(link.readlink()) if link.is_symlink() else ""}


def _absorbed(reading: Reading, source: Input) -> list[Recording]:
    """Attachments that stood alone, and that it now has as they are or in a corrected form."""
    taken = [
        attachment.pk
        for file in source.files
        if (attachment := reading.candidate.absorbs.get(file.path))
        if "sub" in names.entities(file.path) or file.sha256 == attachment.files.all()[0].sha256
    ]
    return list(Recording.objects.filter(pk__in=taken, removed=None)) if taken else []


def _keep_aside(recording: Recording, reading: Reading) -> None:
    """Record them as applying the files would have, so that this can still be undone."""
    displaced: dict[str, list[dict[str, Any]]] = {}
    for file in reading.aside:
        role = "electrodes" if file.role == "coordinates" else file.role
        displaced.setdefault(role, []).append(_described(reading.require_source(), file))
    for role, files in displaced.items():
        done = {"state": State.DONE, "progress": 1, "finished": timezone.now()}
        recording.rereads.create(role=role, displaced=files, **done)
