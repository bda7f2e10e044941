"""The review of an upload, the list of its files, and the label editor of a whole study."""

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from sylvian_frontend.pages.review.editor import Editor
from sylvian_frontend.pages.review.listing import ids_in
from sylvian_frontend.pages.review.reports import recordings_of, report_of
from sylvian_platform import access
from sylvian_platform.models import Recording, Reread, Verdict
from sylvian_platform.models.jobs import IN_HAND

FILES = 200  # a page


@require_http_methods(["GET", "HEAD", "POST"])
def batch(request: HttpRequest, batch_id: int) -> HttpResponse:
    found = access.get_batch(request.user, batch_id)
    scope = recordings_of(found)
    context = {"study": found.study, "batch": found, **_progress(scope, found.active)}
    if "HX-Request" in request.headers:
        return render(request, "review/progress.html", context)
    editor = Editor(request, found.study, scope)
    if editor.act():
        return redirect(request.get_full_path())
    context |= editor.context()
    mains = found.uploads.filter(recording__in=[row.pk for row in editor.rows])
    said = mains.filter(verdict=Verdict.IMPORTED).values_list("recording", "path", "message")
    messages = {(pk, path): message for pk, path, message in said}
    for row in editor.rows:
        row.note = messages.get((row.pk, row.recording.files.all()[0].path), "")
        for warning in row.recording.contents.warnings:  # which are shown as they stand now
            row.note = row.note.replace(warning, "").strip()
    return render(request, "pages/batch.html", context | {"report": report_of(found)})


@require_http_methods(["GET", "HEAD", "POST"])
def labels(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    scope = Recording.objects.filter(study=study, removed=None)
    if "ids" in request.GET:
        scope = scope.filter(pk__in=ids_in(request.GET))
    context = {"study": study, "chosen": request.GET.getlist("ids"), **_progress(scope)}
    if "HX-Request" in request.headers:
        return render(request, "review/progress.html", context)
    editor = Editor(request, study, scope)
    if editor.act():
        return redirect(request.get_full_path())
    return render(request, "review/labels.html", context | editor.context())


@require_safe
def files(request: HttpRequest, batch_id: int) -> HttpResponse:
    found = access.get_batch(request.user, batch_id)
    uploads = found.uploads.defer("block_digests").order_by("path")
    verdict, q = request.GET.get("verdict", ""), request.GET.get("q", "")
    if verdict in Verdict.values:
        uploads = uploads.filter(verdict=verdict)
    for word in q.replace("\0", "").split()[:10]:
        uploads = uploads.filter(path__icontains=word)
    context = {
        "study": found.study,
        "batch": found,
        "page": Paginator(uploads, FILES).get_page(request.GET.get("page")),
        "verdict": verdict,
        "q": q,
    }
    return render(request, "review/files.html", context)


def _progress(scope: QuerySet[Recording], importing: bool = False) -> dict[str, object]:
    """The editor never refreshes itself, which would lose what is typed. This part does."""
    rereads = Reread.objects.filter(recording__in=scope, state__in=IN_HAND)
    n_reading = rereads.values("recording").distinct().count()
    return {"n_reading": n_reading, "live": importing or n_reading > 0}
