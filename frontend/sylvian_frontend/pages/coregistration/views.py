"""The study's list of heads, and one subject's head in three dimensions."""

from importlib.resources import files
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import cache_control, never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django.views.static import serve
from django_htmx.http import HttpResponseClientRefresh
from pydantic import ValidationError

from sylvian.engine.plan import natural_order
from sylvian.errors import InputError
from sylvian.recipes.anatomy import Adjustment
from sylvian.sources.doubts import POOR_FIT
from sylvian_frontend.pages.coregistration import controls
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.api.coregistration import Variant, subject_head
from sylvian_platform.middleware import policy
from sylvian_platform.models import State, Subject
from sylvian_platform.services import adjusting, scenes
from sylvian_platform.services.scenes import Standing

ROWS_A_PAGE = 100


@require_safe
def ranking(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    rows = scenes.rank_heads(study)
    page = Paginator(rows, ROWS_A_PAGE).get_page(request.GET.get("page"))
    fitted = [each.scene for each in rows if each.scene]
    counted = [each for each in rows if not each.head.subject.exclusion]
    context = {
        "study": study,
        "rows": list(page),
        "page": page,
        "live_url": request.get_full_path(),
        "limits": POOR_FIT,
        "live": any(each.active for each in fitted),
        "slowly": len(rows) > 40,
        "n_fitted": len(fitted),
        "n_ended": sum(not each.active for each in fitted),
        "any_failed": any(each.state == State.FAILED for each in fitted),
        "n_subjects": len(counted),
        "n_concerning": sum(bool(each.concern) for each in counted),
    }
    return render(request, "coregistration/ranking.html", context)


@require_POST
def retry(request: HttpRequest, study_id: int) -> HttpResponse:
    scenes.retry_scenes(access.get_study_data(request.user, study_id))
    return redirect("coregistration", study_id)


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache  # going back must show the adjustment as it is now
def detail(request: HttpRequest, subject_id: int) -> HttpResponse:
    try:
        variant = Variant.model_validate(request.GET.dict())
    except ValidationError:
        raise BadRequest from None
    standing = scenes.standing_of(subject_head(request, subject_id, variant), waiting=True)
    if request.method != "POST":
        return _page(request, standing)
    subject, revision, typed = standing.head.subject, request.POST.get("revision", ""), None
    try:
        if "retry" in request.POST:
            scenes.retry_scenes(subject.study)
        elif "remove" in request.POST:
            adjusting.remove_adjustment(standing.head, caller(request))
            messages.success(request, f"Subject {subject} has the automatic fit again.")
        else:
            typed = controls.read_adjustment(request.POST)
            adjusting.save_adjustment(standing, caller(request), typed, revision)
            messages.success(request, "Saved. It applies to analyses that are queued from now on.")
    except InputError as refusal:
        kept = typed if standing.head.is_as_in(revision) else None
        return _page(request, standing, kept, f"Not saved. {refusal}")
    return redirect(request.get_full_path())


@require_safe
@cache_control(private=True, no_cache=True)  # asked about each time, and sent once
def plotly_script(request: HttpRequest) -> HttpResponseBase:
    """Dash serves the same file, but only for a result."""
    return serve(request, "plotly.min.js", str(files("plotly") / "package_data"))


def _page(
    request: HttpRequest, standing: Standing, typed: Adjustment | None = None, error: str = ""
) -> HttpResponse:
    head = standing.head
    context = _neighbours(head.subject) | {
        "study": head.subject.study,
        "standing": standing,
        "head": head,
        "variants": controls.variants(head),
        "stale": head.stale and adjusting.in_words(head.stale.adjustment),
        "error": error,
    }
    if standing.state != State.DONE:
        context["live"] = standing.scene and standing.scene.active
        context["live_url"] = request.get_full_path()
        return render(request, "coregistration/waiting.html", context)
    if "HX-Request" in request.headers:  # the waiting page has neither Plotly nor its policy
        return HttpResponseClientRefresh()
    query = f"?sensors={head.sensors}&heads={head.settings.heads}"
    context |= {
        "groups": controls.fields(head, typed or head.adjustment),
        "views": controls.VIEWS,
        "layers": controls.LAYERS.items(),
        "scene_url": reverse("api:get_scene", args=[head.subject.pk]) + query,
        "check_url": reverse("api:check_adjustment", args=[head.subject.pk]) + query,
    }
    response = render(request, "coregistration/detail.html", context)
    response["Content-Security-Policy"] = policy(script_src=["'unsafe-eval'"])  # for WebGL
    return response


def _neighbours(subject: Subject) -> dict[str, Any]:
    """By label, since saving would change the order of the ranking."""
    everyone = {*subject.study.subjects.participants(), subject}
    ordered = sorted(everyone, key=lambda each: (natural_order(each.label), each.label))
    place = ordered.index(subject)
    return {
        "before": ordered[place - 1] if place else None,
        "after": next(iter(ordered[place + 1 :]), None),
    }
