"""FIF files: recordings and epochs, whole or in parts. The contents decide which, not the name."""

import gzip
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import mne
from mne._fiff.open import fiff_open
from mne._fiff.tag import find_tag
from mne._fiff.tree import dir_tree_find
from mne.io.constants import FIFF

from sylvian.errors import InputError
from sylvian.io import names
from sylvian.io.readers import Files, OtherContentsError, linked_as, signatures
from sylvian.io.readers.truncation import cut_short

_RECORDING, _SHIELDED, _EPOCHS = "a recording", "a shielded recording", "epochs"
_CONTENTS = {
    FIFF.FIFFB_MNE_EPOCHS: _EPOCHS,
    FIFF.FIFFB_RAW_DATA: _RECORDING,
    FIFF.FIFFB_CONTINUOUS_DATA: _RECORDING,
    FIFF.FIFFB_IAS_RAW_DATA: _SHIELDED,
    FIFF.FIFFB_EVOKED: "evoked averages",
    FIFF.FIFFB_MNE_INVERSE_SOLUTION: "an inverse operator",
    FIFF.FIFFB_MNE_FORWARD_SOLUTION: "a forward model",
    FIFF.FIFFB_MNE_COV: "a covariance",
    FIFF.FIFFB_MNE_ICA: "an ICA solution",
    FIFF.FIFFB_MNE_SOURCE_SPACE: "a source space",
    FIFF.FIFFB_BEM: "head surfaces",
    FIFF.FIFFB_MNE_EVENTS: "an event list",
}


@dataclass(frozen=True)
class _Outline:
    holds: str
    previous: str | None  # the names that the header gives the neighbouring parts
    next: str | None


class _RawInParts(mne.io.Raw):
    """Follows the given parts rather than the names in their headers, which renaming breaks."""

    def __init__(self, parts: list[Path], **keywords: Any) -> None:
        self._later_parts = parts[1:]
        self._spans: list[tuple[int, int]] = []
        super().__init__(parts[0], **keywords)

    def _read_raw_file(self, *arguments: Any, **keywords: Any) -> tuple[Any, Path | None, float]:
        part, _, buffer_seconds = super()._read_raw_file(*arguments, **keywords)
        self._spans.append((part.first_samp, part.last_samp))
        return part, self._later_parts.pop(0) if self._later_parts else None, buffer_seconds


def read(files: Files, options: Any, warnings: list[str]) -> mne.io.BaseRaw | mne.BaseEpochs:
    parts = [files.main, *files.of("part")]
    outlines = [_outline(part) for part in parts]
    holds = outlines[0].holds
    if holds not in (_RECORDING, _SHIELDED, _EPOCHS):
        raise OtherContentsError(
            f"{files.main.name} holds {holds}, not a recording or epochs. Give the raw or "
            "-epo.fif file."
        )
    _check_chain(parts, outlines)
    if holds == _EPOCHS:
        return _read_epochs(parts, outlines)

    if holds == _SHIELDED:
        shielded = "was recorded with active shielding, and MaxFilter has not corrected it"
        if not getattr(options, "allow_maxshield", False):
            raise InputError(
                f"{files.main.name} {shielded}. Run MaxFilter, or set the reader option "
                "allow_maxshield."
            )
        warnings.append(f"The data {shielded}.")
    # A compressed file would be unpacked from its start for every trial.
    raw = _RawInParts(parts, allow_maxshield="yes", preload=files.main.suffix == ".gz")
    for (before, after), part in zip(pairwise(raw._spans), parts[1:], strict=True):
        if after[0] != before[1] + 1:
            raise InputError(
                f"{part.name} does not start where the part before it ends. A part is missing, "
                "or it belongs to another recording."
            )
    return raw


def _outline(path: Path) -> _Outline:
    if path.suffix == ".gz":
        signatures.require(path, signatures.GZIP)
    with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
        if file.read(4) != FIFF.FIFF_FILE_ID.to_bytes(4, "big"):
            raise signatures.mislabelled(path, signatures.FIF)
    file, tree, directory = fiff_open(path)
    with file:
        kinds = [tag.kind for tag in directory]
        if kinds.count(FIFF.FIFF_BLOCK_START) > kinds.count(FIFF.FIFF_BLOCK_END):
            raise cut_short(path)
        neighbours = {}
        for reference in dir_tree_find(tree, FIFF.FIFFB_REF):
            role = find_tag(file, reference, FIFF.FIFF_REF_ROLE)
            name = find_tag(file, reference, FIFF.FIFF_REF_FILE_NAME)
            if role is not None:
                neighbours[int(role.data.item())] = "" if name is None else str(name.data)
    found = (holds for block, holds in _CONTENTS.items() if dir_tree_find(tree, block))
    return _Outline(
        next(found, "other data"),
        neighbours.get(FIFF.FIFFV_ROLE_PREV_FILE),
        neighbours.get(FIFF.FIFFV_ROLE_NEXT_FILE),
    )


def _check_chain(parts: list[Path], outlines: list[_Outline]) -> None:
    if outlines[0].previous is not None:
        raise _missing_part(parts[0], "before", outlines[0].previous)
    present = {part.name for part in parts}
    for (part, outline), (later, _) in pairwise(zip(parts, outlines, strict=True)):
        if outline.next is None:
            raise InputError(
                f"{later.name} is named as a later part of {part.name}, which is complete. If it "
                "is another run, put run-2 in its name instead."
            )
        expected = names.file_name(outline.next)
        if expected not in present and _number(expected) not in (None, _number(later.name)):
            raise _missing_part(part, "after", outline.next)
    if outlines[-1].next is not None:
        raise _missing_part(parts[-1], "after", outlines[-1].next)


def _number(name: str) -> int | None:
    ending = names.stem(name).rsplit("-", 1)[-1]
    return int(ending) if ending.isdecimal() else None


def _missing_part(part: Path, side: str, name: str) -> InputError:
    called = f", {names.file_name(name)}," if name else ""
    return InputError(
        f"{part.name} is part of a split recording, and the part {side} it{called} is missing. "
        "Add all parts together, named like a_raw.fif, a_raw-1.fif, a_raw-2.fif."
    )


def _read_epochs(parts: list[Path], outlines: list[_Outline]) -> mne.BaseEpochs:
    if len(parts) == 1:
        return mne.read_epochs(parts[0], proj=False, preload=parts[0].suffix == ".gz")
    first = f"first-epo{names.suffix(parts[0].name)}"
    expected = [first, *(outline.next or "" for outline in outlines[:-1])]
    if len(set(expected)) < len(parts) or any(names.file_name(n) != n or not n for n in expected):
        raise InputError(f"{parts[0].name} names a part outside its folder. Save it again.")
    with linked_as(dict(zip(expected, parts, strict=True))) as folder:
        return mne.read_epochs(folder / first, proj=False, preload=True)
