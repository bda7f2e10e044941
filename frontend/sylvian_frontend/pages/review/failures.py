"""A file that failed: its question or its reader options, and importing it again."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from sylvian.errors import InputError
from sylvian.io.formats import parse_options
from sylvian_frontend.pages.recipe_form.controls import Fields
from sylvian_frontend.pages.refusals import reporting_refusal
from sylvian_frontend.pages.review.drawing import shown_preview
from sylvian_frontend.pages.review.listing import ids_in
from sylvian_frontend.pages.review.option_forms import fields_of, read_options, show_options
from sylvian_platform import access
from sylvian_platform.models import Upload, Verdict
from sylvian_platform.services import previews, uploads


@require_safe
def failure(request: HttpRequest, batch_id: int, upload_id: int) -> HttpResponse:
    return _page(request, _upload(request, batch_id, upload_id))


@require_POST
def preview(request: HttpRequest, batch_id: int, upload_id: int) -> HttpResponse:
    upload = _upload(request, batch_id, upload_id)
    if not previews.can_be_tried(upload):
        return _page(request, upload)
    try:
        queued = previews.preview_upload(upload, read_options(upload.format, request.POST))
    except InputError as error:
        return _page(request, upload, request.POST, options_error=str(error))
    return redirect(f"{_address(upload)}?preview={queued.pk}#preview")


@require_POST
def preview_answers(request: HttpRequest, batch_id: int, upload_id: int) -> HttpResponse:
    upload = _upload(request, batch_id, upload_id)
    with reporting_refusal(request):
        previews.preview_answers(upload)
    return redirect(_address(upload))


@require_POST
def import_again(request: HttpRequest, batch_id: int, upload_id: int) -> HttpResponse:
    upload = _upload(request, batch_id, upload_id)
    if not previews.can_be_tried(upload):
        return _page(request, upload)
    answered = bool(upload.question) and "answer" in request.POST
    try:
        if upload.question and answered:
            options = {upload.question["option"]: request.POST["answer"]}
        else:
            options = _changed_options(upload, request.POST)
        others = _failed_alike(upload, answered=answered) if "alike" in request.POST else []
        uploads.import_again([upload, *others], options)
    except InputError as error:
        return _page(request, upload, None if answered else request.POST, options_error=str(error))
    return redirect("data-batch", batch_id)


@require_POST
def import_all_again(request: HttpRequest, batch_id: int) -> HttpResponse:
    """For an import that failed as a whole, through no fault of its files."""
    batch = access.get_batch(request.user, batch_id)
    with reporting_refusal(request):
        uploads.import_again(list(batch.uploads.filter(held=True, verdict=Verdict.FAILED)), {})
    return redirect("data-batch", batch_id)


@require_POST
def discard_held(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = access.get_batch(request.user, batch_id)
    with reporting_refusal(request):
        uploads.discard_held(batch)
        messages.success(request, "The files that failed or were not used are discarded.")
    return redirect("data-batch", batch_id)


def _upload(request: HttpRequest, batch_id: int, upload_id: int) -> Upload:
    return get_object_or_404(access.get_batch(request.user, batch_id).uploads, pk=upload_id)


def _address(upload: Upload) -> str:
    return reverse("data-failure", args=[upload.batch_id, upload.pk])


def _changed_options(upload: Upload, fields: Fields) -> dict[str, Any]:
    """Only these go to other files too, which may have answers of their own."""
    had, given = (
        parse_options(upload.format, options).model_dump(mode="json")
        for options in (previews.trial_options(upload, {}), read_options(upload.format, fields))
    )
    return {key: value for key, value in given.items() if value != had[key]}


def _failed_alike(upload: Upload, *, answered: bool) -> list[Upload]:
    failed = upload.batch.uploads.filter(held=True, verdict=Verdict.FAILED, format=upload.format)
    others = failed.exclude(pk=upload.pk).defer("block_digests")
    return [each for each in others if not answered or each.question == upload.question]


def _page(
    request: HttpRequest, upload: Upload, fields: Fields | None = None, **typed: Any
) -> HttpResponse:
    context: dict[str, Any] = {"study": upload.batch.study, "batch": upload.batch, "file": upload}
    if previews.can_be_tried(upload):
        tried = upload.previews.filter(pk__in=ids_in(request.GET, "preview")).first()
        answers = previews.answer_previews(upload)
        meanings = upload.question["choices"] if upload.question else {}
        options = tried.options if tried else previews.trial_options(upload, {})
        context |= {
            "can_be_tried": True,
            "options": show_options(upload.format, fields or fields_of(upload.format, options)),
            "preview": tried and shown_preview(tried),
            "answers": [
                (value, meanings[value], each and shown_preview(each))
                for value, each in answers.items()
            ],
            "unpreviewed": None in answers.values(),
            "same_question": _failed_alike(upload, answered=True) if answers else [],
            "same_format": _failed_alike(upload, answered=False),
            "live": any(each and each.active for each in (tried, *answers.values())),
            "live_url": f"{_address(upload)}?{request.GET.urlencode()}",
        }
    return render(request, "review/failure.html", context | typed)
