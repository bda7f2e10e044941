"""A study's data: uploads, what became of each file, and what the study now holds."""

from django.db.models import Count, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from sylvian.engine.plan import natural_order
from sylvian_frontend.pages.refusals import reporting_refusal
from sylvian_frontend.pages.review.reports import report_of
from sylvian_platform import access, checksums
from sylvian_platform.models import Recording, Role, State
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services import uploads

EARLIER_UPLOADS = 20


@require_safe
def data(request: HttpRequest, study_id: int) -> HttpResponse:
    recordings = access.get_recordings(request.user, study_id)
    study = access.get_study(request.user, study_id, Role.ANALYST)
    preparing = study.preparing
    batches = study.batches.annotate(
        n_files=Count("uploads"), size=Sum("uploads__size"), received=Sum("uploads__received")
    ).order_by("-id")
    sent = batches.exclude(state=State.WAITING)
    # By when they were imported: an upload that was resumed may end after a later one.
    shown = list(sent.filter(state__in=IN_HAND)) or list(sent.order_by("-finished")[:1])
    held = sorted(recordings, key=_by_labels)
    context = {
        "study": study,
        "recordings": [each for each in held if each.contents.kind != "table"],
        "tables": [each for each in held if each.contents.kind == "table"],
        "n_subjects": len({each.subject_label for each in held} - {""}),
        "unfinished": batches.filter(state=State.WAITING, created_by=request.user.pk),
        "reports": [report_of(each, brief=True) for each in shown],
        "earlier": sent.exclude(pk__in=[each.pk for each in shown])[:EARLIER_UPLOADS],
        "live": preparing or any(each.active for each in shown),
        "block_size": checksums.BLOCK,
    }
    return render(request, "pages/data.html", context)


@require_POST
def discard_batch(request: HttpRequest, batch_id: int) -> HttpResponse:
    found = access.get_batch(request.user, batch_id)
    if found.created_by_id != request.user.pk:
        raise Http404
    with reporting_refusal(request):
        uploads.discard_batch(found)
    return redirect("data", found.study_id)


def _by_labels(recording: Recording) -> list[list[str | int]]:
    labels = (recording.subject_label, recording.session_label, recording.task, recording.run)
    return [natural_order(label) for label in (*labels, recording.name)]
