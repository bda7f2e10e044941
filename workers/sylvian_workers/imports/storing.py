"""Making a recording of what was read, so that no trial is ever in a study twice."""

from collections.abc import Collection
from dataclasses import dataclass

from sylvian.io import names
from sylvian.io.inputs import Input
from sylvian_platform.models import Recording, RecordingFile, Study, Verdict
from sylvian_platform.models.recordings import MAX_LABEL
from sylvian_platform.services import recordings as service
from sylvian_platform.services.quality import queue_assessment
from sylvian_platform.services.subjects import drop_empty_subjects, take_participants


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    message: str
    recording: Recording


def store(
    study: Study, source: Input, earlier: Recording | None = None, beside: Collection[int] = ()
) -> Outcome:
    """Move `source.folder` into the study, unless that has it already. Lock the study first.

    `earlier` is a recording that this is known to be a version of. `beside` are those from the
    same batch, which a like name does not make versions of this one.
    """
    twins = [each for each in service.same_signal(study, source) if _may_be(each, source)]
    for twin in twins:
        if _adds_nothing(source, twin):
            whose = f" (subject {twin.subject_label})" if twin.session else ""
            return Outcome(Verdict.DUPLICATE, f"Already in the study as {twin.name}{whose}.", twin)

    current = Recording.objects.filter(study=study).current()
    namesakes = [
        each
        for each in current.filter(name=source.name).exclude(pk__in=beside)
        if each == earlier or _has_same_place(each, source)
    ]
    replaced = list(dict.fromkeys([*namesakes, *twins]))
    for each in replaced:
        service.remove_recording(each)
    recording = Recording(study=study, name=source.name, format=source.format)
    recording.options, recording.contents_json = source.options, source.contents.model_dump_json()
    notes = _label(recording, source, replaced[0] if replaced else None)
    recording.save()
    RecordingFile.objects.bulk_create(
        RecordingFile(recording=recording, **file.model_dump()) for file in source.files
    )
    for each in replaced:
        Recording.objects.filter(pk=each.pk).update(replaced_by=recording)
        notes.append(f"It replaces the earlier {each.name} in new analyses.")
        if each.options and not recording.options and each.format == recording.format:
            service.set_reader_options(recording, each.options)
    drop_empty_subjects(study)
    if source.contents.has_signals:
        queue_assessment(recording)
    if source.contents.kind == "participants":
        notes += take_participants(study, source.contents.participants)
    recording.folder.parent.mkdir(parents=True, exist_ok=True)
    source.folder.rename(recording.folder)
    return Outcome(Verdict.IMPORTED, " ".join([*notes, *source.contents.warnings]), recording)


def _may_be(twin: Recording, source: Input) -> bool:
    """Copies that are plainly named as different subjects are kept; the analysis warns of them."""
    named = names.entities(twin.files.all()[0].path).get("sub")
    return source.subject in (None, named, twin.subject_label) or twin.subject_guessed


def _adds_nothing(source: Input, twin: Recording) -> bool:
    if (twin.subject_guessed and source.subject) or source.options not in ({}, twin.options):
        return False
    return {file.sha256 for file in source.files} <= {file.sha256 for file in twin.files.all()}


def _has_same_place(recording: Recording, source: Input) -> bool:
    """Whether it is the same subject's file or the same table, from whichever top folder."""
    old, new = recording.files.all()[0].path, source.files[0].path
    if source.contents.kind != "table" and not source.subject:
        return False
    nested = f"/{old}".endswith(f"/{new}") or f"/{new}".endswith(f"/{old}")
    return nested and names.entities(old) == names.entities(new)


def _label(recording: Recording, source: Input, earlier: Recording | None) -> list[str]:
    study = recording.study
    if source.contents.kind == "table":
        return []
    if earlier and not (earlier.subject_guessed and source.subject):
        recording.session, recording.subject_guessed = earlier.session, earlier.subject_guessed
        recording.task, recording.run = earlier.task, earlier.run
        return []
    given = (source.subject, source.session, source.task, source.run)
    subject, session, recording.task, recording.run = ((each or "")[:MAX_LABEL] for each in given)
    recording.subject_guessed = not subject
    subject = subject or service.free_subject_label(study)
    recording.session = service.session_of(study, subject, session)
    if recording.subject_guessed:
        return [
            f"Its name has no subject, so it is subject {subject}. Correct that if it is wrong."
        ]
    return _renumber_guesses(study, subject)


def _renumber_guesses(study: Study, subject: str) -> list[str]:
    """A number that was only handed out makes way for the subject who really has it."""
    guesses = Recording.objects.filter(study=study, subject_guessed=True).current()
    notes = []
    for guess in guesses.filter(session__subject__label=subject):
        label = service.free_subject_label(study)
        guess.session = service.session_of(study, label, guess.session_label)
        guess.save(update_fields=["session"])
        notes.append(f"{guess.name}, which names no subject, is now subject {label}.")
    return notes
