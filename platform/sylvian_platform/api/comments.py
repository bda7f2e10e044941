"""Routes for reviewing results: comments, names and stars."""

from datetime import datetime

from django.http import HttpRequest, HttpResponse
from ninja import Field, Query, Router, Schema

from sylvian_platform import access
from sylvian_platform.api import analyses as analysis_routes
from sylvian_platform.api.answers import NO_CONTENT
from sylvian_platform.api.authentication import caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Analysis, Comment, Role, State
from sylvian_platform.services import analyses, comments

router = Router()


class CommentText(Body):
    text: str = Field(description=f"Plain text of up to {comments.MAX_TEXT:,} characters.")


class NewComment(CommentText):
    view: str = Field("", description="The result page's query, such as `condition=covert`.")
    section: str = Field("", description="The part of that page, such as `subject`.")


class CommentOut(Schema):
    id: int
    analysis: int = Field(validation_alias="analysis_id")
    author: str | None = Field(None, validation_alias="author.email")
    text: str
    view: str
    section: str
    created: datetime
    edited: datetime | None


class NewName(Body):
    name: str


class Reviewed(Schema):
    id: int
    name: str
    state: State
    starred: bool = Field(description="By the caller. Stars are personal.")
    n_comments: int


@router.get("/analyses/{int:analysis_id}/comments", response=list[CommentOut])
def list_comments(
    request: HttpRequest, response: HttpResponse, analysis_id: int, page: Query[Page]
) -> list[Comment]:
    """A result's comments, oldest first."""
    analysis = access.get_analysis(request.user, analysis_id)
    return page.of(analysis.comments.select_related("author"), request, response)


@router.post("/analyses/{int:analysis_id}/comments", response=CommentOut)
def add_comment(request: HttpRequest, analysis_id: int, body: NewComment) -> Comment:
    """Comment on a finished result. Any member may."""
    analysis = access.get_analysis(request.user, analysis_id)
    return comments.add_comment(analysis, caller(request), body.text, body.view, body.section)


@router.patch("/comments/{int:comment_id}", response=CommentOut)
def edit_comment(request: HttpRequest, comment_id: int, body: CommentText) -> Comment:
    """Change the text of your own comment. It keeps its view."""
    comment = access.get_comment(request.user, comment_id)
    comments.edit_comment(comment, body.text)
    return comment


@router.delete("/comments/{int:comment_id}", response=NO_CONTENT)
def delete_comment(request: HttpRequest, comment_id: int) -> HttpResponse:
    """Delete your own comment or, as an owner, anyone's."""
    access.get_comment(request.user, comment_id, to_delete=True).delete()
    return HttpResponse(status=204)


# On the router that has this path's GET: Django gives a path to one view alone.
@analysis_routes.router.patch("/analyses/{int:analysis_id}", response=Reviewed)
def rename_analysis(request: HttpRequest, analysis_id: int, body: NewName) -> Analysis:
    """Rename an analysis, as an analyst. Its result does not change."""
    analysis = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    analyses.rename_analysis(analysis, body.name)
    return comments.analyses_for(analysis.study, caller(request)).get(pk=analysis_id)


@router.put("/analyses/{int:analysis_id}/star", response=NO_CONTENT)
def star_analysis(request: HttpRequest, analysis_id: int) -> HttpResponse:
    """Star an analysis, for yourself alone."""
    comments.set_star(access.get_analysis(request.user, analysis_id), caller(request), True)
    return HttpResponse(status=204)


@router.delete("/analyses/{int:analysis_id}/star", response=NO_CONTENT)
def unstar_analysis(request: HttpRequest, analysis_id: int) -> HttpResponse:
    """Take your star off an analysis."""
    comments.set_star(access.get_analysis(request.user, analysis_id), caller(request), False)
    return HttpResponse(status=204)


@router.get("/studies/{int:study_id}/review", response=list[Reviewed])
def list_reviewed(
    request: HttpRequest,
    response: HttpResponse,
    study_id: int,
    page: Query[Page],
    starred: bool = False,
) -> list[Analysis]:
    """A study's analyses with their stars and comment counts. `starred` keeps those with a star."""
    study = access.get_study(request.user, study_id)
    listed = comments.analyses_for(study, caller(request), only_starred=starred)
    return page.of(listed, request, response)
