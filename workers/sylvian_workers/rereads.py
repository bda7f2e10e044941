"""Reading a recording again: with other options, with an attachment, or without one."""

import shutil
from contextlib import suppress
from pathlib import Path

from django.db.models import QuerySet

from sylvian.engine.child import ChildFailed, call_in_child
from sylvian.errors import InputError
from sylvian.io.checksums import require_unchanged
from sylvian.io.inputs import Input, InputFile
from sylvian_platform.companion_notes import foreign_rows, may_mean, with_left_out
from sylvian_platform.models import Recording, RecordingFile, Reread, State
from sylvian_platform.services.quality import queue_assessment
from sylvian_platform.services.readings import attached_path, is_attached, require_allowed
from sylvian_workers.attempts import Attempt

# A coordinate system describes its own electrodes table, and would misplace another's.
_REPLACED_TOGETHER = {"electrodes": ("electrodes", "coordinates")}
# With its id a file comes back in its old place, and the order decides positions and cache keys.
_FILE_FIELDS = ("id", "path", "role", "origin", "sha256", "size")


def ready() -> QuerySet[Reread]:
    """One at a time for a recording, since each builds on the one before."""
    busy = Reread.objects.filter(state=State.RUNNING).values("recording")
    return Reread.objects.filter(state=State.QUEUED).exclude(recording__in=busy)


def run(reread: Reread, attempt: Attempt) -> None:
    recording = reread.recording
    roles = _REPLACED_TOGETHER.get(reread.role, (reread.role,))
    stored = list(recording.files.all())
    leaving = [file for file in stored if file.role in roles]
    coming, elsewhere = _coming(reread, roles)
    files = [file for file in stored if file not in leaving] + coming
    files.sort(key=lambda file: (file.pk is None, file.pk or 0))
    require_allowed(files)
    for file in files:
        (attempt.scratch / file.path).parent.mkdir(parents=True, exist_ok=True)
        target = elsewhere.get(file.path, recording.folder / file.path)
        (attempt.scratch / file.path).symlink_to(target.absolute())
    described = [InputFile.model_validate(file, from_attributes=True) for file in files]
    contents = with_left_out(recording.contents, mended=() if reread.undo else roles)
    changes = {"folder": attempt.scratch, "files": described, "contents": contents}
    source = recording.as_input().model_copy(update=changes)
    options = recording.options if reread.options is None else reread.options
    read = _read(source, options, attempt)
    if reread.attachment and not reread.undo:
        _require_effect(reread.role, read)
        _require_own_rows(read, reread.attachment)

    with attempt.finishing():
        for path, target in elsewhere.items():
            _keep(target, recording.folder / path)
        recording.files.filter(pk__in=[file.pk for file in leaving]).delete()
        RecordingFile.objects.bulk_create(coming)
        own = [file for file in leaving if not is_attached(file.path)]
        displaced = [{field: getattr(file, field) for field in _FILE_FIELDS} for file in own]
        Reread.objects.filter(pk=reread.pk).update(displaced=displaced)
        changed = Recording.objects.filter(pk=recording.pk)
        changed.update(options=read.options, contents_json=read.contents.model_dump_json())
        recording.previews.all().delete()  # they compare with how it read before
        queue_assessment(changed.get())


def _coming(reread: Reread, roles: tuple[str, ...]) -> tuple[list[RecordingFile], dict[str, Path]]:
    """The files that the recording gains, and where those lie that its folder lacks."""
    recording, attachment = reread.recording, reread.attachment
    if not reread.role:
        return [], {}
    if reread.undo:
        earlier = recording.rereads.filter(role=reread.role, state=State.DONE)
        own = {file["path"]: file for each in earlier for file in each.displaced}
        return [RecordingFile(recording=recording, **file) for file in own.values()], {}
    if attachment is None:
        raise InputError("The attachment was deleted before it could be applied.")
    require_allowed(attachment.files.all())
    coming, elsewhere = [], {}
    for file in attachment.files.all():
        role = reread.role if file.role == "main" else file.role
        if role in roles:
            path = attached_path(attachment, Path(file.path).name)
            elsewhere[path] = attachment.folder / file.path
            facts = {"path": path, "role": role, "sha256": file.sha256, "size": file.size}
            coming.append(RecordingFile(recording=recording, **facts))
    return coming, elsewhere


def _require_own_rows(read: Input, attachment: Recording) -> None:
    """A table of many subjects gives the rows of the one in the file's name, not in its label."""
    label, listed = read.subject or "", attachment.contents.levels.get("subject", [])
    named = foreign_rows(read.contents, label).get(attachment.format)
    if named and any(may_mean(each, label) for each in listed):
        raise InputError(
            f"It is labelled {label} but named as subject {named}, and {attachment.name} has rows "
            "for both. Give it a table of its own."
        )


def _read(source: Input, options: dict[str, object], attempt: Attempt) -> Input:
    arguments = {"source": source.model_dump(mode="json"), "options": options}
    try:
        read = Input.model_validate(
            call_in_child("sylvian_workers.in_child:read_again", arguments, attempt.watcher)
        )
    except ChildFailed as error:
        require_unchanged(source)  # which would be the real cause
        raise InputError(str(error).replace(f"{source.folder}/", "")) from None
    digests = {file.path: file.sha256 for file in read.files}
    for file in source.files:
        if digests[file.path] != file.sha256:
            raise InputError(f"{file.path} has changed since it was first read. Import it again.")
    return read


def _require_effect(role: str, read: Input) -> None:
    """An attachment that the reader passes over must not look as if it were in use."""
    if role != "events":
        return
    if read.contents.kind == "epochs":
        raise InputError("Epochs carry their own event names, so they take no events table.")
    if read.options.get("events_from") == "triggers":
        raise InputError(
            "Its reader option events_from is triggers, so the table would not be used. Set that "
            "to auto first."
        )


def _keep(file: Path, place: Path) -> None:
    """A second name, or else a copy: either outlasts the attachment and a server's original."""
    if place.exists():  # it was applied before, and an analysis may be reading it
        return
    place.parent.mkdir(parents=True, exist_ok=True)
    if not file.is_symlink():
        with suppress(OSError):
            place.hardlink_to(file)
            return
    draft = place.parent.with_suffix(".partial")
    draft.unlink(missing_ok=True)
    shutil.copyfile(file, draft)
    draft.chmod(0o444)
    draft.rename(place)
