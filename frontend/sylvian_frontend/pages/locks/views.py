"""Locking a recipe, reading a lock, running it and withdrawing it."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from sylvian.engine.results import format_recipe
from sylvian.errors import InputError, RecipeError
from sylvian.pipelines import get_pipeline, pipeline_names
from sylvian_frontend.pages.new_analysis import form_page, posted_draft, study_and_sources
from sylvian_frontend.pages.recipe_form.drafts import Draft
from sylvian_frontend.pages.recipe_form.form import RecipeForm
from sylvian_frontend.pages.recipe_form.likeliest import likeliest_analysis
from sylvian_frontend.pages.recipe_form.sources import NO_DATA, RECORDINGS
from sylvian_frontend.pages.refusals import reporting_refusal
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Recording, Role
from sylvian_platform.services import locked_recipes
from sylvian_platform.services.analyses import read_recipe

PAGE_SIZE = 25


@require_safe
def locks(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study(request.user, study_id)
    listed = study.locked_recipes.select_related("created_by").annotate(n=Count("analyses"))
    page = Paginator(listed.order_by("-pk"), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "locks/locks.html", {"study": study, "page": page})


@require_http_methods(["GET", "HEAD", "POST"])
def new(request: HttpRequest, study_id: int) -> HttpResponse:
    if request.method != "POST":
        study, sources = study_and_sources(request, study_id)
        source = sources.get(RECORDINGS, NO_DATA)
        name = request.GET.get("analysis") or likeliest_analysis(study, source)
        if name not in pipeline_names():
            raise Http404
        form = RecipeForm.proposed(get_pipeline(name), source.inputs)
        return form_page(request, Draft(study, sources, source, form, untouched=True, locking=True))

    draft = posted_draft(request, study_id, locking=True)
    error = "Nothing was locked. Correct what is marked, then lock it."
    if not draft.form.faults():
        try:
            locked = locked_recipes.lock_recipe(
                draft.study, caller(request), draft.form.values, draft.name, draft.hypothesis
            )
            return redirect("lock", locked.pk)
        except RecipeError:
            pass  # the page's own check finds the same problems, and places them
        except InputError as refusal:
            error = str(refusal)
    return form_page(request, draft, refused=True, error=error)


@require_safe
def lock(request: HttpRequest, lock_id: int) -> HttpResponse:
    locked = access.get_locked_recipe(request.user, lock_id)
    context = {
        "study": locked.study,
        "locked": locked,
        "lock": locked.lock,
        "yaml": format_recipe(locked.lock.recipe),
        "has_data": Recording.objects.filter(study=locked.study).analysable().exists(),
        "page": Paginator(locked.analyses.all(), PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "locks/lock.html", context)


@require_POST
def run(request: HttpRequest, lock_id: int) -> HttpResponse:
    """On the data that a new analysis starts with. If it does not fit, the form says where."""
    locked = access.get_locked_recipe(request.user, lock_id, Role.ANALYST)
    study, sources = study_and_sources(request, locked.study_id)
    source = next(iter(sources.values()), NO_DATA)
    with reporting_refusal(request):
        values = read_recipe(locked.lock.recipe).as_dict()
        try:
            queued = locked_recipes.run_locked(locked, caller(request), source.ids)
            return redirect("analysis", queued.pk)
        except RecipeError:
            if not sources:
                raise
        form = RecipeForm.holding(get_pipeline(locked.pipeline), source.inputs, values)
        error = (
            "Nothing was queued: the locked recipe does not fit the data. Correct the data, or "
            "change what is marked. The result will list each change."
        )
        draft = Draft(study, sources, source, form, str(locked))
        return form_page(request, draft, refused=True, error=error, from_lock=locked)
    return redirect("lock", lock_id)


@require_POST
def withdraw(request: HttpRequest, lock_id: int) -> HttpResponse:
    locked = access.get_locked_recipe(request.user, lock_id, Role.ANALYST)
    with reporting_refusal(request):
        locked_recipes.withdraw(locked, caller(request), request.POST.get("reason", ""))
        messages.success(request, f"Withdrew the lock “{locked}”. It stays in the list.")
    return redirect("lock", lock_id)
