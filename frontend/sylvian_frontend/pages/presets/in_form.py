"""Presets in the new-analysis form. Like its other actions, each is sent the whole form."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST
from django_htmx.http import retarget

from sylvian.errors import InputError
from sylvian_frontend.pages.new_analysis import editor, posted_draft
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.services.analyses import read_recipe
from sylvian_platform.services.presets import problem_with, save_preset


@require_POST
def use(request: HttpRequest, study_id: int) -> HttpResponse:
    """Replace every setting but the subjects that are left out, which no preset knows."""
    draft = posted_draft(request, study_id)
    offered = {str(each.pk): each for each in access.visible_presets(request.user)}
    chosen = request.POST.get("preset", "")
    preset = offered.get(chosen)
    if preset is None:
        draft.notes.append("That preset has been deleted." if chosen else "Choose a preset first.")
    elif problem := problem_with(preset):
        draft.notes.append(f"This Sylvian cannot use the preset “{preset}”.\n{problem}")
    else:
        left_out = {"exclude_subjects": draft.form.values["exclude_subjects"]}
        draft.hold(read_recipe(preset.recipe).as_dict() | left_out)
        draft.name = draft.name or preset.name
        return editor(request, draft, preset=preset, done=f"Filled in from “{preset}”.")
    return editor(request, draft)


@require_POST
def save(request: HttpRequest, study_id: int) -> HttpResponse:
    """Without a `preset_name`, the dialog that asks for it."""
    draft = posted_draft(request, study_id)
    if "preset_name" not in request.POST:
        return render(request, "presets/from_form.html", {"study": draft.study, "name": draft.name})
    try:
        if faults := draft.form.faults():
            lines = (f"{fault['title']}: {fault['message']}" for fault in faults[:5])
            raise InputError("\n".join(["The form still has things to settle.", *lines]))
        preset = save_preset(caller(request), request.POST["preset_name"], draft.form.values)
    except InputError as error:
        response = render(request, "parts/notice.html", {"level": "error", "text": str(error)})
        return retarget(response, "#preset-problems")
    return editor(request, draft, preset=preset, done=f"Saved the preset “{preset}”.")
