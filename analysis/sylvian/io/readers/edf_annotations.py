"""The annotations of EDF+ and BDF+, and the gaps between the records of EDF+D.

MNE reads all samples to find the annotations, and ignores gaps, so that later events shift.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from sylvian.errors import InputError
from sylvian.io.events import marks_bad_span
from sylvian.io.readers import Annotation, break_before, decode

_LIST = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\0]*)\x14(?:\0|\Z)")


def read_annotations(
    path: Path, layout: dict[str, Any], has_gaps: bool, warnings: list[str]
) -> list[Annotation]:
    """Onsets are seconds of stored data. `layout` is the header as MNE parses it."""
    if not len(layout["tal_idx"]):
        return []
    starts, found = [], []
    for record in _records(path, layout):
        lists = _LIST.findall(record)
        # A record's first list has an empty first entry, and says when the record starts.
        is_timed = lists and not lists[0][2].partition(b"\x14")[0]
        starts.append(float(lists[0][0]) if is_timed else np.nan)
        for onset, duration, texts in lists:
            for text in filter(None, texts.split(b"\x14")):
                name = _without_channel(decode(text), layout["ch_names"])
                found.append(Annotation(float(onset), float(duration or 0), name))
    found = list(dict.fromkeys(found))
    if has_gaps:
        return _close_gaps(path, found, np.array(starts), layout, warnings)
    return [note._replace(onset=note.onset - np.nan_to_num(starts[0])) for note in found]


def _records(path: Path, layout: dict[str, Any]) -> Iterator[bytes]:
    """The annotation signals of each record."""
    edges = (np.cumsum([0, *layout["n_samps"]]) * layout["dtype_byte"]).tolist()
    with path.open("rb", buffering=0) as file:
        for record in range(layout["n_records"]):
            signals = []
            for index in layout["tal_idx"]:
                file.seek(layout["data_offset"] + record * edges[-1] + edges[index])
                signals.append(file.read(edges[index + 1] - edges[index]).rstrip(b"\0"))
            yield b"\0".join(signals)


def _without_channel(text: str, channels: list[str]) -> str:
    """MNE exports an annotation once for each of its channels, as `name@@channel`."""
    name, _, channel = text.rpartition("@@")
    return name if name and channel in channels else text


def _close_gaps(
    path: Path,
    found: list[Annotation],
    starts: np.ndarray,
    layout: dict[str, Any],
    warnings: list[str],
) -> list[Annotation]:
    seconds, length = float(layout["record_length"][0]), int(layout["max_samp"])
    sfreq = length / seconds
    gaps = np.diff(starts) - seconds
    if np.isnan(starts).any() or (gaps < -1 / sfreq).any():
        raise InputError(
            f"{path.name} is marked as having gaps, but the times of its records are missing or "
            "out of order, so its events cannot be placed. Export it again."
        )

    def place(time: float) -> tuple[float, bool]:
        """The time within the stored data, and whether it lay in a gap."""
        record = max(int(np.searchsorted(starts, time + 0.5 / sfreq)) - 1, 0)
        within = time - starts[record]
        in_gap = within >= seconds and record < len(gaps) and gaps[record] > 0.5 / sfreq
        return record * seconds + (seconds if in_gap else within), in_gap

    kept, lost = [], 0
    for note in found:
        (onset, in_gap), (end, _) = place(note.onset), place(note.onset + note.duration)
        is_bad_span = marks_bad_span(note.name) and end > onset
        if in_gap and not is_bad_span:
            lost += 1
        else:
            kept.append(Annotation(onset, max(end - onset, 0), note.name))
    breaks = np.flatnonzero(gaps > 0.5 / sfreq)
    if len(breaks):
        inside = f" Annotations inside them are left out: {lost}." if lost else ""
        warnings.append(
            f"Its gaps ({len(breaks)}, of {gaps[breaks].sum():g} s in all) are closed, and no "
            "trial may cross one. Times, also those of an events table, count stored data "
            f"only.{inside}"
        )
    return kept + [break_before((record + 1) * length, sfreq) for record in breaks.tolist()]
