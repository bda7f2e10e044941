"""One subject: its details, its sessions, and renaming either."""

from collections.abc import Callable
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from sylvian.errors import InputError
from sylvian.io.names import EMPTY_ROOM
from sylvian_frontend.pages.browse.selecting import report
from sylvian_platform import access
from sylvian_platform.models import Recording, Subject
from sylvian_platform.services import details, renaming
from sylvian_platform.services.details import CHOICES, TITLES
from sylvian_platform.services.inventory import Query, entries_of
from sylvian_platform.services.roster import as_text, roster_of

COLUMN, WAS = "column.", "was."  # what the names of a column's two fields start with


@require_http_methods(["GET", "HEAD", "POST"])
def subject(request: HttpRequest, subject_id: int) -> HttpResponse:
    found = access.get_subject(request.user, subject_id)
    error = ""
    if request.method == "POST":
        try:
            details.describe_subject(found, _changes(request.POST), request.POST.get("notes"))
            report(request, f"The details of subject {found.label} are saved.")
            return redirect("subject", subject_id)
        except InputError as refusal:
            error = str(refusal)
    roster = roster_of(found.study)
    row = next((row for row in roster.rows if row.subject == found), None)
    if row is None:
        if found.label != EMPTY_ROOM:
            messages.info(request, f"Subject {found.label} has nothing left outside the trash.")
        return redirect("subjects", found.study_id)
    typed = request.POST
    fields = [
        _field(found, column, typed) for column in {**TITLES, **dict.fromkeys(roster.columns)}
    ]
    place = roster.rows.index(row)
    context = {
        "study": found.study,
        "subject": found,
        "row": row,
        "before": roster.rows[place - 1].subject if place else None,
        "after": next((each.subject for each in roster.rows[place + 1 :]), None),
        "sessions": _sessions(found),
        "fields": [field for field in fields if field["column"] != "edinburgh"],
        "quotient": _field(found, "edinburgh", typed),
        "hand": details.hand_of(found.metadata.get("edinburgh")),
        "notes": typed.get("notes", found.notes),
        "typed": typed,
        "error": error,
    }
    return render(request, "browse/subject.html", context)


@require_POST
def rename(request: HttpRequest, subject_id: int) -> HttpResponse:
    found = access.get_subject(request.user, subject_id)
    return _rename(request, found, "subject", lambda **how: renaming.rename_subject(found, **how))


@require_POST
def rename_session(request: HttpRequest, session_id: int) -> HttpResponse:
    found = access.get_session(request.user, session_id)

    def change(**how: Any) -> tuple[Subject, list[str]]:
        return found.subject, renaming.rename_session(found, **how)[1]

    return _rename(request, found.subject, "session", change)


def _rename(
    request: HttpRequest,
    found: Subject,
    what: str,
    change: Callable[..., tuple[Subject, list[str]]],
) -> HttpResponse:
    label, merge = request.POST.get("label", ""), "merge" in request.POST
    try:
        found, warnings = change(label=label, merge=merge)
        done = f"The {what}s are merged." if merge else f"The {what} is renamed."
        report(request, f"{done} Earlier results keep the old label.", warnings)
    except renaming.WouldMerge as question:
        context = {"study": found.study, "subject": found, "what": what, "label": label}
        return render(request, "browse/merge.html", context | {"consequence": str(question)})
    except InputError as refusal:
        messages.error(request, str(refusal))
    return redirect("subject", found.pk)


def _changes(typed: QueryDict) -> dict[str, object]:
    """Only what was edited, so that nothing is undone that someone else saved meanwhile."""
    columns = [name.removeprefix(COLUMN) for name in typed if name.startswith(COLUMN)]
    edited = [column for column in columns if typed[COLUMN + column] != typed.get(WAS + column)]
    changes: dict[str, object] = {column: typed[COLUMN + column] for column in edited}
    if value := typed.get("new_value", "").strip():
        changes[typed.get("new_column", "")] = value
    elif column := typed.get("new_column", "").strip():
        raise InputError(f"Give the new column '{column}' a value.")
    left, right = typed.get("left", "").strip(), typed.get("right", "").strip()
    if left or right:
        if changes.get("edinburgh"):
            raise InputError("Type the Edinburgh quotient or its ticks, not both.")
        if not (left and right):
            raise InputError("Give the ticks of both hands. Type 0 for a hand that has none.")
        changes["edinburgh"] = details.edinburgh_quotient(left, right)
    return changes


def _field(found: Subject, column: str, typed: QueryDict) -> dict[str, Any]:
    stored = " ".join(as_text(found.metadata.get(column)).split())
    choices = CHOICES.get(column, ())
    return {
        "column": column,
        "title": TITLES.get(column, column),
        "value": typed.get(COLUMN + column, stored),
        "was": typed.get(WAS + column, stored),
        # A table may have given a value that is not on offer.
        "choices": choices and list(dict.fromkeys(filter(None, (*choices, stored)))),
    }


def _sessions(found: Subject) -> list[dict[str, Any]]:
    entries = entries_of(found.study, Query(subject=found.label).find(found.study))
    rows = Recording.objects.filter(session__subject=found).current().in_bulk()
    held = [(entry, rows[entry.id]) for entry in entries if entry.id in rows]
    held.sort(key=lambda pair: pair[0].session)
    sessions = []
    for session, own in groupby(held, lambda pair: pair[1].session):
        pairs = list(own)
        sessions.append(
            {
                "session": session,
                "recordings": [pair for pair in pairs if pair[0].kind == "recordings"],
                "attachments": [pair for pair in pairs if pair[0].kind == "attachments"],
            }
        )
    return sessions
