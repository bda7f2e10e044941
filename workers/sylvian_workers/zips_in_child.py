"""Unpacking uploaded zips in a child process, where a bad one can harm nothing. No Django here."""

import shutil
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from sylvian.disk import room_in, sync
from sylvian.errors import InputError
from sylvian.io import archives
from sylvian.io.archive_members import Member, list_members
from sylvian.io.import_limits import folders_of

# After this much, the worker gets to save what is done and to free those zips.
_ENOUGH_BYTES = 10**9
_ENOUGH_FILES = 5000


def unpack(
    zips: list[dict[str, Any]], paths: list[str], unpacked: int, quota_left: int | None = None
) -> list[dict[str, Any]]:
    """The outcomes of the first zips. Members are stored under their numbers, not their names.

    `paths` are those of the batch so far, and `unpacked` the bytes that came out of its zips.
    """
    taken = set(paths) | folders_of(paths)
    n_files = size = 0
    outcomes: list[dict[str, Any]] = []
    for each in zips:
        folder, path = Path(each["folder"]), each["path"]
        try:
            if each["depth"] > archives.MAX_DEPTH:
                raise InputError(archives.TOO_DEEP)
            with archives.open_zip(Path(each["file"]), path) as archive:
                members = list_members(archive, path, taken)
                room = room_in(folder.parent)
                archives.check_limits(path, members, room, len(paths) + n_files, unpacked + size)
                if quota_left is not None:
                    _check_quota(members, Path(each["file"]), quota_left - size)
                members = [_extracted(archive, member, folder) for member in members]
        except InputError as error:
            shutil.rmtree(folder, ignore_errors=True)
            outcomes.append({"error": str(error)})
            continue
        outcomes.append({"members": [asdict(member) for member in members]})
        own = [member.path for member in members]
        taken |= {*own, *folders_of(own)}
        n_files, size = n_files + len(members), size + sum(member.size for member in members)
        if n_files >= _ENOUGH_FILES or size >= _ENOUGH_BYTES:
            break
    return outcomes


def _check_quota(members: list[Member], file: Path, left: int) -> None:
    needed = sum(member.size for member in members if not member.fault) - file.stat().st_size
    if needed > left:
        raise InputError(
            f"Unpacking it needs {needed / 10**6:,.1f} MB more, which is past the study's quota. "
            "Free some space on its Storage page, or ask an administrator to raise the quota. "
            "Then import it again."
        )


def _extracted(archive: ZipFile, member: Member, folder: Path) -> Member:
    try:
        if not member.fault:
            archives.extract(archive, member, folder / str(member.entry))
            sync(folder / str(member.entry))
    except archives.DamagedMemberError as error:
        return replace(member, fault=str(error))
    return member
