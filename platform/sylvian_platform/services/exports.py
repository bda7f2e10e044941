"""Planning, queueing and deleting BIDS exports."""

from dataclasses import dataclass
from typing import BinaryIO

from django.db import transaction
from django.db.models import QuerySet, Sum

from sylvian.bids.labels import are_codes
from sylvian.bids.participants import further_columns
from sylvian.bids.plan import (
    VOICES,
    ExportOptions,
    ExportPlan,
    Omission,
    plan_export,
)
from sylvian.errors import counted, list_names
from sylvian.io.track_sounds import without_sounds_of_tracks
from sylvian_platform.broker import Lane, wake
from sylvian_platform.errors import Conflict, NoRoom
from sylvian_platform.models import Action, Export, Recording, Reread, Role, State, Study, User
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services.activity import record
from sylvian_platform.services.disk_use import freeing
from sylvian_platform.services.label_checks import foreign_row_warnings
from sylvian_platform.services.locks import lock
from sylvian_platform.services.quotas import check_quota
from sylvian_platform.services.upload_checks import room


@dataclass(frozen=True)
class Proposal:
    """What an export would hold, and what else there is to choose."""

    plan: ExportPlan
    labels_are_codes: bool
    further_columns: list[str]
    n_excluded: int
    n_voices: int
    warnings: list[str]


def propose_export(study: Study, options: ExportOptions, *, excluded: bool = False) -> Proposal:
    """`excluded` also takes the subjects and recordings that analyses leave out."""
    everything = list(Recording.objects.filter(study=study).current())
    set_aside = {each.pk: reason for each in everything if (reason := _exclusion(each))}
    chosen = [each for each in everything if excluded or each.pk not in set_aside]
    metadata = dict(study.subjects.values_list("label", "metadata"))
    if set_aside and not any(each.contents.has_signals for each in chosen):
        raise Conflict("Every recording is excluded. Take those too, or include some again.")
    inputs = [each.as_input() for each in chosen]
    plan = plan_export(inputs, metadata, options)
    plan.left_out += [
        Omission(name=each.name, subject=each.subject_label, reason=set_aside[each.pk])
        for each in everything
        if each.pk in set_aside and not excluded
    ]
    return Proposal(
        plan=plan,
        labels_are_codes=are_codes(plan.subjects),
        further_columns=further_columns(metadata.values()),
        n_excluded=len(set_aside),
        n_voices=sum(each.format in VOICES for each in without_sounds_of_tracks(inputs)),
        warnings=_doubts(study, chosen),
    )


def queue_export(
    study: Study, user: User | None, options: ExportOptions, *, excluded: bool = False
) -> Export:
    """Later changes to labels, marks or metadata do not reach it."""
    rereads = Reread.objects.filter(recording__study=study, state__in=IN_HAND)
    if names := list(rereads.values_list("recording__name", flat=True)):
        raise Conflict(
            f"{list_names(names)} is being read with new options. Try again in a moment."
        )
    plan = propose_export(study, options, excluded=excluded).plan
    with transaction.atomic():
        lock(study)
        _check_room(plan.size)
        check_quota(study, plan.size, "The export")
        wake(Lane.IMPORTS)
        export = study.exports.create(
            state=State.QUEUED,
            created_by=user,
            plan_json=plan.model_dump_json(),
            simulated=plan.simulated,
            n_recordings=len(plan.recordings),
            size=plan.size,
        )
        text = f"Queued BIDS export {export.pk}, of {counted(export.n_recordings, 'recording')}."
        record(study.pk, user, Action.EXPORT, text, seen_by=Role.ANALYST)
    return export


def list_exports(study: Study) -> QuerySet[Export]:
    """Newest first, without their long plans and reports."""
    listed = study.exports.select_related("created_by").defer("plan_json", "report_json")
    return listed.order_by("-id")


def open_export(export: Export) -> BinaryIO:
    if export.state != State.DONE:
        raise Conflict(f"There is nothing to download: the export is {export.state}.")
    try:
        return export.file.open("rb")
    except FileNotFoundError:
        raise Conflict("The export's file is missing from the server. Export again.") from None


@transaction.atomic
def delete_export(export: Export) -> None:
    """One that is running stops at its next heartbeat. The study's data is not touched."""
    lock(export.study)
    with freeing(export.study_id, [export.file]):
        export.file.unlink(missing_ok=True)
    Export.objects.filter(pk=export.pk).delete()


def _exclusion(recording: Recording) -> str:
    if recording.session and recording.session.subject.exclusion:
        return f"Its subject is excluded: {recording.session.subject.exclusion}"
    return recording.exclusion and f"It is excluded: {recording.exclusion}"


def _doubts(study: Study, chosen: list[Recording]) -> list[str]:
    doubts = []
    if study.batches.filter(state__in=IN_HAND).exists():
        doubts.append("Files that are still being imported will not be part of this export.")
    if unsure := [each.name for each in chosen if each.labels_proposed or each.subject_guessed]:
        doubts.append(f"Nobody has confirmed the labels of {list_names(unsure, 4)}.")
    return doubts + foreign_row_warnings(chosen)


def _check_room(needed: int) -> None:
    promised = Export.objects.filter(state=State.QUEUED).aggregate(bytes=Sum("size"))["bytes"] or 0
    free = max(room() - promised, 0)
    if needed > free:
        raise NoRoom(
            f"The export needs {needed // 10**6:,} MB, but the server has room for "
            f"{free // 10**6:,} MB. Delete earlier exports, or free some space there."
        )
