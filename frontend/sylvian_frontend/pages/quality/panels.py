"""The parts of a recording's quality page that change with its marks."""

import json
from typing import Any

from django.template.loader import render_to_string

from sylvian_frontend.pages.quality.gauges import gauges_of
from sylvian_platform.services.quality import Standing

_LISTED = 300


def render_panels(standing: Standing) -> dict[str, str]:
    """The HTML of each, by the id of its element."""
    bad, marks, contents = standing.bad_channels, standing.marks, standing.recording.contents
    suggestions = standing.store.report.suggestions
    waiting = [each.channel for each in suggestions if each.channel not in bad]
    spans = [
        (_time(span.onset), _time(span.end), _change("remove", spans=[span.model_dump()]))
        for span in marks.bad_spans[:_LISTED]
    ]
    context = {
        "gauges": gauges_of(standing),
        "measures": standing.measures,
        "suggestions": [
            (each, each.channel in waiting and _change("add", channels=[each.channel]))
            for each in suggestions
        ],
        "n_waiting": len(waiting),
        "accept_all": _change("add", channels=waiting),
        "channels": [
            (name, name in contents.bad_channels, _change("remove", channels=[name]))
            for name in bad
        ],
        "cleared": [(name, _change("add", channels=[name])) for name in marks.good_channels],
        "spans": spans,
        "epochs": [(each, _change("remove", epochs=[each])) for each in marks.bad_epochs[:_LISTED]],
        "n_unlisted": max(len(marks.bad_spans) + len(marks.bad_epochs) - _LISTED, 0),
        "n_file_spans": len(standing.assessment.summary.bad_spans),
    }
    names = ("gauges", "suggestions", "marks")
    return {name: render_to_string(f"quality/{name}.html", context) for name in names}


def _change(action: str, **places: list[Any]) -> str:
    return json.dumps({action: places})


def _time(seconds: float) -> str:
    return f"{round(seconds, 3):.10g}"
