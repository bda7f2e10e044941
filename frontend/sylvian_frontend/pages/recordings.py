"""One recording or table: what it holds, and corrections to it."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.datastructures import MultiValueDict
from django.views.decorators.http import require_POST, require_safe

from sylvian.errors import InputError
from sylvian.io.formats import reader_options
from sylvian_frontend.pages.recipe_form.choices import choices_from
from sylvian_frontend.pages.recipe_form.controls import Fields, Reading
from sylvian_frontend.pages.recipe_form.schema import controls_of
from sylvian_platform import access
from sylvian_platform.models import Recording, State
from sylvian_platform.services import recordings

LABELS = ("subject", "session", "task", "run")
OPTIONS = "options"  # what the names of their fields start with


@require_safe
def recording(request: HttpRequest, recording_id: int) -> HttpResponse:
    return _page(request, access.get_recording(request.user, recording_id))


@require_POST
def correct_labels(request: HttpRequest, recording_id: int) -> HttpResponse:
    found = access.get_recording(request.user, recording_id)
    labels = {label: request.POST.get(label, "") for label in LABELS}
    try:
        recordings.correct_labels(found, **labels)
    except InputError as error:
        return _page(request, found, labels=labels, labels_error=str(error))
    messages.success(request, f"The labels of {found.name} are saved.")
    return redirect("data", found.study_id)


@require_POST
def set_options(request: HttpRequest, recording_id: int) -> HttpResponse:
    found = access.get_recording(request.user, recording_id)
    controls = controls_of(reader_options(found.format))
    reading = Reading(request.POST)
    options = controls.read(OPTIONS, "", reading)
    errors = [f"{controls.title_of(OPTIONS, name)}: {fault}" for name, fault in reading.faults]
    if not errors:
        try:
            recordings.set_reader_options(found, options)
            return redirect("recording", recording_id)
        except InputError as error:
            errors = [str(error)]
    return _page(request, found, request.POST, options_error="\n".join(errors))


@require_POST
def remove(request: HttpRequest, recording_id: int) -> HttpResponse:
    found = access.get_recording(request.user, recording_id)
    recordings.remove_recording(found)
    messages.success(request, f"{found.name} is removed. Results that used it are unchanged.")
    return redirect("data", found.study_id)


def _page(
    request: HttpRequest, found: Recording, fields: Fields | None = None, **typed: Any
) -> HttpResponse:
    controls = controls_of(reader_options(found.format))
    reread = found.last_reread
    found = access.get_recording(request.user, found.pk)  # as it is stored now
    if fields is None:
        fields = MultiValueDict()
        not_applied = reread is not None and (reread.active or reread.state == State.FAILED)
        controls.write(reread.options if reread and not_applied else found.options, OPTIONS, fields)
    stored = (found.subject_label, found.session_label, found.task, found.run)
    context = {
        "study": found.study,
        "recording": found,
        "contents": found.contents,
        "labels": dict(zip(LABELS, stored, strict=True)),
        "options": controls.show(OPTIONS, "", fields, choices_from([found.as_input()], {})),
        "reread": reread,
        "live": reread is not None and reread.active,
    }
    return render(request, "pages/recording.html", context | typed)
