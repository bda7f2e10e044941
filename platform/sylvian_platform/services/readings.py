"""Changing how recordings are read: reader options, and attachments applied to them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from sylvian.errors import InputError, list_names
from sylvian.io.formats import TABLE, format_title, parse_options
from sylvian.io.inputs import ATTACHMENTS
from sylvian_platform.broker import Lane, wake
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Recording, RecordingFile, Reread, State, Study
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.server_folders import is_swapped
from sylvian_platform.services.locks import lock

APPLICABLE = ("events", "electrodes", "montage")  # each is a format of attachment, and a role
ATTACHED = "attached"  # the folder for them in a recording's
_ATTACHED_PATH = rf"^{ATTACHED}/[0-9a-f]{{32}}/"


@dataclass(frozen=True)
class Use:
    """How an attachment stands with one recording."""

    applied: bool
    reading: bool  # it is being applied, or that is being undone
    error: str  # of the last try at either


def stored_options(format: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Checked, and without those that are at their default."""
    return parse_options(format, options).model_dump(mode="json", exclude_defaults=True)


@transaction.atomic
def set_options_of_all(recordings: Sequence[Recording], options: Mapping[str, Any]) -> list[Reread]:
    """Have workers read each with these options in place of its own, which it keeps if it fails."""
    _lock_current(recordings)
    by_format = {name: stored_options(name, options) for name in {r.format for r in recordings}}
    rereads = [Reread(recording=each, options=by_format[each.format]) for each in recordings]
    return _queue(rereads, role="")


@transaction.atomic
def apply_attachment(attachment: Recording, recordings: Sequence[Recording]) -> list[Reread]:
    """Have workers read each recording with the attachment in place of any file of its kind."""
    if attachment.format not in APPLICABLE:
        raise InputError(
            f"Only events, electrodes and montage files can be applied, but {attachment.name} "
            f"is: {format_title(attachment.format)}."
        )
    _lock_current(recordings, attachment)
    if others := [each.name for each in recordings if each.format in (TABLE, *ATTACHMENTS)]:
        raise InputError(f"It can be applied only to recordings, not to {list_names(others, 4)}.")
    rereads = [Reread(recording=each, attachment=attachment) for each in recordings]
    return _queue(rereads, role=attachment.format)


@transaction.atomic
def undo_attachment(
    role: str, recordings: Sequence[Recording], attachment: Recording | None = None
) -> list[Reread]:
    """Go back to each recording's own files of a role: from `attachment`, or from whichever."""
    _lock_current(recordings)
    files = applied_files(recordings[0].study, attachment).filter(role=role)
    having = set(files.values_list("recording", flat=True))
    if lacking := [each.name for each in recordings if each.pk not in having]:
        raise Conflict(f"There is nothing to undo for {list_names(lacking, 4)}.")
    rereads = [Reread(recording=each, attachment=attachment, undo=True) for each in recordings]
    return _queue(rereads, role=role)


def uses_of(attachment: Recording) -> dict[int, Use]:
    """By id, the current recordings that have it, are getting it, or could not be read with it."""
    alike = Reread.objects.filter(
        recording__study=attachment.study, recording__removed=None, role=attachment.format
    )
    latest = {reread.recording_id: reread for reread in alike.defer("displaced")}
    applied = set(applied_files(attachment.study, attachment).values_list("recording", flat=True))
    uses = dict.fromkeys(applied, Use(applied=True, reading=False, error=""))
    for pk, reread in latest.items():
        if reread.attachment_id == attachment.pk and (reread.active or reread.error):
            uses[pk] = Use(pk in applied, reread.active, reread.error)
    return uses


def applied_files(study: Study, attachment: Recording | None = None) -> QuerySet[RecordingFile]:
    """The files that current recordings have from this attachment, or from any."""
    files = RecordingFile.objects.filter(recording__study=study, recording__removed=None)
    if attachment is None:
        return files.filter(path__regex=_ATTACHED_PATH)
    return files.filter(path__startswith=attached_path(attachment, ""))


def attached_path(attachment: Recording, name: str) -> str:
    """An attachment's files never change, so its own folder's name is unique to their content."""
    return f"{ATTACHED}/{attachment.folder_name.hex}/{name}"


def is_attached(path: str) -> bool:
    return bool(re.match(_ATTACHED_PATH, path))


def require_allowed(files: Iterable[RecordingFile]) -> None:
    """An original on the server may since have become a link to somewhere else."""
    for file in files:
        if file.origin and is_swapped(Path(file.origin)):
            raise InputError(f"{file.path} is no longer the file that it was. Import it again.")


def _lock_current(recordings: Sequence[Recording], *others: Recording) -> None:
    if not recordings:
        raise InputError("Choose at least one recording.")
    study = recordings[0].study
    lock(study)
    current = set(study.recordings.filter(removed=None).values_list("pk", flat=True))
    if gone := [each.name for each in (*recordings, *others) if each.pk not in current]:
        raise Conflict(f"{list_names(gone, 4)} was removed or replaced, so it cannot be changed.")


def _queue(rereads: list[Reread], role: str) -> list[Reread]:
    """A change overrules one of its own kind that is still in hand. Others take their turn."""
    in_hand = Reread.objects.filter(state__in=IN_HAND, role=role)
    in_hand.filter(recording__in=[each.recording for each in rereads]).update(state=State.CANCELLED)
    for reread in rereads:
        reread.state, reread.role = State.QUEUED, role
    wake(Lane.IMPORTS)
    return Reread.objects.bulk_create(rereads)
