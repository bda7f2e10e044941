"""The lab's presets: listing, naming and deleting them, and making one of an analysis."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from sylvian.engine.results import format_recipe
from sylvian.errors import InputError
from sylvian.pipelines import get_pipeline, pipeline_names
from sylvian_frontend.pages import dialogs
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Preset, Role
from sylvian_platform.services.presets import problem_with, rename_preset, save_preset

PAGE_SIZE = 30


@require_safe
def presets(request: HttpRequest) -> HttpResponse:
    listed = access.visible_presets(request.user)
    page = Paginator(listed, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {
        "page": page,
        "presets": [_described(preset) for preset in page],
        "may_use": access.may_use_presets(request.user),
    }
    return render(request, "presets/presets.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def from_analysis(request: HttpRequest, analysis_id: int) -> HttpResponse:
    analysis = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    if request.method != "POST":
        return render(request, "presets/from_analysis.html", {"name": analysis.name})
    back = reverse("analysis", args=[analysis_id])
    try:
        preset = save_preset(caller(request), request.POST.get("name", ""), analysis.recipe)
    except InputError as error:
        return dialogs.refused(request, error, back)
    messages.success(request, f"Saved the preset “{preset}”. Pick it in any new analysis.")
    return dialogs.accepted(request, back)


@require_http_methods(["GET", "HEAD", "POST"])
def rename(request: HttpRequest, preset_id: int) -> HttpResponse:
    preset = access.get_preset(request.user, preset_id, to_change=True)
    if request.method != "POST":
        context = {"title": "Rename the preset", "name": preset.name}
        return render(request, "parts/name_dialog.html", context)
    try:
        rename_preset(preset, request.POST.get("name", ""))
    except InputError as error:
        return dialogs.refused(request, error, reverse("presets"))
    return dialogs.accepted(request, reverse("presets"))


@require_POST
def delete(request: HttpRequest, preset_id: int) -> HttpResponse:
    preset = access.get_preset(request.user, preset_id, to_change=True)
    preset.delete()
    messages.success(request, f"Deleted the preset “{preset}”.")
    return redirect("presets")


def _described(preset: Preset) -> dict[str, object]:
    known = preset.pipeline in pipeline_names()
    return {
        "preset": preset,
        "kind": get_pipeline(preset.pipeline).title if known else preset.pipeline,
        "problem": problem_with(preset),
        "yaml": format_recipe(preset.recipe),
    }
