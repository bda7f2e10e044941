"""Adding to a finished analysis a section that its recipe offers as a `follow_up`."""

from dataclasses import replace
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from sylvian.errors import InputError, Problem
from sylvian.pipelines import get_pipeline
from sylvian_frontend.pages.recipe_form.choices import choices_from
from sylvian_frontend.pages.recipe_form.containers import Group
from sylvian_frontend.pages.recipe_form.controls import Fields, Reading
from sylvian_frontend.pages.recipe_form.drafts import roughly, work_of
from sylvian_frontend.pages.recipe_form.schema import controls_of
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Analysis, Role, State
from sylvian_platform.services import follow_ups
from sylvian_platform.services.analyses import Check
from sylvian_platform.services.lineage import checked_by
from sylvian_platform.services.repeating import default_name

_IN_VIEW = 3  # of a section's keys. The rest are folded away.


@require_http_methods(["GET", "HEAD", "POST"])
def follow_up(request: HttpRequest, analysis_id: int) -> HttpResponse:
    """Posted by htmx, it answers with the check alone. Posted by the button, it queues."""
    analysis = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    offered = follow_ups.titles_of(analysis)
    key = request.GET.get("key") or next(iter(offered), "")
    if key not in offered:
        raise Http404
    source = checked_by(analysis, key)
    if source.state != State.DONE:
        return redirect("analysis", source.pk)
    whole = controls_of(get_pipeline(source.pipeline).recipe).members[key]
    assert isinstance(whole, Group)
    group = replace(whole, members={k: own for k, own in whole.members.items() if k != "include"})
    fields: Fields = request.POST.copy()
    if request.method != "POST":
        group.write(analysis.recipe.get(key), key, fields)
    reading = Reading(fields)
    settings, name = group.read(key, key, reading), request.POST.get("name", "")

    is_check = "HX-Request" in request.headers
    context: dict[str, Any] = {"study": source.study, "source": source, "event_counts": "{}"}
    faults = reading.faults
    if not faults:
        try:
            if request.method == "POST" and not is_check:
                queued = follow_ups.queue(source, caller(request), key, settings, name)
                return redirect("analysis", queued.pk)
            found = follow_ups.tried(source, key, settings)
        except InputError as error:
            found = Check.refusing(error)
        faults = [_placed(problem, reading) for problem in found.problems]
        context |= _cost(source, found)
    context["problems"] = [
        {"title": group.title_of(key, control), "message": message, "controls": [control]}
        for control, message in faults
    ]
    offer = choices_from(source.plan.inputs, source.plan.recipe)
    context["form"] = {"choice_lists": {hint: list(offer(hint)) for hint in group.choice_hints()}}
    if is_check:
        return render(request, "recipe_form/check.html", context)
    nodes = group.show(key, offered[key], fields, offer)["members"]
    context |= {"schema": whole.schema, "nodes": nodes[:_IN_VIEW], "folded": nodes[_IN_VIEW:]}
    context |= {"name": name, "default_name": default_name(source, key)}
    return render(request, "follow_ups/form.html", context)


def _cost(source: Analysis, found: Check) -> dict[str, Any]:
    if not (found.plan and found.estimate):
        return {}
    return {
        "work": work_of(source.study, found.plan),
        "hide_cached": True,
        "warnings": found.warnings,
        "estimate": found.estimate,
        "takes": roughly(found.estimate.seconds),
    }


def _placed(problem: Problem, reading: Reading) -> tuple[str, str]:
    """The control that a problem is about, if there is one, and its message."""
    return reading.places.get(".".join(problem.key.split(".")[:2]), ""), problem.message
