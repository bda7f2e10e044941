"""What a file's first bytes say that it is, whatever its name."""

import re
from pathlib import Path

from sylvian.errors import InputError

FIF, KIT, EDF, BDF = "a FIF file", "a KIT file", "an EDF file", "a BDF file"
NEUROSCAN, MATLAB, GZIP = "a Neuroscan CNT file", "an EEGLAB or MATLAB file", "a gzip file"
CTF_SAMPLES, CTF_HEADER = "a CTF samples file", "a CTF header"
BRAINVISION_HEADER, BRAINVISION_MARKERS = "a BrainVision header", "a BrainVision marker file"
TEXT, BLANK = "text", "blank: its start is all zeros"

_BRAINVISION = rb"(?:\xef\xbb\xbf)?Brain ?Vision[ -~]*"
# What it is -> how it starts, and what to do with it under another name. The first match wins.
_KINDS = {
    FIF: (rb"\0\0\0\x64\0\0\0\x1f", "End its name in .fif."),
    KIT: (rb"\0\0\0\0\x10\0\0\0.{6}\0\0", "End its name in .con or .sqd."),
    EDF: (rb"0[ \0]{7}(?:.{176}[ \d][ \d\0]{7}|.{0,183}\Z)", "End its name in .edf."),
    BDF: (rb"\xffBIOSEMI", "End its name in .bdf."),
    NEUROSCAN: (rb"Version \d\.\d\0", "End its name in .cnt."),
    MATLAB: (rb"MATLAB \d", "If EEGLAB saved it, end its name in .set."),
    CTF_SAMPLES: (rb"MEG4\dCP", "Add the whole .ds folder, with this file named .meg4."),
    CTF_HEADER: (rb"MEG[34]\dRS", "Add the whole .ds folder, with this file named .res4."),
    BRAINVISION_HEADER: (_BRAINVISION + b"Header File", "End its name in .vhdr."),
    BRAINVISION_MARKERS: (_BRAINVISION + b"Marker File", "End its name in .vmrk."),
    "an ANT Neuro CNT file, which is another format than Neuroscan's": (
        rb"(?:RIFF.{4}|RF64.{8})CNT ",
        "Sylvian does not read it. Export it as BrainVision or EDF.",
    ),
    "a GDF file": (rb"GDF \d", "Sylvian does not read it. Convert it to FIF or EDF."),
    "a WAV file": (rb"(?:RIFF|RF64).{4}WAVE", "End its name in .wav."),
    "a FLAC file": (rb"fLaC", "End its name in .flac."),
    GZIP: (rb"\x1f\x8b\x08", "Unpack it, or end its name in .fif.gz if it holds FIF."),
    "a zip archive": (rb"PK\x03\x04", "End its name in .zip."),
    "a Git LFS or git-annex pointer": (
        rb"version https://git-lfs|/annex/objects/",
        "Fetch the data that it stands for, with git lfs pull or datalad get.",
    ),
    "a web page": (rb"(?i)\s*<(?:!doctype html|html)", "Download the recording again."),
    BLANK: (rb"\0+\Z", "Copy the recording again."),
    TEXT: (rb"[^\0-\x08\x0e-\x1f]+\Z", "Give the recording itself."),
}


def identify(path: Path) -> str | None:
    with path.open("rb") as file:
        start = file.read(1024)
    found = (kind for kind, (pattern, _) in _KINDS.items() if re.match(pattern, start, re.DOTALL))
    return next(found, None)


def require(path: Path, expected: str, *also: str | None) -> None:
    """Refuse a file of another kind. None among `also` lets one of no known kind pass."""
    if identify(path) not in (expected, *also):
        raise mislabelled(path, expected)


def mislabelled(path: Path, expected: str) -> InputError:
    kind = identify(path)
    seems = "It may be damaged or cut short. Copy it again."
    if kind not in (None, expected):
        seems = f"It seems to be {kind}. {_KINDS[kind][1]}"
    return InputError(f"{path.name} is not {expected}, whatever its name says. {seems}")
