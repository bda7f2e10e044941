"""Setting up an analysis: the form, its live check, its YAML, and queueing it."""

from typing import Any

from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST
from django_htmx.http import retarget

from sylvian.engine.results import format_recipe
from sylvian.errors import InputError, RecipeError, list_names
from sylvian.pipelines import get_pipeline, pipeline_names
from sylvian.recipes.files import recipe_from_text
from sylvian_frontend.pages.recipe_form.changes import changes_in, with_changes
from sylvian_frontend.pages.recipe_form.drafts import Draft, checked
from sylvian_frontend.pages.recipe_form.drafts import roughly as roughly
from sylvian_frontend.pages.recipe_form.form import RecipeForm
from sylvian_frontend.pages.recipe_form.likeliest import likeliest_analysis
from sylvian_frontend.pages.recipe_form.sources import NO_DATA, RECORDINGS, Source, sources_among
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Role, Study
from sylvian_platform.services.analyses import queue_analysis
from sylvian_platform.services.inventory import entries_of

GONE = "The data that this form was made for is no longer in the study. Check the choice of data."


@require_http_methods(["GET", "HEAD", "POST"])
def new(request: HttpRequest, study_id: int) -> HttpResponse:
    study, sources = study_and_sources(request, study_id)
    if not sources:
        return _nothing_to_analyse(request, study)
    if request.method != "POST":
        source = next(iter(sources.values()))
        name = request.GET.get("analysis") or likeliest_analysis(study, source)
        if name not in pipeline_names():
            raise Http404
        form = RecipeForm.proposed(get_pipeline(name), source.inputs)
        return form_page(request, Draft(study, sources, source, form, untouched=True))

    draft = posted_draft(request, study_id)
    error = ""
    if not draft.form.faults() and not draft.source_gone:
        try:
            values, ids = draft.form.values, draft.source.ids
            queued = queue_analysis(study, caller(request), values, ids, name=draft.name)
            return redirect("analysis", queued.pk)
        except RecipeError:
            pass  # the page's own check finds the same problems, and places them
        except InputError as refusal:
            error = str(refusal)
    return form_page(request, draft, refused=True, error=error)


@require_http_methods(["GET", "HEAD", "POST"])
def again(request: HttpRequest, analysis_id: int) -> HttpResponse:
    """The query may change keys, as in `?set.maps.artifacts=[[60,5,-20]]`.

    Changes that are too long for an address are posted. Nothing is saved either way.
    """
    earlier = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    study, sources = study_and_sources(request, earlier.study_id)
    if not sources:
        return _nothing_to_analyse(request, study)
    used = {source.folder for source in earlier.plan.inputs if source.is_analysable}
    alike = (each for each in sources.values() if used & each.folders)
    source = next(alike, next(iter(sources.values())))
    values = earlier.recipe | {"component_choices": {}}  # planning adds the study's own
    if adjusted := values.get("anatomy", {}).get("adjustments"):
        values["anatomy"] = values["anatomy"] | {"adjustments": {}}
    rejected = values.pop("rejected_productions", None)
    changes, error = changes_in(request.POST or request.GET), ""
    try:
        values = with_changes(values, changes)
    except RecipeError as refusal:
        changes, error = {}, f"The recipe is unchanged, since a change was refused. {refusal}"
    form = RecipeForm.holding(get_pipeline(earlier.pipeline), source.inputs, values)
    draft = Draft(study, sources, source, form, earlier.name)
    if changes:
        note = f"Changed from analysis #{earlier.pk}: {list_names(list(changes))}."
        draft.notes.append(form.with_titles(note))
    dropped = {"adjusted coregistrations": adjusted, "rejected productions": rejected}
    draft.notes += [
        f"The {what} in the recipe of analysis #{earlier.pk} ({list_names(subjects)}) are not "
        "carried over. Those saved in the study apply."
        for what, subjects in dropped.items()
        if subjects
    ]
    offered = {recording.folder for recording in earlier.recordings.all()}
    if not used <= source.folders <= offered:
        draft.notes.append(f"The data is not the same as in analysis #{earlier.pk}.")
    return form_page(request, draft, earlier=earlier, error=error)


@require_POST
def check(request: HttpRequest, study_id: int) -> HttpResponse:
    return render(request, "recipe_form/check.html", checked(posted_draft(request, study_id)))


@require_POST
def change_source(request: HttpRequest, study_id: int) -> HttpResponse:
    draft = posted_draft(request, study_id)
    draft.form = RecipeForm(draft.form.pipeline, draft.source.inputs, request.POST, kept=())
    return editor(request, draft)


@require_POST
def show_yaml(request: HttpRequest, study_id: int) -> HttpResponse:
    draft = posted_draft(request, study_id)
    text = format_recipe(draft.form.values)
    context = {"study": draft.study, "text": text, "incomplete": bool(draft.form.faults())}
    return render(request, "recipe_form/yaml.html", context)


@require_POST
def paste_yaml(request: HttpRequest, study_id: int) -> HttpResponse:
    draft = posted_draft(request, study_id)
    try:
        draft.hold(recipe_from_text(request.POST.get("yaml", "")).as_dict())
    except RecipeError as error:
        response = render(request, "parts/notice.html", {"level": "error", "text": str(error)})
        return retarget(response, "#yaml-problems")
    return editor(request, draft)


def posted_draft(request: HttpRequest, study_id: int, *, locking: bool = False) -> Draft:
    study, sources = study_and_sources(request, study_id)
    posted = request.POST
    name = posted.get("recipe.analysis", "")
    if name not in pipeline_names():
        raise BadRequest
    key = posted.get("source", "")
    if locking := locking or "locking" in posted:  # a lock is for whatever data is to come
        key, sources = RECORDINGS, {RECORDINGS: sources.get(RECORDINGS, NO_DATA)}
    source = sources.get(key) or next(iter(sources.values()), NO_DATA)
    form = RecipeForm(get_pipeline(name), source.inputs, posted, posted.getlist("kept"))
    gone = key not in sources
    draft = Draft(study, sources, source, form, posted.get("name", ""), [GONE] * gone, gone)
    draft.locking, draft.hypothesis = locking, posted.get("note", "")
    return draft


def editor(request: HttpRequest, draft: Draft, **context: Any) -> HttpResponse:
    context |= checked(draft) | {"presets": access.visible_presets(request.user)}
    return render(request, "recipe_form/editor.html", context)


def study_and_sources(request: HttpRequest, study_id: int) -> tuple[Study, dict[str, Source]]:
    study = access.get_study(request.user, study_id, Role.ANALYST)
    return study, sources_among(access.get_recordings(request.user, study_id))


def form_page(request: HttpRequest, draft: Draft, **context: Any) -> HttpResponse:
    pipelines = [get_pipeline(name) for name in pipeline_names()]
    presets = access.visible_presets(request.user)
    context |= checked(draft) | {"pipelines": pipelines, "presets": presets}
    template = "locks/new.html" if draft.locking else "pages/new_analysis.html"
    return render(request, template, context)


def _nothing_to_analyse(request: HttpRequest, study: Study) -> HttpResponse:
    held = entries_of(study)
    context = {"study": study, "held": held, "excluded": any(each.excluded for each in held)}
    return render(request, "pages/nothing_to_analyse.html", context)
