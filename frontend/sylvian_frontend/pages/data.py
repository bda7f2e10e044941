"""A study's data: uploads, what became of each file, and what the study now holds."""

from django.db.models import Count, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from sylvian_frontend.pages.browse.listing import listing_of
from sylvian_frontend.pages.refusals import reporting_refusal
from sylvian_frontend.pages.review.reports import report_of
from sylvian_platform import access, checksums
from sylvian_platform.models import State
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services import uploads

EARLIER_UPLOADS = 20


@require_safe
def data(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    preparing = study.preparing
    batches = study.batches.annotate(
        n_files=Count("uploads"), size=Sum("uploads__size"), received=Sum("uploads__received")
    ).order_by("-id")
    sent = batches.exclude(state=State.WAITING)
    # By when they were imported: an upload that was resumed may end after a later one.
    shown = list(sent.filter(state__in=IN_HAND)) or list(sent.order_by("-finished")[:1])
    reports = [report_of(each, brief=True) for each in shown]
    context = {
        "study": study,
        "unfinished": batches.filter(state=State.WAITING, created_by=request.user.pk),
        "reports": reports,
        "review_first": any(report["n_unconfirmed"] for report in reports),
        "earlier": sent.exclude(pk__in=[each.pk for each in shown])[:EARLIER_UPLOADS],
        "live": preparing or any(each.active for each in shown),
        "live_url": request.get_full_path(),
        "block_size": checksums.BLOCK,
    }
    return render(request, "pages/data.html", context | listing_of(study, request.GET))


@require_POST
def discard_batch(request: HttpRequest, batch_id: int) -> HttpResponse:
    found = access.get_batch(request.user, batch_id)
    if found.created_by_id != request.user.pk:
        raise Http404
    with reporting_refusal(request):
        uploads.discard_batch(found)
    return redirect("data", found.study_id)
