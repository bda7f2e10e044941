"""Neuroscan CNT recordings, whose header does not say whether a sample has 16 or 32 bits."""

import struct
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import mne
import numpy as np

from sylvian.errors import InputError
from sylvian.io.channel_types import type_by_name
from sylvian.io.options import CntOptions
from sylvian.io.readers import Files, OpenQuestionError, break_before, signatures
from sylvian.io.readers.truncation import cut_short

_WRAP = 2**32  # positions have 32 bits
_SETUP_BYTES, _CHANNEL_BYTES, _TABLE_HEADER_BYTES = 900, 75, 9
_FREE_TEXT = slice(21, 225)  # among it the patient and the operator
_COUNT_AT, _TABLE_AT = 864, 886
_UPPER_HALF_AT = 16  # of the event table's position
_EVENT_BYTES = {1: 8, 2: 19, 3: 19}  # by the type of the table
_IN_SAMPLES = 3  # the type of table that gives positions in samples, not bytes
_STOPPED = 0xE  # in the upper half of an event's fourth byte
_WIDTHS = {"int16": 2, "int32": 4}
_PROBES, _PROBE_SAMPLES = 8, 250


@dataclass(frozen=True)
class _Layout:
    header: bytes
    table: bytes  # of events, which follows the samples
    n_channels: int
    stated_samples: int  # often 0, and sometimes wrong
    data_bytes: int
    multiplexed: bool
    events: list[tuple[int, int]]  # flags and position

    def sample_at(self, position: int, width: int) -> int:
        if self.table[0] == _IN_SAMPLES:
            position *= width * self.n_channels
        return (position - len(self.header)) // (width * self.n_channels)


def read(files: Files, options: CntOptions, warnings: list[str]) -> mne.io.BaseRaw:
    path = files.main
    layout = _read_layout(path)
    data_format: str = options.data_format
    if data_format == "auto":
        data_format = _format_from_sizes(layout) or _format_from_samples(path, layout)
    width = _WIDTHS[data_format]
    n_samples = _count_samples(path, layout, width, warnings)

    # MNE fails on names that are not ASCII, so it gets a copy with a hole for the samples.
    header = bytearray(layout.header)
    header[_FREE_TEXT] = bytes(_FREE_TEXT.stop - _FREE_TEXT.start)
    for start in range(_SETUP_BYTES, len(header), _CHANNEL_BYTES):
        label = header[start : start + 10].decode("latin-1")
        header[start : start + 10] = label.encode("ascii", "replace")
    table_at = len(header) + n_samples * layout.n_channels * width
    struct.pack_into("<i", header, _COUNT_AT, n_samples)
    struct.pack_into("<I", header, _TABLE_AT, table_at % _WRAP)
    with TemporaryDirectory(prefix="sylvian-") as folder:
        copy = Path(folder) / "a.cnt"
        with copy.open("wb") as file:
            file.write(header)
            file.seek(table_at)
            file.write(_table_in_samples(layout, width))
        raw = mne.io.read_raw_cnt(copy, data_format=data_format)
    raw.filenames = [path.absolute()]

    raw.set_montage(None)  # MNE makes positions up from where the traces lay on the screen
    raw.info["bads"] = list(dict.fromkeys(raw.info["bads"]))
    for flags, position in layout.events:
        sample = layout.sample_at(position, width)
        if flags >> 4 == _STOPPED and 0 < sample < n_samples:
            raw.annotations.append(*break_before(sample, raw.info["sfreq"]))
    if layout.table[0] == _IN_SAMPLES and layout.events:
        warnings.append(
            "Its events are placed as MNE and EEGLAB place them. For this kind of event table, "
            f"Brainstorm puts them about {1 - layout.sample_at(0, width)} samples later."
        )
    type_by_name(raw)
    return raw


def _table_in_samples(layout: _Layout, width: int) -> bytes:
    """The same events, in the type of table whose positions MNE can read past 2 GB."""
    skipped = -len(layout.header) // (width * layout.n_channels)  # MNE takes the header off
    starts = range(_TABLE_HEADER_BYTES, len(layout.table), _EVENT_BYTES[layout.table[0]])
    rows = b"".join(
        struct.pack("<4sI11x", layout.table[at : at + 4], layout.sample_at(place, width) - skipped)
        for at, (_, place) in zip(starts, layout.events, strict=True)
    )
    return struct.pack("<Bii", _IN_SAMPLES, len(rows), 0) + rows


