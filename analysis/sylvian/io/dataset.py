"""From files on disk to the checked inputs of an analysis."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from sylvian.errors import InputError, list_names
from sylvian.io import names
from sylvian.io.attachments import (
    TABLE_KINDS,
    AttachmentError,
    UnfitCompanionError,
    describe_attachment,
)
from sylvian.io.attachments.naming import WORKBOOK_SUFFIXES, kind_by_name
from sylvian.io.checksums import file_sha256
from sylvian.io.folders import find_groups
from sylvian.io.formats import TABLE, format_title, get_format, parse_options, reader_options
from sylvian.io.grouping import FileGroup, Grouping
from sylvian.io.inputs import ATTACHMENTS, Contents, Input, InputFile
from sylvian.io.readers import Files, OtherContentsError

LONE_SUBJECT = "01"

Options = Mapping[str, Any] | None


def open_group(folder: Path, group: FileGroup, options: Options = None) -> Input:
    """Checksum and read a group's files, which lie under `folder`. Raises `InputError`.

    The input's format is what the contents show, which may not be what the name suggested.
    """
    chosen = parse_options(group.format, options)
    roles = dict(sorted(group.files.items(), key=lambda item: item[1] != "main"))
    labels = group.model_dump(include={"subject", "session", "task", "run", "empty_room"})
    if get_format(group.format).reader:
        # The contents of a FIF file decide between these two.
        format = "fif" if group.format == "mne-epochs" else group.format
        contents = Contents(kind="recording")
    else:  # read first, so that a table past the size limit is refused at once
        format, contents = _describe_other(folder, group)
        if format in (TABLE, "participants"):  # they name their own subjects
            labels = {}
    source = Input(
        format=format,
        folder=folder.absolute(),
        files=[_checksummed(folder, path, role) for path, role in roles.items()],
        contents=contents,
        options=chosen.model_dump(mode="json", exclude_defaults=True),
        **labels,
    )
    if contents.kind == "recording":
        source = _described(source, group.tentative)
    return _warned(source, *group.warnings)


def scan(path: Path, options: Options = None, *, everything: bool = False) -> list[Input]:
    """Open a BIDS folder, a folder of `sub-<label>_` files, or one file and its companions.

    It gives what analyses take, and with `everything` attachments and empty rooms too. Whatever
    might be someone's data and cannot be used raises `InputError` or leaves a warning.
    """
    path = Path(path)
    folder, grouping = find_groups(path)
    if grouping.refused:
        raise _all_of([f"{name}: {grouping.unused[name]}" for name in grouping.refused])
    if not everything:
        grouping = _for_analyses(grouping, chosen=not path.is_dir() or path.suffix == ".ds")
    inputs = []
    faults: list[str] = []
    notes: list[str] = []
    for group, own in zip(grouping.groups, share_options(grouping, options), strict=True):
        try:
            inputs.append(open_group(folder, group, own))
        except InputError as error:
            is_extra = group.empty_room or group.format in ATTACHMENTS
            is_extra |= isinstance(error, AttachmentError) or group.main in group.tentative
            (notes if is_extra or is_bystander(group, error) else faults).append(str(error))
    others = [source for source in inputs if not (everything or source.is_analysable)]
    inputs = [source for source in inputs if source not in others]
    if faults or (notes and not inputs and not others):
        raise _all_of(faults or notes)
    if not inputs:
        found = [f"{name}: {reason}" for name, reason in grouping.unused.items()]
        found += [f"{other.name}: {format_title(other.format)}." for other in others]
        raise _all_of([f"{path} holds no recording or connectivity table.", *notes, *found])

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
    is_unclaimed = group.main in group.tentative or "sub" not in names.entities(group.main)
    return isinstance(error, OtherContentsError) and is_unclaimed


def _describe_other(folder: Path, group: FileGroup) -> tuple[str, Contents]:
    from sylvian.io.attachments.rows import table_kind
    from sylvian.io.connectivity_table import describe_connectivity_table

    files = Files({_located(folder, path): role for path, role in group.files.items()})
    format = group.format
    if format in (TABLE, *TABLE_KINDS):
        named = kind_by_name(group.main) if format == TABLE else format
        format = table_kind(files.main, named)
    if format == TABLE:
        return format, describe_connectivity_table(files.main)
    try:
        return format, describe_attachment(format, files)
    except OtherContentsError as error:
        # A name such as subjects_notes.csv was only a hint, but participants.tsv is a promise.
        if names.stem(group.main).lower().endswith(format):
            raise AttachmentError(str(error)) from None
        raise


def _described(source: Input, tentative: list[str]) -> Input:
    """A tentative companion that does not fit is kept as an extra, with a warning."""
    from sylvian.io.recordings import describe_recording

    try:
        source = source.model_copy(update={"contents": describe_recording(source)})
    except UnfitCompanionError as error:
        unfit = [file for file in source.files if source.folder / file.path == error.path]
        if not unfit or unfit[0].path not in tentative:
            raise
        files = [f.model_copy(update={"role": "extra"}) if f in unfit else f for f in source.files]
        source = _described(source.model_copy(update={"files": files}), tentative)
        return _warned(source, f"{error.path.name} is not used. {error}")
    if source.format == "fif" and source.contents.kind == "epochs":
        source = source.model_copy(update={"format": "mne-epochs", "options": {}})
    return source


def _for_analyses(grouping: Grouping, *, chosen: bool) -> Grouping:
    """Without the groups that no analysis takes. A recording `chosen` by name always counts."""
    if chosen:
        groups = [group.model_copy(update={"empty_room": False}) for group in grouping.groups]
        return grouping.model_copy(update={"groups": groups})
    tables = [group for group in grouping.groups if group.format in (TABLE, *TABLE_KINDS)]
    named = [group for group in tables if group.format == TABLE and not group.tentative]
    recordings = [g for g in grouping.groups if get_format(g.format).reader and not g.empty_room]
    # A workbook beside other data is most often a copy of it, made for looking at.
    in_text = [group for group in tables if names.suffix(group.main) not in WORKBOOK_SUFFIXES]
    if recordings:
        kept = recordings + [group for group in named if group in in_text]
    else:
        kept = in_text if any(group in in_text for group in named) else tables
    mains = {group.main for group in kept}
    passed = {
        group.main: "An empty-room recording, which no analysis needs."
        if group.empty_room
        else "It is not a recording, and no analysis needs it."
        for group in grouping.groups
        if group.main not in mains
    }
    groups = [group for group in grouping.groups if group.main in mains]
    return Grouping(groups=groups, unused=grouping.unused | passed)


def _located(folder: Path, path: str) -> Path:
    if PurePosixPath(path).is_absolute() or ".." in PurePosixPath(path).parts:
        raise InputError(f"{path} lies outside the recording's folder.")
    if not (folder / path).is_file():
        raise InputError(f"{path} is missing, or is a link to a file that is.")
    return folder / path


def _checksummed(folder: Path, path: str, role: str) -> InputFile:
    try:
        file = _located(folder, path)
        digest, size = file_sha256(file), file.stat().st_size
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from None
    if size == 0 and role not in ("extra", "montage", "electrodes"):
        raise InputError(f"{path} is empty. Copy it again.")
    return InputFile(path=path, role=role, sha256=digest, size=size)


def _labelled(inputs: list[Input]) -> list[Input]:
    inputs = [
        source.model_copy(update={"subject": source.subject or "emptyroom"})
        if source.empty_room
        else source
        for source in inputs
    ]
    recordings = [
        source for source in inputs if source.contents.has_signals and source.is_analysable
    ]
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
    present = {each for source in inputs if source.is_analysable for each in source.subjects}
    present |= {None, "emptyroom"}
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
