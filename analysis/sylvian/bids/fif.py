"""Fresh FIF files, for MEG and for epochs."""

import re
from collections.abc import Sequence
from itertools import count
from pathlib import Path

import mne
import numpy as np
from mne._fiff.open import fiff_open
from mne._fiff.write import start_and_end_file
from mne.io.base import _RawFidWriter, _RawFidWriterCfg
from mne.io.constants import FIFF

from sylvian.bids.header import NO_DATE
from sylvian.bids.precision import blocks, declared_scales, fits_float32

PART_BYTES = 2_000_000_000  # a FIF file ends at 2 GiB
_TAG_HEADER_BYTES = 16


def stored_rate(sfreq: float) -> float:
    return float(np.float32(sfreq))


def write_raw(raw: mne.io.BaseRaw, info: mne.Info, path: Path) -> list[Path]:
    """The samples of `raw` under the header `info`, in parts if need be. Clears its annotations.

    `Raw.save` would round each channel's range into its samples, and put the folder's path into
    every later part, so this drives its writer directly.
    """
    raw.set_annotations(None)
    for channel in info["chs"]:
        channel.update({key: float(np.float32(channel[key])) for key in ("cal", "range")})
    settings = _RawFidWriterCfg(round(info["sfreq"]) or 1, PART_BYTES, False, _format(raw, info))
    object.__setattr__(settings, "reset_range", False)
    writer = _RawFidWriter(raw, info, None, None, 0, raw.n_times, settings)
    parts: list[Path] = []
    for index in count():
        before, own, after = (_part_name(path, index + shift) for shift in range(3))
        parts.append(path.with_name(own))
        with start_and_end_file(parts[-1]) as file:
            goes_on = writer.write(file, index, before, Path(after))
        _blank_ids(parts[-1])
        if not goes_on:
            break
    return parts if len(parts) > 1 else [parts[0].rename(path)]


def write_epochs(
    epochs: mne.BaseEpochs, info: mne.Info, names: Sequence[str], path: Path
) -> list[Path]:
    """Without their metadata, annotations and log of rejections, which are free text."""
    for channel in info["chs"]:
        channel.update(cal=float(np.float32(channel["cal"])), range=1.0)
    codes: dict[str, int] = {}  # epochs of one name may have had several
    events = epochs.events.copy()
    for event, name in zip(events, names, strict=True):
        event[2] = codes.setdefault(name, int(event[2]))
    fresh = mne.EpochsArray(
        epochs.get_data(copy=False), info, events, epochs.tmin, codes, baseline=None, proj=False
    )
    parts = [Path(part) for part in fresh.save(path, PART_BYTES, _format(fresh, info))]
    for part in parts:
        _blank_ids(part)
    return parts


def epoch_name(name: str) -> str:
    """FIF keeps names in Latin-1, between semicolons."""
    return re.sub(r"[^\x00-\xff]", lambda letter: f"U+{ord(letter[0]):04X}", name.replace(";", ","))


def write_header(info: mne.Info, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    mne.io.write_info(path, info)
    _blank_ids(path)


def _format(data: mne.io.BaseRaw | mne.BaseEpochs, info: mne.Info) -> str:
    return "single" if fits_float32(blocks(data), declared_scales(info)) else "double"


def _part_name(path: Path, number: int) -> str:
    return path.name.replace("_meg.fif", f"_split-{number:02d}_meg.fif")


def _blank_ids(path: Path) -> None:
    """MNE stamps each file and block with the network address of the machine that writes it."""
    file, _, directory = fiff_open(path)
    file.close()
    blank = np.array([FIFF.FIFFC_VERSION, 0, 0, *NO_DATE], ">i4").tobytes()
    with path.open("r+b") as stream:
        for tag in directory:
            if tag.type == FIFF.FIFFT_ID_STRUCT:
                stream.seek(tag.pos + _TAG_HEADER_BYTES)
                stream.write(blank)
