"""Fresh BrainVision files, for EEG and iEEG. pybv would need the whole recording in memory."""

from pathlib import Path

import mne
import numpy as np
from mne.io.constants import FIFF

from sylvian.bids.precision import best_scales, blocks, declared_scales
from sylvian.bids.text_files import MISSING, write_text

_MICROVOLT = 1e-6


def write_raw(raw: mne.io.BaseRaw, info: mne.Info, path: Path) -> list[Path]:
    """The marker file stays empty: events.tsv has the events, and a New Segment has a date."""
    samples, markers = path.with_suffix(".eeg"), path.with_suffix(".vmrk")
    units = [unit_of(channel) for channel in info["chs"]]
    sizes = np.array([_MICROVOLT if unit == "µV" else 1.0 for unit in units])
    resolutions = best_scales(next(blocks(raw)), np.abs(declared_scales(info))) / sizes
    with samples.open("wb") as file:
        for block in blocks(raw):
            file.write((block.T / (resolutions * sizes)).astype("<f4").tobytes())

    common = ["[Common Infos]", "Codepage=UTF-8", f"DataFile={samples.name}"]
    names = [name.replace(",", r"\1") for name in info.ch_names]
    channels = enumerate(zip(names, map(_plain, resolutions), units, strict=True), 1)
    header = [
        "Brain Vision Data Exchange Header File Version 1.0",
        "",
        *common,
        f"MarkerFile={markers.name}",
        "DataFormat=BINARY",
        "DataOrientation=MULTIPLEXED",
        f"NumberOfChannels={len(names)}",
        f"SamplingInterval={_plain(_interval(info['sfreq']))}",
        "",
        "[Binary Infos]",
        "BinaryFormat=IEEE_FLOAT_32",
        "",
        "[Channel Infos]",
        *(f"Ch{number}={name},,{step},{unit}" for number, (name, step, unit) in channels),
        "",
        "[Comment]",
        info["description"] or "",
    ]
    write_text(path, "\n".join(header) + "\n")
    first_line = "Brain Vision Data Exchange Marker File, Version 1.0"
    write_text(markers, "\n".join([first_line, "", *common, "", "[Marker Infos]"]) + "\n")
    return [path, samples, markers]


def unit_of(channel: dict) -> str:
    in_volts = channel["unit"] == FIFF.FIFF_UNIT_V and channel["kind"] != FIFF.FIFFV_STIM_CH
    return "µV" if in_volts else MISSING


def _interval(sfreq: float) -> float:
    """In microseconds, and such that dividing gives this very rate again where any does."""
    nearest = 1e6 / sfreq
    candidates = (nearest, np.nextafter(nearest, 0), np.nextafter(nearest, np.inf))
    return min(candidates, key=lambda interval: abs(1e6 / interval - sfreq))


def _plain(number: float) -> str:
    return np.format_float_positional(number, trim="-")
