"""Showing what reader options would give."""

from django.db.models import QuerySet

from sylvian.engine.child import ChildFailed, call_in_child
from sylvian.errors import InputError
from sylvian.io.grouping import FileGroup
from sylvian_platform.models import Preview, State
from sylvian_platform.services.readings import require_allowed
from sylvian_workers.attempts import Attempt
from sylvian_workers.imports.reading import lay_out_failed


def ready() -> QuerySet[Preview]:
    return Preview.objects.filter(state=State.QUEUED)


def run(preview: Preview, attempt: Attempt) -> None:
    if recording := preview.recording:
        folder = recording.folder
        require_allowed(recording.files.all())
        files = {file.path: file.role for file in recording.files.all()}
        group = FileGroup(format=recording.format, files=files, empty_room=recording.empty_room)
    else:
        assert preview.upload
        folder = attempt.scratch
        group = lay_out_failed(preview.upload, folder)
    arguments = {"folder": str(folder), "group": group.model_dump(), "options": preview.options}
    try:
        excerpt = call_in_child(
            "sylvian_workers.preview_in_child:take_excerpt", arguments, attempt.watcher
        )
    except ChildFailed as error:
        raise InputError(str(error).replace(f"{folder}/", "")) from None
    with attempt.finishing():
        Preview.objects.filter(pk=preview.pk).update(excerpt_json=excerpt)
