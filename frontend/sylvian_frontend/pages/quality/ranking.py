"""A study's recordings, worst first."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from sylvian_frontend.pages.quality.gauges import LIMIT_TEXTS, TITLES, gauges_of
from sylvian_platform import access
from sylvian_platform.models import Recording, State
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services import quality
from sylvian_platform.services.ranking import Ranked, rank_study, standings_in

ROWS_A_PAGE = 100
_FAILURES_SHOWN = 20
_LISTS = {"": "For analysis", "excluded": "Excluded", "empty-room": "Empty rooms"}
_COLUMNS = {"rank": "Rank", "name": "Recording", **TITLES}
_LARGEST_FIRST = tuple(LIMIT_TEXTS)


@require_safe
def ranking(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    everything = rank_study(study)
    lists = {key: [each for each in everything if each.set_apart == key] for key in _LISTS}
    shown = request.GET.get("show", "")
    if not lists.get(shown):
        shown = next((key for key in lists if lists[key]), "")
    sort = request.GET.get("sort", "")
    sort = sort if sort.removeprefix("-") in _COLUMNS else "rank"
    page = Paginator(_sorted(lists[shown], sort), ROWS_A_PAGE).get_page(request.GET.get("page"))
    ranks = {each.id: rank for rank, each in page}
    rows = standings_in(study, list(ranks))
    failed = [each.id for each in everything if each.state == State.FAILED]
    # Loading a row queues it again if its traces have gone.
    active = {
        each.recording.pk: each.assessment.progress for each in rows if each.assessment.active
    }
    active |= {each.id: each.progress for each in everything if each.state in IN_HAND}
    n_ended = len(everything) - len(active)
    assessed = [each.measures for each in lists[shown] if each.measures]
    context = {
        "study": study,
        "lists": [(key, _LISTS[key], len(own)) for key, own in lists.items() if own],
        "shown": shown,
        "columns": [_column(key, sort) for key in _COLUMNS],
        "page": page,
        "rows": [(ranks[each.recording.pk], each, gauges_of(each)) for each in rows],
        "n_assessed": len(assessed),
        "n_concerning": sum(bool(each.concerns) for each in assessed),
        "failed": standings_in(study, failed[:_FAILURES_SHOWN]),
        "n_failed": len(failed),
        "n_recordings": len(everything),
        "n_ended": n_ended,
        "progress": n_ended + sum(active.values()),
        "paused": active and quality.other_work_in_hand(),
        "live": bool(active),
        "pause": 1500 + 5 * len(everything),
        "limits": LIMIT_TEXTS,
    }
    return render(request, "quality/ranking.html", context)


@require_POST
def retry(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    quality.retry_assessments(Recording.objects.filter(study=study))
    return redirect("quality", study_id)


def _sorted(ranked: list[Ranked], sort: str) -> list[tuple[int, Ranked]]:
    """With their ranks. What is not measured comes last, whichever way the column runs."""
    column = sort.removeprefix("-")

    def value(row: tuple[int, Ranked]) -> Any:
        rank, standing = row
        if column == "name":
            return standing.labels
        if standing.measures is None:
            return None
        if column == "rank":
            return rank
        return getattr(standing.measures, "n_events" if column == "events" else column)

    rows = list(enumerate(ranked, start=1))
    known = sorted(
        (row for row in rows if value(row) is not None), key=value, reverse=sort != column
    )
    return known + [row for row in rows if value(row) is None]


def _column(key: str, sort: str) -> dict[str, str]:
    order = {key: "ascending", f"-{key}": "descending"}.get(sort, "")
    descend_next = order == "ascending" if order else key in _LARGEST_FIRST
    return {"key": key, "title": _COLUMNS[key], "order": order, "next": "-" * descend_next + key}
