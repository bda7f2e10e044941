"""What a zip's directory lists: where each member would go, or why it cannot be unpacked."""

import re
import stat
import zipfile
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace

from sylvian.io import names
from sylvian.io.import_limits import folders_of, path_fault, printable_path, size_fault

_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_DEFLATE64 = 9
_ENCRYPTED, _UTF8 = 0x1, 0x800  # flags of an entry


@dataclass(frozen=True)
class Member:
    entry: int  # its place in the directory
    path: str  # safe to join to a folder, unless there is a fault
    size: int
    fault: str = ""


def list_members(archive: zipfile.ZipFile, path: str, taken: Collection[str] = ()) -> list[Member]:
    """The files of the zip at `path`, in a folder beside it that is not among those `taken`."""
    entries = archive.infolist()
    members = [
        Member(number, name, entry.file_size, _fault(entry, name))
        for number, entry in enumerate(entries)
        if (name := _name(entry)) and not name.endswith("/") and not _is_resource_fork(name)
    ]
    folder = _own_folder(names.stem(path), [each.path for each in members if not each.fault])
    beside = "".join(f"{part}/" for part in names.folders(path))
    top = (folder or next(each.path for each in members if not each.fault)).split("/")[0]
    # No other file can lie under the zip's own path.
    prefix = (f"{path}/" if beside + top in taken else beside) + folder
    return [_placed(member, prefix) for member in _without_clashes(members, entries)]


def _name(entry: zipfile.ZipInfo) -> str:
    name = entry.orig_filename
    if not entry.flag_bits & _UTF8:  # macOS and Linux write UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return re.sub(r"(?:^|(?<=/))(?:\./+)+|(?<=/)/+", "", name.replace("\\", "/"))


def _is_resource_fork(name: str) -> bool:
    return "__MACOSX" in names.folders(name)


def _fault(entry: zipfile.ZipInfo, name: str) -> str:
    if re.match(r"/|[A-Za-z]:/", name) or ".." in name.split("/"):
        return "Its path leads out of the zip's folder. Zip it again from the folder that holds it."
    if stat.S_IFMT(entry.external_attr >> 16) == stat.S_IFLNK:
        return "It is a link, and links are not followed. Zip the file itself."
    if entry.flag_bits & _ENCRYPTED:
        return "It is encrypted. Unpack the zip with its password, and add the folder."
    if entry.compress_type not in _METHODS:
        method = "Deflate64" if entry.compress_type == _DEFLATE64 else "a method"
        return (
            f"It is compressed with {method}, which Sylvian cannot unpack. Unpack the zip, and "
            "add the folder."
        )
    return path_fault(name) or size_fault(name, entry.file_size)


def _own_folder(stem: str, paths: list[str]) -> str:
    """The zip's name is kept as a folder, since it may be all that names the subject."""
    if {path.split("/")[0] for path in paths} == {stem} and stem not in paths:
        return ""
    bare = re.sub(r"\.ds$", "", stem, flags=re.IGNORECASE)
    bare = bare if bare.strip(".") else "unzipped"
    datasets = [names.stem(p) for p in paths if "/" not in p and names.suffix(p) == ".res4"]
    if len(datasets) != 1:
        return f"{bare}/"
    # The inside of a CTF folder, zipped without the folder.
    return f"{bare}.ds/" if bare in (*datasets, stem[:-3]) else f"{bare}/{datasets[0]}.ds/"


def _without_clashes(members: list[Member], entries: list[zipfile.ZipInfo]) -> list[Member]:
    """A file that is listed twice counts once. Of two that differ, neither is chosen."""
    versions: dict[str, dict[tuple[int, int], Member]] = defaultdict(dict)
    for member in members:
        versions[member.path].setdefault((entries[member.entry].CRC, member.size), member)
    folders = folders_of([each.path for each in members if not each.fault])
    kept = []
    for path, alike in versions.items():
        member = next(iter(alike.values()))
        if len(alike) > 1:
            fault = f"The zip holds {len(alike)} different files of this name. Zip it afresh."
            member = replace(member, fault=fault)
        elif path in folders:
            member = replace(member, fault="The zip also has a folder of this name. Rename one.")
        kept.append(member)
    return kept


def _placed(member: Member, prefix: str) -> Member:
    path = prefix + member.path
    if fault := member.fault or path_fault(path):
        return Member(member.entry, printable_path(path), 0, fault)
    return replace(member, path=path)
