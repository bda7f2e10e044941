"""The files that describe a dataset as a whole. None of their text comes from the study."""

from pathlib import Path
from typing import Any

from sylvian.bids.recording import EPOCHS_FOLDER, HEADERS_FOLDER
from sylvian.bids.text_files import write_json, write_text
from sylvian.io.inputs import SIMULATED
from sylvian.io.names import entities
from sylvian.version import __version__

BIDS_VERSION = "1.9.0"
_README = """\
This dataset was exported by Sylvian. Before you publish it, describe the study here, and add its
name, authors and licence to dataset_description.json.

Every file was written anew, without the names, dates, identifiers and descriptions of the original
headers. Head shapes, electrode positions and recorded audio channels are kept.

The events of a recording are the rows of its events.tsv. Do not add those of its trigger channel.
Rows that start with BAD or EDGE mark spans that no trial should cross. The sessions of
sub-emptyroom are not real dates.
"""
_DERIVATIVES = {
    EPOCHS_FOLDER: "Epochs, which raw BIDS has no place for. Read them with mne.read_epochs.",
    HEADERS_FOLDER: "Projectors and head shapes of EEG. Read them with mne.io.read_info.",
}
_EVENT_COLUMNS = {
    "trial_type": {"Description": "The event's name, or BAD... or EDGE... for a span to avoid"},
    "sample": {"Description": "The onset in samples. The first sample in the file is 0."},
}


def write_description(root: Path, *, simulated: bool) -> None:
    label = f"{SIMULATED}: some or all of these data are not recordings of people.\n\n"
    present = {name: text for name, text in _DERIVATIVES.items() if (root / name).is_dir()}
    listing = "".join(f"\n{name}: {text}\n" for name, text in present.items())
    write_text(root / "README", label * simulated + _README + listing)
    name = SIMULATED if simulated else "De-identified export"
    write_json(root / "dataset_description.json", _described(name, "raw"))
    for folder, text in present.items():
        write_json(root / folder / "dataset_description.json", _described(name, "derivative"))
        write_text(root / folder / "README", f"{label * simulated}{text}\n")
    tables = root.glob("sub-*/**/*_events.tsv")
    for task in {entities(path.name)["task"] for path in tables}:
        write_json(root / f"task-{task}_events.json", _EVENT_COLUMNS)


def _described(name: str, kind: str) -> dict[str, Any]:
    return {
        "Name": name,
        "BIDSVersion": BIDS_VERSION,
        "DatasetType": kind,
        "GeneratedBy": [{"Name": "Sylvian", "Version": __version__}],
    }
