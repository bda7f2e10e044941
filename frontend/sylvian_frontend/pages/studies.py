"""The list of studies, and a study's overview."""

from django.core.paginator import Paginator
from django.db.models import Count, Exists, F, Func, OuterRef, Q, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from sylvian.errors import InputError
from sylvian_frontend.pages.analyses import summary_of
from sylvian_frontend.pages.refusals import reporting_refusal
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Analysis, Membership, Recording, Role, State, Study
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.models.recordings import SIMULATED
from sylvian_platform.services.comments import analyses_for
from sylvian_platform.services.inventory import FACETS, KINDS, STATUSES, held_by
from sylvian_platform.services.progress import progress_of
from sylvian_platform.services.studies import create_study, rename_study
from sylvian_platform.services.subjects import match_labels

RECENT_ANALYSES = 5
PAGE_SIZE = 48


@require_http_methods(["GET", "HEAD", "POST"])
def studies(request: HttpRequest) -> HttpResponse:
    error = ""
    if request.method == "POST":
        try:
            return redirect("study", create_study(caller(request), request.POST.get("name", "")).pk)
        except InputError as refusal:
            error = str(refusal)
    page = Paginator(list(_described_studies(request)), PAGE_SIZE).get_page(request.GET.get("page"))
    listed = list(page)
    live = any(study.preparing or study.n_active for study in listed)  # type: ignore[attr-defined]
    context = {"studies": listed, "page": page, "error": error, "live": live}
    return render(request, "pages/studies.html", context | {"live_url": request.get_full_path()})


@require_safe
def overview(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study(request.user, study_id)
    may_analyse = access.has_role(request.user, study, Role.ANALYST)
    preparing = study.preparing
    importing = may_analyse and study.batches.filter(state__in=IN_HAND).exists()
    held = _holdings(study) if may_analyse else {}
    running = study.analyses.filter(state__in=IN_HAND).last()
    done = study.analyses.filter(state=State.DONE).first()
    context = {
        "study": study,
        "may_analyse": may_analyse,
        "held": held,
        "n_subjects": held.get("subjects", 0),
        "simulated": study.is_demo or held.get("simulated"),
        "importing": importing,
        "analyses": list(analyses_for(study, caller(request))[:RECENT_ANALYSES]),
        "running": running,
        "progress": running and progress_of(running),
        "done": done,
        "summary": done and summary_of(done),
        "live": preparing or importing or running,
    }
    return render(request, "pages/overview.html", context)


@require_POST
def rename(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study(request.user, study_id, Role.OWNER)
    with reporting_refusal(request):
        rename_study(study, request.POST.get("name", ""))
    return redirect("study", study_id)


def _holdings(study: Study) -> dict[str, int]:
    """What a new analysis would take, and what else there is."""
    held, taken = held_by(study), STATUSES["included"]
    of_kept_subjects = Q(session=None) | Q(session__subject__exclusion="")
    counted = {
        "recordings": taken & KINDS["recordings"],
        "tables": taken & KINDS["tables"],
        "excluded_files": ~Q(exclusion="") & of_kept_subjects,
        "empty_rooms": STATUSES["empty-room"],
        "attachments": KINDS["attachments"],
        "unconfirmed": STATUSES["unconfirmed"],
        "files": None,
    }
    counts = held.aggregate(**{name: Count("pk", filter=q) for name, q in counted.items()})
    tables = held.filter(taken, KINDS["tables"]) if counts["tables"] else held.none()
    named = {label for table in tables for label in table.contents.levels.get("subject", ())}
    excluded = dict(study.subjects.participants().values_list("label", "exclusion"))
    meant = match_labels(named, excluded)
    recorded = held.filter(taken).order_by().values_list(FACETS["subject"], flat=True).distinct()
    subjects = {*filter(None, recorded), *(meant.get(label, label) for label in named)}
    return counts | {
        "subjects": sum(not excluded.get(label) for label in subjects - {""}),
        "excluded_subjects": sum(map(bool, excluded.values())),
        "simulated": held.filter(SIMULATED).exists(),
    }


def _described_studies(request: HttpRequest) -> QuerySet[Study]:
    own = Membership.objects.filter(study=OuterRef("pk"), user=caller(request))
    current = Recording.objects.filter(study=OuterRef("pk"), removed=None)
    return (
        access.visible_studies(request.user)
        .annotate(
            role=Subquery(own.values("role")),
            has_data=Exists(current),
            simulated=Exists(current.filter(SIMULATED)),
            n_done=_count_analyses(state=State.DONE),
            n_active=_count_analyses(state__in=IN_HAND, paused=False),
        )
        .order_by("-id")
    )


def _count_analyses(**conditions: object) -> Subquery:
    """From an index alone, whereas a join would read every analysis."""
    own = Analysis.objects.filter(study=OuterRef("pk"), **conditions).order_by()
    return Subquery(own.values(count=Func(F("pk"), function="COUNT")))
