"""The text files of a CTF dataset: markers, bad channels, bad segments and bad trials.

MNE's own readers never return from a marker file that is cut short, and put every bad segment in
the first trial.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import mne

from sylvian.errors import InputError, list_names
from sylvian.io.readers import Annotation, Files, annotate, break_before, read_header_text
from sylvian.io.readers.truncation import cut_short

_NUMBER = r"[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?"


@dataclass(frozen=True)
class Trials:
    """CTF stores even a continuous run as trials, which are read end to end."""

    count: int
    length: int  # samples
    before_zero: int  # samples

    def seconds(self, trial: int, time: float, sfreq: float) -> float:
        """From the first sample, for a time within a trial that is counted from 0."""
        return (trial * self.length + self.before_zero) / sfreq + time


def apply_notes(raw: mne.io.BaseRaw, files: Files, trials: Trials, warnings: list[str]) -> None:
    beside = {path.name.lower(): path for path in files.roles if path.parent == files.main.parent}
    sfreq = raw.info["sfreq"]
    found: list[Annotation] = []
    if path := beside.get("markerfile.mrk"):
        found += _markers(path, trials, sfreq)
    if path := beside.get("bad.segments"):
        found += _bad_segments(path, trials, sfreq)
    if path := beside.get("classfile.cls"):
        found += _bad_trials(path, trials, sfreq)
    if trials.before_zero:  # each was cut around a trigger, so they do not join up
        joins = range(trials.length, raw.n_times, trials.length)
        found += [break_before(sample, sfreq) for sample in joins]
    annotate(raw, found, warnings)

    if path := beside.get("badchannels"):
        _mark_bad_channels(raw, path, warnings)


def _mark_bad_channels(raw: mne.io.BaseRaw, path: Path, warnings: list[str]) -> None:
    """The list may leave out the system's number: MLC11 is MLC11-606."""
    channels = {name.partition("-")[0]: name for name in raw.ch_names}
    listed = dict.fromkeys(name.partition("-")[0] for name in read_header_text(path).split())
    raw.info["bads"] = [channels[name] for name in listed if name in channels]
    if unknown := [name for name in listed if name not in channels]:
        warnings.append(f"{path.name} lists channels that it does not have: {list_names(unknown)}.")


def _markers(path: Path, trials: Trials, sfreq: float) -> Iterator[Annotation]:
    text = read_header_text(path)
    stated = re.search(r"^NUMBER OF MARKERS:\s*\+?(\d+)", text, re.MULTILINE)
    if not stated:
        raise InputError(f"{path.name} is not a CTF marker file, or is damaged. Copy it again.")
    entries = _entries(text)
    if len(entries) < int(stated[1]):
        raise cut_short(path)
    for name, entry in entries:
        count = re.search(r"^NUMBER OF SAMPLES:\s*\+?(\d+)", entry, re.MULTILINE)
        listed = entry.partition("LIST OF SAMPLES:")[2]
        rows = re.findall(rf"^[ \t]*\+?(\d+)[ \t]+({_NUMBER})[ \t]*\n", listed, re.MULTILINE)
        if not count or len(rows) < int(count[1]):
            raise cut_short(path)
        for trial, time in rows:
            yield Annotation(trials.seconds(int(trial), float(time), sfreq), 0, name)


def _bad_segments(path: Path, trials: Trials, sfreq: float) -> Iterator[Annotation]:
    for number, line in enumerate(read_header_text(path).splitlines(), 1):
        if not line.strip():
            continue
        row = re.match(rf"\s*\+?(\S+)\s+({_NUMBER})\s+({_NUMBER})(?!\S)", line)
        if not row or float(row[3]) < float(row[2]):
            raise InputError(
                f"{path.name}, line {number}: give a trial, a start and an end in seconds."
            )
        # Trials count from 1 here. Scripts that see the run as one piece write 0, or a label.
        trial = max(int(row[1]) - 1, 0) if row[1].isdecimal() else 0
        start, end = float(row[2]), float(row[3])
        yield Annotation(trials.seconds(trial, start, sfreq), end - start, "BAD_segment")


def _bad_trials(path: Path, trials: Trials, sfreq: float) -> Iterator[Annotation]:
    seconds = trials.length / sfreq
    for name, entry in _entries(read_header_text(path)):
        if name.upper().startswith("BAD"):
            listed = entry.partition("LIST OF TRIALS:")[2].partition("CLASSGROUPID")[0]
            for trial in re.findall(r"\d+", listed):
                yield Annotation(int(trial) * seconds, seconds, "BAD_trial")


def _entries(text: str) -> list[tuple[str, str]]:
    """The name and the rest of each marker or class."""
    pieces = re.split(r"^NAME:[ \t]*\n(.*)\n", text, flags=re.MULTILINE)
    return list(zip(map(str.strip, pieces[1::2]), pieces[2::2], strict=True))
