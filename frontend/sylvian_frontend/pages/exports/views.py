"""Exporting a study as BIDS: the choices, the progress and the outcome."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import urlencode
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from sylvian.bids.plan import ExportOptions, ExportPlan, Omission
from sylvian.errors import InputError, list_names
from sylvian_frontend.pages.refusals import reporting_refusal
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Recording
from sylvian_platform.services import exports as service

PAGE_SIZE = 25
_KINDS = {
    "meg": "MEG recordings",
    "eeg": "EEG recordings",
    "ieeg": "iEEG recordings",
    "room": "Empty rooms",
    "epochs": "Epochs files",
    "audio": "Audio files",
    "textgrid": "TextGrids",
    "onsets": "Onsets tables",
}
_CHOICES = ("subjects", "voices", "excluded", "column")


@require_http_methods(["GET", "HEAD", "POST"])
def exports(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    if request.method == "POST":
        with reporting_refusal(request):
            options, excluded = _options(request.POST), "excluded" in request.POST
            queued = service.queue_export(study, caller(request), options, excluded=excluded)
            return redirect("data-export", queued.pk)
        return redirect(f"{request.path}?{_query(request.POST)}")

    page = Paginator(service.list_exports(study), PAGE_SIZE).get_page(request.GET.get("page"))
    listed = list(page)
    context: dict[str, Any] = {
        "study": study,
        "exports": listed,
        "page": page,
        "live": any(each.active for each in listed),
        "live_url": f"{request.path}?part=list&page={page.number}",
    }
    if request.GET.get("part") == "list":
        return render(request, "exports/list.html", context)
    options, excluded = _options(request.GET), "excluded" in request.GET
    context |= {"options": options, "excluded": excluded}
    if Recording.objects.filter(study=study).with_signals().exists():
        try:
            proposal = service.propose_export(study, options, excluded=excluded)
            context |= {"proposal": proposal, **_preview(proposal.plan)}
        except InputError as error:
            context["refusal"] = str(error)
    return render(request, "exports/exports.html", context)


@require_safe
def export(request: HttpRequest, export_id: int) -> HttpResponse:
    found = access.get_export(request.user, export_id)
    report = found.report
    context = {
        "study": found.study,
        "export": found,
        "live": found.active,
        "report": report,
        "notes": [(note, list_names(files, 3)) for note, files in report.notes.items()],
        "left_out": _by_reason(report.left_out),
    }
    return render(request, "exports/export.html", context)


@require_POST
def delete(request: HttpRequest, export_id: int) -> HttpResponse:
    found = access.get_export(request.user, export_id)
    service.delete_export(found)
    messages.success(request, f"Export {export_id} is deleted.")
    return redirect("data-exports", found.study_id)


def _options(chosen: QueryDict) -> ExportOptions:
    return ExportOptions(
        number_subjects={"number": True, "keep": False}.get(chosen.get("subjects", "")),
        voices="voices" in chosen,
        columns=chosen.getlist("column"),
    )


def _query(chosen: QueryDict) -> str:
    """The choices alone, so that a form's token never reaches an address."""
    return urlencode({key: chosen.getlist(key) for key in _CHOICES}, doseq=True)


def _preview(plan: ExportPlan) -> dict[str, Any]:
    counts: Counter[str] = Counter()
    for entry in (*plan.recordings, *plan.attachments):
        kind: str = entry.source.contents.kind
        if kind == "recording":
            kind = "room" if entry.source.empty_room else entry.datatype
        counts[kind] += 1
    return {
        "plan": plan,
        "counts": [(title, counts[kind]) for kind, title in _KINDS.items() if counts[kind]],
        "event_names": plan.event_names,
        "tasks": sorted({entry.task for entry in plan.recordings}),
        "sessions": sorted({e.session for e in plan.recordings if not e.source.empty_room} - {""}),
        "groups": sorted(
            {str(own["group"]) for own in plan.participants.values() if "group" in own}
        ),
        "left_out": _by_reason(plan.left_out),
    }


def _by_reason(omissions: list[Omission]) -> list[tuple[str, list[str]]]:
    found: dict[str, list[str]] = {}
    for each in omissions:
        found.setdefault(each.reason, []).append(each.name)
    return list(found.items())
