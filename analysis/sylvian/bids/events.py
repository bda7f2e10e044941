"""A recording's events and bad spans, as the rows of its events.tsv."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import mne

from sylvian.bids.identifiers import Identifiers
from sylvian.bids.text_files import portable, renaming, write_tsv
from sylvian.io.events import is_event, marks_bad_span, read_events
from sylvian.io.inputs import Input

# What else someone wrote about a bad span is free text that no page lists, so it is dropped.
_CAUSES = re.compile(
    r"(?:bad|edge)(?:[ _/]?(?:acq|skip|boundary|segment|trial|interval|manual|span|user|blink|eog"
    r"|ecg|muscle|mov|movement|motion|flat|peak|jump|nan|break|noise|artifact|artefact))*_?",
    re.IGNORECASE,
)


class Row(NamedTuple):
    sample: int  # counted from the first one that is stored
    name: str
    duration: float


def annotation_rows(raw: mne.io.BaseRaw) -> list[Row]:
    marks, sfreq = raw.annotations, raw.info["sfreq"]
    return [
        Row(round(onset * sfreq) - int(raw.first_samp), str(text).strip(), float(duration))
        for onset, duration, text in zip(
            marks.onset, marks.duration, marks.description, strict=True
        )
    ]


def event_rows(raw: mne.io.BaseRaw, source: Input) -> list[Row]:
    """The events that an analysis finds, and the spans that it avoids, in order of time."""
    annotated = annotation_rows(raw)
    durations = {(row.sample, row.name): row.duration for row in annotated}
    events = read_events(raw, source)
    found = zip(events.samples.tolist(), events.names, strict=True)
    rows = {Row(sample, name, durations.get((sample, name), 0.0)) for sample, name in found}
    for row in annotated:
        if marks_bad_span(row.name):
            rows.add(row if _CAUSES.fullmatch(row.name) else row._replace(name="BAD_span"))
    return sorted(rows)


def public_names(
    names: Iterable[str],
    identifiers: Identifiers,
    notes: list[str],
    storable: Callable[[str], str] = portable,
) -> dict[str, str]:
    """Each event's name in the export. A note tells of every change."""
    renamed = renaming(filter(is_event, names), lambda name: storable(identifiers.scrubbed(name)))
    for old, new in renamed.items():
        if identifiers.scrubbed(old) != old:
            notes.append(f"An event's name held a person's name or a date, and is now '{new}'.")
        elif new != old:
            notes.append(f"The event {old!r} is now '{new}', which every reader takes as it is.")
    return renamed


def write_events(path: Path, rows: Iterable[Row], sfreq: float) -> None:
    cells = [(row.sample / sfreq, row.duration, row.name, row.sample) for row in rows]
    write_tsv(path, ["onset", "duration", "trial_type", "sample"], cells)
