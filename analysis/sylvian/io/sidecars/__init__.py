"""Apply the files that change how a recording reads: channels, events, positions and metadata.

Each is known by its role alone. It may be a BIDS sidecar, or have any other name and place.
"""

from pathlib import Path
from typing import Any, TypeAlias

import mne
import numpy as np

from sylvian.errors import InputError, list_names
from sylvian.io.channel_types import apply_type_options
from sylvian.io.inputs import SIMULATED
from sylvian.io.readers import Files
from sylvian.io.sidecars.channels import apply_channels, type_intracranial
from sylvian.io.sidecars.digitization import apply_digitization
from sylvian.io.sidecars.events import apply_events
from sylvian.io.sidecars.positions import apply_positions
from sylvian.io.text import read_json

Recording: TypeAlias = mne.io.BaseRaw | mne.BaseEpochs


def apply_sidecars(data: Recording, files: Files, options: Any, warnings: list[str]) -> None:
    metadata = {
        key: value for path in files.of("metadata") for key, value in read_json(path).items()
    }
    typed: set[str] = set()
    volts: dict[str, float] = {}
    if path := _only(files, "channels"):
        typed, volts = apply_channels(data, path, warnings)
    if getattr(options, "eeg_as", "eeg") == "eeg":
        type_intracranial(data, files, metadata, typed, warnings)
    apply_type_options(data, options)  # a channel's type decides how it is placed
    if files.main.suffix.lower() in (".edf", ".bdf"):
        from sylvian.io.readers.edf import settle_units  # readers load on first use

        settle_units(data, volts, warnings)
    if path := _only(files, "events"):
        if isinstance(data, mne.BaseEpochs):
            warnings.append(f"{path.name} is not used: epochs carry their own event names.")
        else:
            apply_events(data, path, files.main, getattr(options, "event_column", None), warnings)
    _apply_metadata(data, metadata, warnings)
    apply_positions(data, files, warnings)
    if "meg" in data:
        apply_digitization(data.info, files, warnings)


def _only(files: Files, role: str) -> Path | None:
    paths = files.of(role)
    if len(paths) > 1:
        listed = list_names(path.name for path in paths)
        raise InputError(f"Several {role} tables apply to {files.main.name}: {listed}. Keep one.")
    return paths[0] if paths else None


def _apply_metadata(data: Recording, values: dict[str, Any], warnings: list[str]) -> None:
    line, rate = values.get("PowerLineFrequency"), values.get("SamplingFrequency")
    if str(values.get("TaskDescription")).startswith(SIMULATED):  # BrainVision has no description
        data.info["description"] = values["TaskDescription"]
    if isinstance(line, int | float):
        data.info["line_freq"] = float(line)
    if isinstance(rate, int | float) and not np.isclose(rate, data.info["sfreq"], rtol=1e-3):
        warnings.append(
            f"Its sidecar gives a sampling rate of {rate:g} Hz, but the file says "
            f"{data.info['sfreq']:g} Hz, which is used."
        )
