"""Comments on results, and stars."""

import re
from urllib.parse import parse_qsl, urlencode

from django.db.models import Exists, F, Func, OuterRef, QuerySet, Subquery
from django.utils import timezone

from sylvian.errors import InputError
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Analysis, Comment, Star, State, Study, User

MAX_TEXT = 5000
MAX_VIEW = 4000
MAX_COMMENTS = 1000  # on one result, whose page shows them all
_UNSTORABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")


def add_comment(
    analysis: Analysis, author: User, text: str, view: str = "", section: str = ""
) -> Comment:
    """`view` is the query of the result page's URL, and `section` the name of a part of it."""
    if analysis.state != State.DONE:
        raise Conflict(f"There is no result to comment on: the analysis is {analysis.state}.")
    if not re.fullmatch(r"[\w-]{0,100}", section, re.ASCII):
        raise InputError("A section's name has up to 100 letters, digits and hyphens.")
    if analysis.comments.count() >= MAX_COMMENTS:
        raise Conflict(f"A result takes {MAX_COMMENTS:,} comments. Delete some to add more.")
    return analysis.comments.create(
        author=author, text=_clean_text(text), view=_clean_view(view), section=section
    )


def edit_comment(comment: Comment, text: str) -> None:
    """Its view stays the one that it was written on."""
    text = _clean_text(text)
    if text != comment.text:
        comment.text, comment.edited = text, timezone.now()
        Comment.objects.filter(pk=comment.pk).update(text=text, edited=comment.edited)


def set_star(analysis: Analysis, user: User, starred: bool) -> None:
    if starred:
        analysis.stars.get_or_create(user=user)
    else:
        analysis.stars.filter(user=user).delete()


def analyses_for(study: Study, user: User, *, only_starred: bool = False) -> QuerySet[Analysis]:
    """Newest first, each with `n_comments` and with whether this user has `starred` it."""
    starred = Exists(Star.objects.filter(analysis=OuterRef("pk"), user=user))
    listed = study.analyses.filter(starred) if only_starred else study.analyses.all()
    # A join would group all of the study's analyses before it took a page of them.
    own = Comment.objects.filter(analysis=OuterRef("pk")).order_by()
    n_comments = Subquery(own.values(count=Func(F("pk"), function="COUNT")))
    return listed.annotate(starred=starred, n_comments=n_comments).order_by("-id")


def _clean_text(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n").strip()
    if not text:
        raise InputError("Write something first.")
    if len(text) > MAX_TEXT:
        raise InputError(f"The comment has {len(text):,} characters; the limit is {MAX_TEXT:,}.")
    if _UNSTORABLE.search(text):
        raise InputError("A comment cannot hold control characters.")
    return text


def _clean_view(view: str) -> str:
    """Written anew as a query, so that whatever came cannot be a path, a host or a fragment."""
    if len(view) > MAX_VIEW or _UNSTORABLE.search(view):
        raise InputError(
            f"A view is the query of a result's address, such as condition=covert, of at most "
            f"{MAX_VIEW:,} characters."
        )
    return urlencode(parse_qsl(view.removeprefix("?"), keep_blank_values=True), safe=",")
