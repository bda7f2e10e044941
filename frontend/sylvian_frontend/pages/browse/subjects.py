"""A study's subjects: their details as a table, and the grid of what each one lacks."""

from collections.abc import Callable

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from sylvian.errors import InputError
from sylvian.io.formats import TABLE
from sylvian_platform import access
from sylvian_platform.services.details import TITLES
from sylvian_platform.services.roster import Row, roster_of
from sylvian_platform.services.subjects import add_subject

PER_PAGE = 250
COLUMNS_SHOWN = 8  # the subject's own page and the download have them all
STATUSES: dict[str, Callable[[Row], bool]] = {
    "complete": lambda row: not (row.incomplete or row.subject.exclusion),
    "incomplete": lambda row: row.incomplete,
    "excluded": lambda row: bool(row.subject.exclusion),
}


@require_http_methods(["GET", "HEAD", "POST"])
def subjects(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    error = ""
    if request.method == "POST":
        try:
            return redirect("subject", add_subject(study, request.POST.get("label", "")).pk)
        except InputError as refusal:
            error = str(refusal)
    roster = roster_of(study)
    words, status = request.GET.get("q", ""), request.GET.get("status", "")
    found = [row for row in filter(STATUSES.get(status), roster.rows) if row.mentions(words)]
    page = Paginator(found, PER_PAGE).get_page(request.GET.get("page"))
    columns = roster.columns
    shown = columns[:COLUMNS_SHOWN]
    context = {
        "study": study,
        "error": error,
        "roster": roster,
        "grid": request.GET.get("view") == "grid",
        "words": words,
        "menu": {"name": "status", "chosen": status, "options": [(s, s.title()) for s in STATUSES]},
        "page": page,
        "titles": [TITLES.get(column, column) for column in shown],
        "rows": [(row, [row.subject.metadata.get(column) for column in shown]) for row in page],
        "n_hidden_columns": len(columns) - len(shown),
        "counts": {name: sum(map(applies, roster.rows)) for name, applies in STATUSES.items()},
        "simulated": any(row.simulated for row in roster.rows),
        "has_tables": study.recordings.filter(format=TABLE, removed=None).exists(),
    }
    return render(request, "browse/subjects.html", context)
