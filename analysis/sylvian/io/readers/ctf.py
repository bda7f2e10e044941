"""CTF datasets: the files of a .ds folder, whatever they and the folder are now called."""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mne
import numpy as np
from mne._fiff.utils import _mult_cal_one
from mne.io.ctf.ctf import RawCTF

from sylvian.errors import InputError, briefly
from sylvian.io.companions.ctf import part_number
from sylvian.io.options import TruncationOptions
from sylvian.io.readers import SENSOR_SPACE_ONLY, Files, ctf_notes, linked_as, signatures
from sylvian.io.readers.truncation import cut_short, refuse_or_warn

_MAGIC_BYTES = 8
_FIXED_HEADER_BYTES = 1844  # the description of the run follows
_CHANNEL_BYTES = 32 + 1328  # a name and a sensor record
_FREE_TEXT = (slice(8, 776), slice(1360, 1776))  # among it the subject and the operator
_MAX_HEADER_BYTES = 100_000_000


@dataclass(frozen=True)
class _Header:
    content: bytes  # without its free text, which may name people, in any code page
    n_averaged: int
    n_channels: int
    trials: ctf_notes.Trials

    @property
    def trial_bytes(self) -> int:
        return 4 * self.n_channels * self.trials.length


class _Raw(RawCTF):
    """Reads only the samples asked for. MNE reads whole trials, and one may be the whole run."""

    def _read_segment_file(
        self, data: np.ndarray, idx: Any, fi: int, start: int, stop: int, cals: Any, mult: Any
    ) -> None:
        n_channels, length = (int(self._raw_extras[fi][key]) for key in ("n_chan", "res4_nsamp"))
        channels = np.arange(n_channels)[idx].tolist()
        start, stop = int(start), int(stop)
        with self.filenames[fi].open("rb", buffering=0) as file:
            for trial in range(start // length, (stop - 1) // length + 1):
                first, last = max(start, trial * length), min(stop, (trial + 1) * length)
                block = np.empty((len(channels), last - first), ">i4")
                for row, channel in zip(block, channels, strict=True):
                    before = (trial * n_channels + channel) * length + first % length
                    file.seek(_MAGIC_BYTES + 4 * before)
                    if file.readinto(row) < row.nbytes:
                        raise cut_short(self.filenames[fi])
                _mult_cal_one(data[:, first - start : last - start], block, slice(None), cals, mult)


def read(files: Files, options: TruncationOptions, warnings: list[str]) -> mne.io.BaseRaw:
    parts = [files.main, *sorted(files.of("part"), key=lambda path: part_number(path.name))]
    for part in parts:
        signatures.require(part, signatures.CTF_SAMPLES)
    header = _read_header(files.of("header")[0])
    stored = _count_trials(parts, header, options, warnings)

    links = {f"a.{number}_meg4" if number else "a.meg4": part for number, part in enumerate(parts)}
    for suffix in (".hc", ".eeg", ".pos"):
        if path := _positions_file(files, suffix):
            links[f"a{suffix}"] = path
    with linked_as({f"a.ds/{name}": path for name, path in links.items()}) as folder:
        (folder / "a.ds" / "a.res4").write_bytes(header.content)
        try:
            raw = _Raw(folder / "a.ds")
        except (IndexError, ValueError, RuntimeError) as error:
            suspects = [
                *files.of("header"),
                *(path for path in links.values() if path not in parts),
            ]
            raise InputError(
                f"{' or '.join(path.name for path in suspects)} is damaged or cut short. Copy the "
                f"folder again. ({briefly(error)})"
            ) from error
    raw.filenames = [part.absolute() for part in parts[: len(raw.filenames)]]

    if "a.hc" not in links:
        raw.info["dev_head_t"] = None
        warnings.append(
            f"{SENSOR_SPACE_ONLY} Source space needs the head "
            "position in its .hc file, which is missing."
        )
    if unfilled := stored * header.trials.length - raw.n_times:
        warnings.append(
            f"Acquisition stopped early. The last {unfilled / raw.info['sfreq']:.3g} s, in which "
            "the system clock stands at zero, are left out."
        )
    if header.n_averaged > 1:
        warnings.append(f"It holds averages of {header.n_averaged} trials, not single trials.")
    ctf_notes.apply_notes(raw, files, header.trials, warnings)
    return raw


def _read_header(path: Path) -> _Header:
    signatures.require(path, signatures.CTF_HEADER)
    with path.open("rb") as file:
        content = bytearray(file.read(_MAX_HEADER_BYTES))
    if len(content) < _FIXED_HEADER_BYTES:
        raise cut_short(path)
    [n_averaged] = struct.unpack_from(">h", content, 776)
    length, n_channels, _, _, count, before_zero = struct.unpack_from(">ih2xddh2xi", content, 1288)
    [described] = struct.unpack_from(">i", content, 1836)
    if min(length, n_channels, count) < 1 or described < 0:
        raise signatures.mislabelled(path, signatures.CTF_HEADER)
    if len(content) < _FIXED_HEADER_BYTES + described + n_channels * _CHANNEL_BYTES:
        raise cut_short(path)
    for text in (*_FREE_TEXT, slice(_FIXED_HEADER_BYTES, _FIXED_HEADER_BYTES + described)):
        content[text] = bytes(text.stop - text.start)
    trials = ctf_notes.Trials(count, length, before_zero)
    return _Header(bytes(content), n_averaged, n_channels, trials)


def _count_trials(
    parts: list[Path], header: _Header, options: TruncationOptions, warnings: list[str]
) -> int:
    stored = 0
    for number, part in enumerate(parts):
        if part_number(part.name) != number:
            raise InputError(
                f"{part.name} is part of a split recording, and the part before it, "
                f"{part.stem}.{part_number(part.name) - 1}_meg4, is missing. Add the whole folder."
            )
        count, rest = divmod(part.stat().st_size - _MAGIC_BYTES, header.trial_bytes)
        if rest or not count:
            raise cut_short(part)
        stored += count
    if stored > header.trials.count:
        raise InputError(
            f"{parts[0].name} holds {stored} trials, but its header describes "
            f"{header.trials.count}. They belong to different datasets. Copy the folder again."
        )
    if stored < header.trials.count:
        evidence = (
            f"{stored} of {header.trials.count} trials are there, so its end or the next part, "
            f"{parts[0].stem}.{len(parts)}_meg4, is missing"
        )
        refuse_or_warn(parts[-1], evidence, options, warnings)
    return stored


def _positions_file(files: Files, suffix: str) -> Path | None:
    """The one named like the samples, or the only one. Those of hz.ds are another measurement."""
    found = [
        path
        for path in files.roles
        if path.parent == files.main.parent and path.suffix.lower() == suffix
        if path.stat().st_size
    ]
    found = [path for path in found if path.stem == files.main.stem] or found
    return found[0] if len(found) == 1 else None