def _read_layout(path: Path) -> _Layout:
    signatures.require(path, signatures.NEUROSCAN, None)
    size = path.stat().st_size
    is_signed = signatures.identify(path) == signatures.NEUROSCAN
    foreign = signatures.mislabelled(path, signatures.NEUROSCAN)
    short = cut_short(path) if is_signed else foreign
    with path.open("rb") as file:
        header = file.read(_SETUP_BYTES)
        if len(header) < _SETUP_BYTES:
            raise short
        n_channels, rate = struct.unpack_from("<H4xH", header, 370)
        [stated] = struct.unpack_from("<i", header, _COUNT_AT)
        table_at, _, block = struct.unpack_from("<Ifi", header, _TABLE_AT)
        if size > _WRAP:  # in smaller files, the upper half's place may hold anything
            table_at += _WRAP * struct.unpack_from("<I", header, _UPPER_HALF_AT)[0]
        data_at = _SETUP_BYTES + _CHANNEL_BYTES * n_channels
        if not (n_channels and rate and table_at > data_at):
            raise foreign
        if size < table_at + _TABLE_HEADER_BYTES:
            raise short
        header += file.read(data_at - _SETUP_BYTES)
        file.seek(table_at)
        table = file.read(_TABLE_HEADER_BYTES)
        kind, length = struct.unpack_from("<Bi", table)
        is_table = kind in _EVENT_BYTES and length >= 0 and not length % _EVENT_BYTES[kind]
        if size > _WRAP and not (is_table and kind == _IN_SAMPLES and size - table_at < _WRAP):
            raise InputError(
                f"{path.name} has {size / 1e9:.1f} GB, and the positions of its events have "
                "overflowed, as they can past 4.2 GB. Export it as EDF or BrainVision."
            )
        if not is_table:
            raise foreign
        if size < file.tell() + length:
            raise short
        table += file.read(length)
    starts = range(_TABLE_HEADER_BYTES, len(table), _EVENT_BYTES[kind])
    events = [struct.unpack_from("<3xBI", table, start) for start in starts]
    return _Layout(header, table, n_channels, stated, table_at - data_at, block <= 1, events)


def _format_from_sizes(layout: _Layout) -> str | None:
    for data_format, width in _WIDTHS.items():
        if layout.stated_samples * layout.n_channels * width == layout.data_bytes:
            return data_format
    # The samples end, and each event lies, on a whole sample of all channels.
    offsets = [layout.data_bytes]
    if layout.table[0] != _IN_SAMPLES:
        offsets += [position - len(layout.header) for _, position in layout.events]
    rests = {offset % (4 * layout.n_channels) for offset in offsets}
    return "int16" if rests - {0} == {2 * layout.n_channels} else None


def _format_from_samples(path: Path, layout: _Layout) -> str:
    """EEG changes little from one sample to the next, but only when it is read right."""
    frame = 4 * layout.n_channels
    total = layout.data_bytes // frame
    length = min(total, _PROBE_SAMPLES)
    if layout.multiplexed and length >= 50:
        starts = np.linspace(0, total - length, _PROBES).astype(int)
        count = length * layout.n_channels
        probes = np.array(
            [np.fromfile(path, "<i4", count, offset=len(layout.header) + frame * s) for s in starts]
        )
        wide = np.diff(probes.reshape(_PROBES, length, -1).astype(np.int64), axis=1)
        moving = np.abs(wide[wide != 0])
        # In 16-bit data the upper half of each pair is a channel too, and would move as often.
        if moving.size > wide.size / 4 and np.mean(moving < 2**15) > 0.98:
            return "int32"
        narrow = probes.view("<i2").reshape(_PROBES, 2 * length, -1).astype(np.int64)
        near, far = (np.abs(narrow[:, lag:] - narrow[:, :-lag]).mean((0, 1)) for lag in (1, 2))
        if np.mean(near < 0.9 * far) > 0.75:
            return "int16"
    raise OpenQuestionError(
        f"{path.name} does not say whether its samples have 16 or 32 bits, and they fit both. Set "
        "the reader option data_format to int16 or int32, and check the traces and the length.",
        "data_format",
        {"int16": "16 bits a sample", "int32": "32 bits a sample"},
    )


def _count_samples(path: Path, layout: _Layout, width: int, warnings: list[str]) -> int:
    stored, rest = divmod(layout.data_bytes, width * layout.n_channels)
    stated = layout.stated_samples
    if _WIDTHS.get(_format_from_sizes(layout) or "", width) != width:
        warnings.append(
            f"It is read as {8 * width}-bit data, as data_format says, but its sizes fit the other "
            "choice. Check the traces."
        )
    if stated > 0 and stated != stored:
        last_event = max((layout.sample_at(at, width) for _, at in layout.events), default=0)
        used = stated if last_event <= stated < stored else stored
        warnings.append(
            f"Its header counts {stated:,} samples, but the file has room for {stored:,}. "
            f"{used:,} are read."
        )
        return used
    if rest or not stored:
        raise InputError(
            f"{path.name} does not hold a whole number of {8 * width}-bit samples. Check the "
            "reader option data_format, or copy the file again."
        )
    return stored
