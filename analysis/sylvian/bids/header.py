"""A new header with the measurements of an old one. What is not listed here is not copied."""

from copy import deepcopy
from typing import Any

import mne
import numpy as np

from sylvian.io.inputs import SIMULATED
from sylvian.io.recordings import is_simulated

_MEASUREMENTS = (
    *("chs", "bads", "highpass", "lowpass", "line_freq", "custom_ref_applied", "maxshield"),
    *("dig", "dev_head_t", "ctf_head_t", "dev_ctf_t", "gantry_angle", "comps", "projs"),
    *("hpi_results", "hpi_subsystem"),
)
_HEAD_TRACKING = ("sfreq", "nchan", "nave", "ncoil", "first_samp", "last_samp", "hpi_coils")
_MAXFILTER = ("sss_info", "max_st")  # these give the data's rank
_AVERAGE_REFERENCE = "Average EEG reference"  # MNE knows that projector by its description
NO_DATE = (0, 2**31 - 1)  # as FIF spells it


def clean_header(old: mne.Info) -> mne.Info:
    info = mne.create_info(old.ch_names, old["sfreq"])
    with info._unlock():
        for key in _MEASUREMENTS:
            if key in old:
                info[key] = deepcopy(old[key])
        info["hpi_meas"] = [
            {key: deepcopy(fit[key]) for key in _HEAD_TRACKING if key in fit}
            for fit in old["hpi_meas"]
        ]
        info["proc_history"] = [_processing(record) for record in old["proc_history"]]
    for number, projector in enumerate(info["projs"], 1):
        if projector["desc"] != _AVERAGE_REFERENCE:
            projector["desc"] = f"Projector {number}"
    if is_simulated(old):
        info["description"] = f"{SIMULATED}. This is not a recording of a person."
    return info


def _processing(record: dict[str, Any]) -> dict[str, Any]:
    """MNE expects a record to have an id and a date, so it gets blank ones."""
    blank = {"version": 0, "machid": np.zeros(2, np.int32), "secs": NO_DATE[0], "usecs": NO_DATE[1]}
    kept = {key: deepcopy(record["max_info"].get(key, {})) for key in _MAXFILTER}
    return {"block_id": blank, "date": NO_DATE, "max_info": kept | {"sss_ctc": {}, "sss_cal": {}}}
