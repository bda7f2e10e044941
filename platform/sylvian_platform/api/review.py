"""Routes for reviewing an import: labels, previews and importing again."""

from typing import Annotated, Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from ninja import Router
from pydantic import Field

from sylvian.errors import InputError, list_names
from sylvian.io.excerpts import Excerpt
from sylvian.io.formats import UNLABELLED
from sylvian.io.import_limits import path_fault
from sylvian_platform import access
from sylvian_platform.api.answers import NO_CONTENT, Warnings, shaped
from sylvian_platform.api.answers.batches import BatchState, ReadingPreview
from sylvian_platform.api.answers.recordings import BeingRead, PatternOutcome
from sylvian_platform.api.authentication import READING
from sylvian_platform.api.bodies import Body
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Preview
from sylvian_platform.services import labels, previews, readings, uploads
from sylvian_platform.services.label_patterns import LabelPattern
from sylvian_platform.services.labelled import paths_of
from sylvian_platform.services.selections import current_recordings

MAX_AT_ONCE = 20_000
Ids = Annotated[list[int], Field(max_length=MAX_AT_ONCE)]

router = Router()


class LabelChange(Body):
    id: int
    subject: str | None = None
    session: str | None = None
    task: str | None = None
    run: str | None = None
    empty_room: bool | None = None
    confirm: bool = True


class LabelChanges(Body):
    changes: Annotated[list[LabelChange], Field(max_length=MAX_AT_ONCE)] = []


class NamePattern(Body):
    pattern: str = ""


class ReaderOptions(Body):
    options: dict[str, Any] = {}


class ChosenRecordings(Body):
    recordings: Ids = []


class OptionsOfMany(ChosenRecordings, ReaderOptions):
    pass


class OptionsOfFile(ReaderOptions):
    path: str = ""


class OptionsOfFiles(ReaderOptions):
    paths: Annotated[list[str], Field(max_length=MAX_AT_ONCE)] = []


@router.patch("/studies/{int:study_id}/labels", response=shaped(Warnings))
def relabel(request: HttpRequest, study_id: int, body: LabelChanges) -> JsonResponse:
    """Change the labels of many recordings, all or none.

    A key that is left out stays. Each change confirms the labels, unless `confirm` is false.
    """
    study = access.get_study_data(request.user, study_id)
    changes = {each.id: labels.Change(**each.model_dump(exclude={"id"})) for each in body.changes}
    if len(changes) < len(body.changes):
        raise InputError("A recording is listed twice. Give all its labels in one change.")
    try:
        return JsonResponse({"warnings": labels.relabel(study, changes)})
    except labels.LabelsRefused as refusal:
        problems = [
            {"key": f"changes.{place}", "id": pk, "message": str(refusal.faults[pk])}
            for place, pk in enumerate(changes)
            if pk in refusal.faults
        ]
        status = 409 if all(isinstance(each, Conflict) for each in refusal.faults.values()) else 400
        return JsonResponse({"detail": str(refusal), "problems": problems}, status=status)


@router.post(
    "/studies/{int:study_id}/labels/pattern", auth=READING, response=shaped(PatternOutcome)
)
def try_pattern(request: HttpRequest, study_id: int, body: NamePattern) -> dict[str, Any]:
    """Read labels from file names by a pattern such as `{subject}_{task}`, and save nothing."""
    study = access.get_study_data(request.user, study_id)
    pattern = LabelPattern(body.pattern)
    held = study.recordings.filter(removed=None).exclude(format__in=UNLABELLED)
    found = {pk: pattern.labels_of(path) for pk, path in paths_of(held).items()}
    return {
        "changes": [{"id": pk, **own} for pk, own in found.items() if own is not None],
        "unfit": [pk for pk, own in found.items() if own is None],
    }


@router.put("/studies/{int:study_id}/reader-options", response=shaped(BeingRead))
def set_options(request: HttpRequest, study_id: int, body: OptionsOfMany) -> dict[str, Any]:
    """Give recordings these reader options in place of their own, if they can be read so."""
    chosen = current_recordings(access.get_study_data(request.user, study_id), body.recordings)
    return {"reading": [r.recording_id for r in readings.set_options_of_all(chosen, body.options)]}


@router.post("/recordings/{int:recording_id}/previews", response=shaped(ReadingPreview))
def preview_recording(
    request: HttpRequest, recording_id: int, body: ReaderOptions
) -> dict[str, Any]:
    """Queue a preview of a recording with other reader options."""
    recording = access.get_recording(request.user, recording_id)
    return _preview(previews.preview_recording(recording, body.options))


@router.post("/batches/{int:batch_id}/previews", response=shaped(ReadingPreview))
def preview_upload(request: HttpRequest, batch_id: int, body: OptionsOfFile) -> dict[str, Any]:
    """Queue a preview of a failed file with other reader options."""
    batch = access.get_batch(request.user, batch_id)
    if fault := path_fault(body.path):
        raise InputError(fault)
    upload = get_object_or_404(batch.uploads, path=body.path)
    return _preview(previews.preview_upload(upload, body.options))


@router.get("/previews/{int:preview_id}", response=shaped(ReadingPreview))
def get_preview(request: HttpRequest, preview_id: int) -> dict[str, Any]:
    """Get a preview."""
    return _preview(access.get_preview(request.user, preview_id))


@router.post("/batches/{int:batch_id}/import-again", response=shaped(BatchState))
def import_again(request: HttpRequest, batch_id: int, body: OptionsOfFiles) -> dict[str, Any]:
    """Import failed files again. A file's `question` names the option that answers it."""
    batch = access.get_batch(request.user, batch_id)
    by_path = {upload.path: upload for upload in batch.uploads.defer("block_digests")}
    if unknown := [path for path in body.paths if path not in by_path]:
        raise InputError(f"The upload has no file {list_names(unknown, 4)}.")
    uploads.import_again([by_path[path] for path in dict.fromkeys(body.paths)], body.options)
    batch.refresh_from_db()
    return {"id": batch.pk, "state": batch.state}


@router.delete("/batches/{int:batch_id}/held", response=NO_CONTENT)
def discard_held(request: HttpRequest, batch_id: int) -> HttpResponse:
    """Delete the files that failed or were not used. Answers 409 while an import runs."""
    uploads.discard_held(access.get_batch(request.user, batch_id))
    return HttpResponse(status=204)


def _preview(preview: Preview) -> dict[str, Any]:
    excerpt = Excerpt.model_validate_json(preview.excerpt_json) if preview.excerpt_json else None
    return {
        "id": preview.pk,
        "state": preview.state,
        "options": preview.options,
        "error": preview.error,
        "excerpt": excerpt and excerpt.model_dump(mode="json"),
    }
