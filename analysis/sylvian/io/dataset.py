"""From files on disk to the checked inputs of an analysis."""

import hashlib
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from sylvian.errors import InputError, list_names
from sylvian.io import names
from sylvian.io.folders import find_groups
from sylvian.io.formats import TABLE, parse_options, reader_options
from sylvian.io.grouping import FileGroup, Grouping
from sylvian.io.inputs import Contents, Input, InputFile
from sylvian.io.readers import OtherContentsError

LONE_SUBJECT = "01"

Options = Mapping[str, Any] | None


def open_group(folder: Path, group: FileGroup, options: Options = None) -> Input:
    """Checksum and read a group's files, which lie under `folder`. Raises `InputError`."""
    paths = sorted(group.files, key=lambda path: path != group.main)
    chosen = parse_options(group.format, options)
    if group.format == TABLE:  # first, so that one past the size limit is refused at once
        from sylvian.io.connectivity_table import describe_connectivity_table

        contents = describe_connectivity_table(_located(folder, group.main))
    else:
        contents = Contents(kind="recording")
    source = Input(
        # The contents of a FIF file decide between these two.
        format="fif" if group.format == "mne-epochs" else group.format,
        folder=folder.absolute(),
        files=[_checksummed(folder, path, group.files[path]) for path in paths],
        contents=contents,
        options=chosen.model_dump(mode="json", exclude_defaults=True),
        **group.model_dump(include={"subject", "session", "task", "run"}),
    )
    if group.format == TABLE:
        return source

    from sylvian.io.recordings import describe_recording

    source = source.model_copy(update={"contents": describe_recording(source)})
    if source.format == "fif" and source.contents.kind == "epochs":
        source = source.model_copy(update={"format": "mne-epochs", "options": {}})
    return _warned(source, *group.warnings)


def scan(path: Path, options: Options = None) -> list[Input]:
    """Open a BIDS folder, a folder of `sub-<label>_` files, or one file and its companions.

    Whatever might be someone's data and cannot be used raises `InputError` or leaves a warning.
    """
    path = Path(path)
    folder, grouping = find_groups(path)
    if grouping.refused:
        raise _all_of([f"{name}: {grouping.unused[name]}" for name in grouping.refused])
    inputs = []
    faults: list[str] = []
    notes: list[str] = []
    for group, own in zip(grouping.groups, share_options(grouping, options), strict=True):
        try:
            inputs.append(open_group(folder, group, own))
        except InputError as error:
            (notes if is_bystander(group, error) else faults).append(str(error))
    if faults or (notes and not inputs):
        raise _all_of(faults or notes)
    if not inputs:
        found = [f"{name}: {reason}" for name, reason in grouping.unused.items()]
        raise _all_of([f"{path} holds no recording or connectivity table.", *found])

    inputs = _labelled(inputs)
    notes = [f"Left out: {note}" for note in notes] + _absent_subjects(grouping, inputs)
    return [_warned(source, *notes) for source in inputs]


def share_options(grouping: Grouping, options: Options) -> list[dict[str, Any]]:
    """Give each group the options of its format. One that no format has goes to all, to fail."""
    known = [reader_options(group.format).model_fields.keys() for group in grouping.groups]
    anywhere = set().union(*known)
    return [
        {key: value for key, value in (options or {}).items() if key in own or key not in anywhere}
        for own in known
    ]


def is_bystander(group: FileGroup, error: InputError) -> bool:
    """Whether a file that failed to open is just something else that lies in the folder."""
    return isinstance(error, OtherContentsError) and "sub" not in names.entities(group.main)


def _located(folder: Path, path: str) -> Path:
    if PurePosixPath(path).is_absolute() or ".." in PurePosixPath(path).parts:
        raise InputError(f"{path} lies outside the recording's folder.")
    if not (folder / path).is_file():
        raise InputError(f"{path} is missing, or is a link to a file that is.")
    return folder / path


def _checksummed(folder: Path, path: str, role: str) -> InputFile:
    try:
        with _located(folder, path).open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
            size = file.tell()
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from None
    if size == 0:
        raise InputError(f"{path} is empty. Copy it again.")
    return InputFile(path=path, role=role, sha256=digest, size=size)


def _labelled(inputs: list[Input]) -> list[Input]:
    recordings = [source for source in inputs if source.format != TABLE]
    nameless = [source for source in recordings if source.subject is None]
    if nameless and len(recordings) > 1:
        raise InputError(
            f"There is no subject label in {list_names(s.files[0].path for s in nameless)}. Start "
            "each name with sub-<label>_, such as sub-01_, or give one file alone."
        )
    return [
        source.model_copy(update={"subject": LONE_SUBJECT}) if source in nameless else source
        for source in inputs
    ]


def _absent_subjects(grouping: Grouping, inputs: list[Input]) -> list[str]:
    present = {subject for source in inputs for subject in source.subjects} | {None, "emptyroom"}
    absent = {names.entities(path).get("sub"): path for path in grouping.unused}
    return [
        f"Subject {subject} has files but no recording. {path}: {grouping.unused[path]}"
        for subject, path in absent.items()
        if subject not in present
    ]


def _warned(source: Input, *warnings: str) -> Input:
    contents = source.contents.model_copy(
        update={"warnings": [*source.contents.warnings, *warnings]}
    )
    return source.model_copy(update={"contents": contents})


def _all_of(faults: list[str], limit: int = 10) -> InputError:
    faults = list(dict.fromkeys(faults))
    rest = [f"And {len(faults) - limit} more."] if len(faults) > limit else []
    return InputError("\n".join(faults[:limit] + rest))
