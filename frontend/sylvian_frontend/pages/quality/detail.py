"""One recording's traces, spectrum, sensors and head movement, and the marks on it."""

from typing import Any

import pandas as pd
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh
from pydantic import ValidationError

from sylvian.errors import InputError
from sylvian.io.result_tables import format_table
from sylvian.quality.excerpts import power_unit
from sylvian.quality.marking import Change
from sylvian.quality.ranking import LIMITS, shift_between
from sylvian.quality.store import TILE_BINS, TILE_CHANNELS
from sylvian_frontend.pages.quality.panels import render_panels
from sylvian_platform import access
from sylvian_platform.api.errors import error_response
from sylvian_platform.api.quality import describe_marks
from sylvian_platform.models import Recording, State
from sylvian_platform.services import quality
from sylvian_platform.services.labelled import label_order
from sylvian_platform.services.marks import save_change
from sylvian_platform.services.quality import Standing

_RUNS_SHOWN = 12


@require_safe
def detail(request: HttpRequest, recording_id: int) -> HttpResponse:
    recording = access.get_recording(request.user, recording_id)
    polling = "HX-Request" in request.headers
    try:
        standing = quality.standing_of(recording, waiting=True)
    except InputError as error:
        if polling:
            return HttpResponseClientRefresh()
        messages.info(request, str(error))
        return redirect("recording", recording_id)
    if polling and not standing.assessment.active:
        return HttpResponseClientRefresh()
    context = {
        "study": recording.study,
        "recording": recording,
        "standing": standing,
        "live": standing.assessment.active,
        **_neighbours(recording),
    }
    if not standing.measures:
        return render(request, "quality/waiting.html", context)
    context |= {
        "report": standing.store.report,
        "panels": render_panels(standing),
        "runs": _other_runs(standing),
        "viewer": _viewer_data(standing),
    }
    return render(request, "quality/detail.html", context)


@require_POST
def retry(request: HttpRequest, recording_id: int) -> HttpResponse:
    recording = access.get_recording(request.user, recording_id)
    quality.retry_assessments(Recording.objects.filter(pk=recording.pk))
    return redirect("quality-detail", recording_id)


@require_http_methods(["GET", "POST"])
def marks(request: HttpRequest, recording_id: int) -> HttpResponse:
    """The marks as they are now, after any change, with the parts of the page that show them."""
    recording = access.get_recording(request.user, recording_id)
    undo = Change()
    try:
        if request.method == "POST":
            undo = save_change(
                recording, Change.model_validate_json(request.POST.get("change", "{}"))
            )
        standing = quality.standing_of(recording)
    except ValidationError:
        return error_response(
            InputError(
                "A span must start at 0 or later and end after it starts, and epochs count from 0."
            )
        )
    except InputError as error:
        return error_response(error)
    panels = render_panels(standing) if standing.measures else {}
    return JsonResponse(
        {"marks": describe_marks(recording), "undo": undo.model_dump(), "panels": panels}
    )


@require_safe
def tile(
    request: HttpRequest, recording_id: int, key: str, size: int, column: int, row: int
) -> HttpResponse:
    recording = access.get_recording(request.user, recording_id)
    current = recording.assessments.filter(recording__removed=None)
    store = get_object_or_404(current, key=key, state=State.DONE).store
    try:
        values = store.tile(size, column, row)
    except (InputError, FileNotFoundError):
        raise Http404 from None
    headers = {"Cache-Control": "private, max-age=3600, immutable"}  # the key names the contents
    return HttpResponse(values.tobytes(), "application/octet-stream", headers=headers)


@require_safe
def spectrum_table(request: HttpRequest, recording_id: int) -> HttpResponse:
    recording = access.get_recording(request.user, recording_id)
    try:
        standing = quality.standing_of(recording)
        store = standing.store
        group = store.group(request.GET.get("type"))
    except InputError as error:
        messages.error(request, str(error))
        return redirect("quality-detail", recording_id)
    spectrum, bad = store.spectrum(), standing.bad_channels
    columns = {"frequency (Hz)": spectrum.frequencies[1:]}
    for row, channel in list(enumerate(store.report.channels))[group.first :][: group.count]:
        title = f"{channel.name} ({power_unit(channel.unit)}{', bad' * (channel.name in bad)})"
        columns[title] = spectrum.power[row, 1:] * channel.factor**2
    name = f"{recording.name}_{'simulated_' * recording.contents.simulated}spectrum_{group.key}.tsv"
    response = HttpResponse(
        format_table(pd.DataFrame(columns)), "text/tab-separated-values; charset=utf-8"
    )
    response["Content-Disposition"] = content_disposition_header(True, " ".join(name.split())) or ""
    return response


def _viewer_data(standing: Standing) -> dict[str, Any]:
    recording, pk = standing.recording, standing.recording.pk
    tile = reverse("quality-tile", args=[pk, standing.assessment.key, 0, 0, 0])
    return standing.store.report.model_dump(mode="json", exclude={"summary", "notes"}) | {
        "name": recording.name,
        "simulated": recording.contents.simulated,
        "marks": describe_marks(recording),
        "movement_limit": LIMITS["movement"],
        "tile": {"bins": TILE_BINS, "channels": TILE_CHANNELS},
        "urls": {
            "tiles": tile.removesuffix("0/0/0"),
            "marks": reverse("quality-marks", args=[pk]),
            "table": reverse("quality-spectrum", args=[pk]),
            "spectrum": reverse("api:get_spectrum", args=[pk]),
            "timeline": reverse("api:get_timeline", args=[pk]),
        },
    }


def _neighbours(recording: Recording) -> dict[str, Any]:
    """In the order of their labels, which marking does not change."""
    labels = ("session__subject__label", "session__label", "task", "run", "name")
    rows = Recording.objects.filter(study=recording.study_id).with_signals().prefetch_related(None)
    ordered = sorted(rows.values_list("pk", *labels), key=lambda row: label_order(*row[1:]))
    ids = [None, *(row[0] for row in ordered), None]
    place = ids.index(recording.pk)
    return {
        "previous": ids[place - 1],
        "next": ids[place + 1],
        "place": place,
        "total": len(ordered),
    }


def _other_runs(standing: Standing) -> list[tuple[Recording, float, bool]]:
    """The session's other runs, farthest first: mm from this one, and whether that is too far."""
    recording, own = standing.recording, standing.assessment.summary
    if recording.empty_room or not own.landmarks:
        return []
    others = Recording.objects.filter(
        study=recording.study_id, session=recording.session_id, empty_room=False
    )
    runs = [
        (other.recording, shift, shift > LIMITS["movement"])
        for other in quality.standings_of(others.exclude(pk=recording.pk).with_signals())
        if other.measures and (shift := shift_between(own, other.assessment.summary)) is not None
    ]
    return sorted(runs, key=lambda run: -run[1])[:_RUNS_SHOWN]
