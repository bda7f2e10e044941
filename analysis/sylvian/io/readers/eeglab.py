"""EEGLAB datasets, continuous or epoched, with their samples inside or in a .fdt file."""

import re
from pathlib import Path, PureWindowsPath
from typing import Any

import mne
import numpy as np
from pymatreader import read_mat

from sylvian.errors import InputError, list_names
from sylvian.io.readers import Files, linked_as, signatures

_FIELDS = ["EEG", "data", "nbchan", "pnts", "trials", "srate", "epoch"]
_NUMERIC_BOUNDARY = "-99"


def read(files: Files, options: Any, warnings: list[str]) -> mne.io.BaseRaw | mne.BaseEpochs:
    signatures.require(files.main, signatures.MATLAB, None)
    header = read_mat(files.main, variable_names=_FIELDS)
    header = header.get("EEG", header)
    if not {"data", "nbchan", "pnts", "srate"} <= header.keys():
        raise InputError(f"{files.main.name} is not an EEGLAB dataset. Save it with pop_saveset.")
    stored = header.pop("data")
    links = {"dataset.set": files.main}
    if isinstance(stored, str):
        links["dataset.fdt"] = _find_samples(files, stored, header, warnings)
    del stored

    with linked_as(links) as folder:
        if int(header.get("trials", 1)) > 1:
            return _read_epochs(folder / "dataset.set", header)
        raw = mne.io.read_raw_eeglab(folder / "dataset.set", preload=len(links) == 1)
    raw.filenames = [links.get("dataset.fdt", files.main).absolute()]
    spelled = {text: _event_name(text) for text in raw.annotations.description}
    raw.annotations.rename(spelled)
    return raw


def _find_samples(files: Files, stored: str, header: dict[str, Any], warnings: list[str]) -> Path:
    name = files.main.name
    if "/" in stored or not stored.endswith(".fdt"):
        raise InputError(
            f"{name} keeps its samples outside its folder, or not in a .fdt file. Save it again "
            "with EEGLAB."
        )
    stored = PureWindowsPath(stored).name
    candidates = files.of("data") + files.of("possible-data")
    found = [path for path in candidates if path.name == stored]
    if not found and len(candidates) == 1:
        found = files.of("data")
    if not found:
        unsure = f" It could be {list_names(p.name for p in candidates)}." if candidates else ""
        raise InputError(
            f"{name} needs its samples, {stored}, which is missing.{unsure} Add the right file "
            f"beside it, named {files.main.stem}.fdt."
        )
    expected = 4 * int(header["nbchan"]) * int(header["pnts"]) * int(header.get("trials", 1))
    if (size := found[0].stat().st_size) != expected:
        raise InputError(
            f"{found[0].name} has {size:,} bytes, but {name} describes {expected:,}. It is cut "
            "short or belongs to another dataset. Copy it again."
        )
    if found[0].name != stored and found[0].stem != files.main.stem:
        warnings.append(
            f"Its samples were read from {found[0].name}, the only .fdt file that fits."
        )
    return found[0]


def _read_epochs(path: Path, header: dict[str, Any]) -> mne.BaseEpochs:
    """MNE would name an epoch after all its events, as in `square/rt`. We take that at time 0."""
    n_trials = int(header["trials"])
    table = header.get("epoch")
    names = ["unknown"] * n_trials
    if isinstance(table, list) and table:
        table = {key: [entry[key] for entry in table] for key in table[0]}
    if isinstance(table, dict) and {"eventtype", "eventlatency"} <= table.keys():
        step = 1000 / float(header["srate"])
        entries = zip(table["eventtype"], table["eventlatency"], strict=True)
        names = [_locking_event(types, latencies, step) for types, latencies in entries]
    codes = {name: code for code, name in enumerate(dict.fromkeys(names), 1)}
    events = [(trial * int(header["pnts"]), 0, codes[name]) for trial, name in enumerate(names)]
    return mne.read_epochs_eeglab(path, events=np.array(events), event_id=codes)


def _locking_event(types: Any, latencies: Any, step: float) -> str:
    distances = np.abs(np.ravel(latencies).astype(float))
    if not distances.size or not np.nanmin(distances) <= step:
        return "unknown"
    return _event_name(str(np.ravel(np.array(types, dtype=object))[np.nanargmin(distances)]))


def _event_name(text: str) -> str:
    """MATLAB keeps the code 1 as 1.0."""
    name = re.sub(r"^(-?\d+)\.0$", r"\1", text.strip())
    return "boundary" if name == _NUMERIC_BOUNDARY else name
