"""A recording's channels.tsv, and the JSON files that describe it."""

from collections import Counter
from pathlib import Path
from typing import Any

import mne
from mne.io.constants import FIFF
from mne_bids.config import BIDS_COORD_FRAME_DESCRIPTIONS
from mne_bids.pick import coil_type

from sylvian.bids import brainvision
from sylvian.bids.entries import Entry
from sylvian.bids.text_files import MISSING, write_json, write_tsv

# Types that BIDS has a word for, and that every reader takes back from it.
PLAIN_TYPES = {
    **{kind: kind.upper() for kind in ("eeg", "ecog", "seeg", "dbs", "eog", "ecg", "emg")},
    **{"resp": "RESP", "gsr": "GSR", "misc": "MISC", "stim": "TRIG"},
}
_OTHER_TYPES = {"temperature": "TEMP", "eyegaze": "EYEGAZE", "pupil": "PUPIL"}
_MEG_SYSTEM_TYPES = {"chpi": "HLU", **dict.fromkeys(("ias", "syst", "exci"), "MEGOTHER")}
_COILS = {"mag": "megmag", "grad": "meggradplanar", "ref_meg": "megrefmag"}  # if it is unlisted
_UNITS = {
    FIFF.FIFF_UNIT_V: "V",
    FIFF.FIFF_UNIT_T: "T",
    FIFF.FIFF_UNIT_T_M: "T/m",
    FIFF.FIFF_UNIT_M: "m",
    FIFF.FIFF_UNIT_S: "S",
    FIFF.FIFF_UNIT_CEL: "oC",
}
_COUNTS: dict[str, dict[str, tuple[str, ...]]] = {
    "meg": {"MEG": ("mag", "grad"), "MEGREF": ("ref_meg",), "ECOG": ("ecog",), "SEEG": ("seeg",)},
    "ieeg": {"ECOG": ("ecog",), "SEEG": ("seeg",)},
    "eeg": {},
}
_SHARED_COUNTS = {
    **{kind.upper(): (kind,) for kind in ("eeg", "eog", "ecg", "emg")},
    **{"Misc": ("misc",), "Trigger": ("stim",)},
}


def write_channels(path: Path, info: mne.Info, datatype: str) -> None:
    rows = [
        (
            channel["ch_name"],
            _bids_type(info, index, datatype),
            _unit(channel, datatype),
            info["highpass"],
            info["lowpass"],
            "bad" if channel["ch_name"] in info["bads"] else "good",
        )
        for index, channel in enumerate(info["chs"])
    ]
    write_tsv(path, ["name", "type", "units", "low_cutoff", "high_cutoff", "status"], rows)


def write_metadata(
    path: Path, entry: Entry, info: mne.Info, n_samples: int, empty_rooms: list[str]
) -> None:
    """Nothing is copied from the original's sidecar, whose fields are free text."""
    kinds = Counter(info.get_channel_types())
    values: dict[str, Any] = {
        "TaskName": entry.task,
        "SamplingFrequency": info["sfreq"],
        "PowerLineFrequency": info["line_freq"] or MISSING,
        "SoftwareFilters": _software_filters(info) or MISSING,
        "RecordingType": "continuous",
        "RecordingDuration": n_samples / info["sfreq"],
    }
    for title, own in (_COUNTS[entry.datatype] | _SHARED_COUNTS).items():
        values[f"{title}ChannelCount"] = sum(kinds[kind] for kind in own)
    if entry.datatype == "meg":
        points = {point["kind"] for point in info["dig"] or []}
        angle = info.get("gantry_angle")
        values["DewarPosition"] = MISSING if angle is None else f"{angle:g} degrees"
        values["DigitizedLandmarks"] = FIFF.FIFFV_POINT_CARDINAL in points
        values["DigitizedHeadPoints"] = FIFF.FIFFV_POINT_EXTRA in points
        if empty_rooms:
            values["AssociatedEmptyRoom"] = [f"bids::{room}" for room in empty_rooms]
    else:
        values["iEEGReference" if entry.datatype == "ieeg" else "EEGReference"] = MISSING
    if info["description"]:
        values["TaskDescription"] = info["description"]
    write_json(path, values)


def write_meg_frame(path: Path) -> None:
    """The points themselves are in each FIF file. They can differ between a session's runs."""
    frame = {
        "MEGCoordinateSystem": "ElektaNeuromag",
        "MEGCoordinateUnits": "m",
        "MEGCoordinateSystemDescription": BIDS_COORD_FRAME_DESCRIPTIONS["elektaneuromag"],
    }
    write_json(path, frame)


def _bids_type(info: mne.Info, index: int, datatype: str) -> str:
    kind = mne.channel_type(info, index)
    if kind in _COILS:
        coil = coil_type(info, index, kind)
        return (coil if coil.startswith("meg") else _COILS[kind]).upper()
    own = _MEG_SYSTEM_TYPES if datatype == "meg" else {}
    return (PLAIN_TYPES | _OTHER_TYPES | own).get(kind, "MISC")


def _unit(channel: dict[str, Any], datatype: str) -> str | None:
    unit = _UNITS.get(channel["unit"])
    if datatype == "meg" or unit != "V":
        return unit
    return "µV" if brainvision.unit_of(channel) == "µV" else None


def _software_filters(info: mne.Info) -> dict[str, Any]:
    filters: dict[str, Any] = {}
    if info.compensation_grade:
        filters["SpatialCompensation"] = {"GradientOrder": int(info.compensation_grade)}
    for record in info["proc_history"]:
        if record["max_info"]["sss_info"]:
            filters["SSS"] = {"Temporal": bool(record["max_info"]["max_st"])}
    return filters
