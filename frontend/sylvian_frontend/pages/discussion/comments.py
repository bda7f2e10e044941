"""The comments beside a result. Each answer is only the part of the drawer that changed."""

from collections.abc import Iterable
from functools import cache, partial
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST
from django_htmx.http import reswap, retarget

from sylvian.errors import InputError
from sylvian_frontend.pages import dialogs
from sylvian_frontend.pages.discussion.view_words import describe
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Analysis, Comment, Role
from sylvian_platform.services import comments as service
from sylvian_platform.services.results import is_readable


@require_http_methods(["GET", "HEAD", "POST"])
def thread(request: HttpRequest, analysis_id: int) -> HttpResponse:
    analysis = access.get_analysis(request.user, analysis_id)
    if not is_readable(analysis):
        raise Http404
    if request.method != "POST":
        return render(request, "discussion/comments.html", thread_context(request, analysis))
    text, view, section = (request.POST.get(key, "") for key in ("text", "view", "section"))
    try:
        comment = service.add_comment(analysis, caller(request), text, view, section)
    except InputError as error:
        return _refused(request, error, analysis, "#comment-problems")
    return _saved(request, comment)


@require_POST
def edit(request: HttpRequest, comment_id: int) -> HttpResponse:
    comment = access.get_comment(request.user, comment_id)
    if not is_readable(comment.analysis):
        raise Http404
    try:
        service.edit_comment(comment, request.POST.get("text", ""))
    except InputError as error:
        return _refused(request, error, comment.analysis, f"#comment-{comment.pk} [data-problems]")
    return _saved(request, comment)


@require_POST
def delete(request: HttpRequest, comment_id: int) -> HttpResponse:
    comment = access.get_comment(request.user, comment_id, to_delete=True)
    comment.delete()
    if request.headers.get("HX-Request"):
        return HttpResponse()
    return redirect("result", comment.analysis_id)


def thread_context(
    request: HttpRequest, analysis: Analysis, comments: Iterable[Comment] | None = None
) -> dict[str, Any]:
    """What the drawer's templates need for these comments, or else for all."""
    from sylvian_frontend.results.mount import loaded_view  # Dash would slow every start

    words = cache(partial(describe, loaded_view(analysis.result_folder)))
    comments = analysis.comments.select_related("author") if comments is None else comments
    return {
        "comments": [(each, words(each.view, each.section), _address(each)) for each in comments],
        "is_owner": access.has_role(request.user, analysis.study_id, Role.OWNER),
        "max_comment": service.MAX_TEXT,
    }


def _address(comment: Comment) -> str:
    query = comment.view and f"?{comment.view}"
    anchor = comment.section and f"#section-{comment.section}"
    return reverse("result", args=[comment.analysis_id]) + query + anchor


def _saved(request: HttpRequest, comment: Comment) -> HttpResponse:
    if not request.headers.get("HX-Request"):
        return redirect(_address(comment))
    context = thread_context(request, comment.analysis, [comment])
    return render(request, "discussion/comments.html", context)


def _refused(
    request: HttpRequest, error: InputError, analysis: Analysis, slot: str
) -> HttpResponse:
    response = dialogs.refused(request, error, reverse("result", args=[analysis.pk]))
    return reswap(retarget(response, slot), "innerHTML")
