"""Setting up a robustness check: the form, its live check, and queueing it."""

from typing import Any
from urllib.parse import parse_qsl

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from sylvian.errors import InputError, RecipeError
from sylvian.recipes.parsing import parse_recipe
from sylvian_frontend.pages.recipe_form.drafts import roughly, work_of
from sylvian_frontend.pages.refusals import reporting_refusal
from sylvian_frontend.pages.robustness.form import CheckForm
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Analysis, Role
from sylvian_platform.services.lineage import checked_by
from sylvian_platform.services.robustness import Checkable, count_impossible, count_variants


@require_http_methods(["GET", "HEAD", "POST"])
def form(request: HttpRequest, analysis_id: int) -> HttpResponse:
    analysis = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    with reporting_refusal(request):
        source = Checkable.of(checked_by(analysis, "robustness"))
        if request.method == "POST":
            return _queue(request, analysis, CheckForm.posted(source, request.POST))
        viewed = dict(parse_qsl(request.headers.get("Referer", "").partition("?")[2]))
        started = CheckForm.starting(source, parse_recipe(analysis.recipe).robustness, viewed)
        return render(request, "robustness/form.html", _checked(analysis, started))
    return redirect("analysis", analysis_id)


@require_POST
def check(request: HttpRequest, analysis_id: int) -> HttpResponse:
    """The verdict and each row's problem, or also the rows if the effect or the list changed."""
    analysis = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    try:
        posted = CheckForm.posted(Checkable.of(checked_by(analysis, "robustness")), request.POST)
    except InputError as error:
        return render(request, "parts/notice.html", {"level": "error", "text": str(error)})
    change = request.POST.get("change")
    if change == "effect":
        posted.suggest()
    added = posted.add(request.POST.get("add", "")) if change == "add" else None
    context = _checked(analysis, posted) | {"rows_changed": bool(change), "added": added}
    return render(request, "robustness/checked.html", context)


def _queue(request: HttpRequest, analysis: Analysis, posted: CheckForm) -> HttpResponse:
    error = "Nothing was queued. Correct what is marked, then start it again."
    if pending := request.POST.get("add", ""):
        error = "Nothing was queued yet. Look over the setting that was just added."
    elif asked := posted.read():
        try:
            return redirect("analysis", posted.source.queue(caller(request), asked, posted.name).pk)
        except RecipeError:
            pass  # the page's own check finds the same problems, and places them
        except InputError as refusal:
            error = str(refusal)
    shown = CheckForm.posted(posted.source, request.POST)
    context = {"added": shown.add(pending), "error": error} | _checked(analysis, shown)
    return render(request, "robustness/form.html", context)


def _checked(analysis: Analysis, shown: CheckForm) -> dict[str, Any]:
    source = shown.source.source
    context = {"study": analysis.study, "analysis": analysis, "source": source, "form": shown}
    if (asked := shown.read()) is None:
        return context
    found = shown.source.tried(asked)
    for problem in found.problems:
        shown.place(problem)
    if not (found.plan and found.estimate):
        return context
    work = work_of(analysis.study, found.plan)
    own = {step.key for step in found.plan.own_steps[:-1]}  # the last draws the curve
    return context | {
        "variants": count_variants(found.plan),
        "impossible": count_impossible(found.plan),
        "work": work,
        "cached": sum(stage["cached"] for stage in work["stages"]),
        "to_run": sum(stage["to_run"] for stage in work["stages"]),
        "upgraded": not own <= {step.key for step in shown.source.plan.steps},
        "warnings": found.warnings,
        "estimate": found.estimate,
        "takes": roughly(found.estimate.seconds),
    }
