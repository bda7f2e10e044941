"""Epochs that KIT's MEG Laboratory exported, named by the event list beside them."""

from pathlib import Path
from typing import Any

import mne
import numpy as np
from mne.io.kit.kit import EpochsKIT

from sylvian.errors import InputError
from sylvian.io.readers import Files, read_header_text


def read_epochs(
    files: Files, header: dict[str, Any], digitization: dict[str, np.ndarray], warnings: list[str]
) -> mne.BaseEpochs:
    count = int(header["n_epochs"])
    if lists := files.of("event-list"):
        names = _read_codes(lists[0], count)
    else:
        names = ["unknown"] * count
        warnings.append(
            "Its epochs have no names. Add their event list beside it, named "
            f"{files.main.stem}-eve.txt."
        )
    codes = {name: code for code, name in enumerate(dict.fromkeys(names), 1)}
    length = int(header["frame_length"])
    events = np.array([(index * length, 0, codes[name]) for index, name in enumerate(names)])
    tmin = -int(header["pretrigger_length"]) / float(header["sfreq"])
    return EpochsKIT(files.main, events, codes, tmin=tmin, **digitization).drop_bad()


def _read_codes(path: Path, count: int) -> list[str]:
    """As in MNE's event files: a sample, perhaps a time, the level before, and the code."""
    lines = read_header_text(path).splitlines()
    rows = [row for line in lines if (row := line.partition("#")[0].split())]
    if not all(len(row) in (3, 4) and row[-1].isdecimal() for row in rows):
        raise InputError(
            f"{path.name} is not an event list. Give a line for each epoch: its sample, 0, and "
            "its code."
        )
    codes = [str(int(row[-1])) for row in rows]
    if len(codes) == count + 1 and codes[0] == "0":  # MNE-C starts with the recording's offset
        del codes[0]
    if len(codes) != count:
        raise InputError(
            f"{path.name} lists {len(codes)} events, but there are {count} epochs. Give a line "
            "for each epoch."
        )
    return codes
