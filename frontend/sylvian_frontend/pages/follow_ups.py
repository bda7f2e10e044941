"""Adding to a finished analysis a section that its recipe offers as a `follow_up`."""

from dataclasses import replace
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from sylvian.errors import InputError, Problem, RecipeError
from sylvian.pipelines import get_pipeline
from sylvian_frontend.pages.recipe_form.choices import choices_from
from sylvian_frontend.pages.recipe_form.containers import Group
from sylvian_frontend.pages.recipe_form.controls import Fields, Reading
from sylvian_frontend.pages.recipe_form.drafts import roughly, work_of
from sylvian_frontend.pages.recipe_form.schema import controls_of
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Analysis, Role, State
from sylvian_platform.services.estimates import estimate
from sylvian_platform.services.repeating import planned_like, queue_like

_IN_VIEW = 3  # of a section's keys. The rest are folded away.


def follow_ups_of(analysis: Analysis) -> dict[str, Group]:
    members = controls_of(get_pipeline(analysis.pipeline).recipe).members
    groups = {key: own for key, own in members.items() if isinstance(own, Group)}
    return {key: own for key, own in groups.items() if "follow_up" in own.schema}


@require_http_methods(["GET", "HEAD", "POST"])
def follow_up(request: HttpRequest, analysis_id: int) -> HttpResponse:
    """Posted by htmx, it answers with the check alone. Posted by the button, it queues."""
    source = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    offered = follow_ups_of(source)
    key = request.GET.get("key") or next(iter(offered), "")
    if key not in offered:
        raise Http404
    if source.state != State.DONE:
        return redirect("analysis", source.pk)
    whole, title = offered[key], offered[key].schema["follow_up"]
    group = replace(whole, members={k: own for k, own in whole.members.items() if k != "include"})
    fields: Fields = request.POST.copy()
    if request.method != "POST":
        group.write(source.recipe.get(key), key, fields)
    reading = Reading(fields)
    changes = {key: group.read(key, key, reading) | {"include": True}}

    is_check = "HX-Request" in request.headers
    context: dict[str, Any] = {"study": source.study, "source": source, "event_counts": "{}"}
    faults = reading.faults
    try:
        if not faults and request.method == "POST" and not is_check:
            name = f"{source.name.removesuffix(f': {title}')[:150]}: {title}"
            return redirect("analysis", queue_like(source, caller(request), name, **changes).pk)
        if not faults:
            context |= _cost(source, changes)
    except RecipeError as error:
        faults = [_placed(problem, reading) for problem in error.problems]
    except (InputError, Conflict) as error:
        faults = [("", str(error))]
    context["problems"] = [
        {"title": group.title_of(key, control), "message": message, "controls": [control]}
        for control, message in faults
    ]
    offer = choices_from(source.plan.inputs, source.plan.recipe)
    context["form"] = {"choice_lists": {hint: list(offer(hint)) for hint in group.choice_hints()}}
    if is_check:
        return render(request, "recipe_form/check.html", context)
    nodes = group.show(key, title, fields, offer)["members"]
    context |= {"schema": whole.schema, "nodes": nodes[:_IN_VIEW], "folded": nodes[_IN_VIEW:]}
    return render(request, "follow_ups/form.html", context)


def _cost(source: Analysis, changes: dict[str, Any]) -> dict[str, Any]:
    plan = planned_like(source, **changes)
    found = estimate(source.study, plan)
    return {"work": work_of(source.study, plan), "estimate": found, "takes": roughly(found.seconds)}


def _placed(problem: Problem, reading: Reading) -> tuple[str, str]:
    """The control that a problem is about, if there is one, and its message."""
    return reading.places.get(".".join(problem.key.split(".")[:2]), ""), problem.message
