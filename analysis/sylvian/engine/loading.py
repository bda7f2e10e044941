"""Opening a result that someone was given: a folder, or a zip of one."""

import tempfile
from pathlib import Path

from sylvian.disk import room_in
from sylvian.engine import results
from sylvian.engine.results import Result
from sylvian.errors import InputError, list_names
from sylvian.io import archives
from sylvian.io.archive_members import Member, list_members

_MARK = "summary.json"
_MAX_FILES = 1000
# A result shrinks to about a third. A small one may do as it likes.
_MAX_SHRINKAGE, _SMALL_BYTES = 100, 50 * 10**6
# Kept until Python exits, since a caller may hold a path inside and not the `Result`.
_unpacked: dict[tuple[Path, int, int], tempfile.TemporaryDirectory[str]] = {}


def load_result(path: str | Path) -> Result:
    """Open a result: its folder or its zip. Raises `InputError` for anything else.

    A zip is unpacked into a temporary folder, which lasts as long as Python runs.
    """
    path = Path(path).expanduser()
    if not path.exists():
        raise InputError(f"{path} does not exist.")
    if path.is_dir():
        inner = [file.parent for file in path.glob(f"*/{_MARK}")]  # as unzipping leaves it
        is_wrapper = len(inner) == 1 and not (path / _MARK).exists()
        return results.load_result(inner[0] if is_wrapper else path)
    if not archives.is_zip(path) and not _starts_as_zip(path):
        raise InputError(f"{path} is not a result. Give the result's folder, or its zip.")
    key = (path.resolve(), path.stat().st_size, path.stat().st_mtime_ns)
    if key not in _unpacked:
        _unpacked[key] = _unpack(path)
    return results.load_result(Path(_unpacked[key].name), name=str(path))


def _starts_as_zip(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(4) == b"PK\x03\x04"


def _unpack(path: Path) -> tempfile.TemporaryDirectory[str]:
    with archives.open_zip(path, path.name) as archive:
        members = _of_the_result(list_members(archive, "result.zip"), path.name)
        _check_size(path, list(members.values()))
        scratch = tempfile.TemporaryDirectory(prefix="sylvian-result-")
        try:
            for name, member in members.items():
                try:
                    archives.extract(archive, member, Path(scratch.name, name))
                except archives.DamagedMemberError as error:
                    raise InputError(f"{name} in {path.name}: {error}") from None
        except BaseException:
            scratch.cleanup()
            raise
    return scratch


def _of_the_result(members: list[Member], zip_name: str) -> dict[str, Member]:
    """By their paths in the result, however deep that lies. macOS adds hidden files."""
    for member in (each for each in members if each.fault):
        raise InputError(f"{member.path.rpartition('/')[2]} in {zip_name}: {member.fault}")
    roots = [each.path.removesuffix(_MARK) for each in members if each.path.endswith(f"/{_MARK}")]
    if not roots:
        held = list_names((each.path.rpartition("/")[2] for each in members), 4)
        raise InputError(f"{zip_name} is not a result: it has no {_MARK}. It holds: {held}.")
    if len(roots) > 1:
        raise InputError(f"{zip_name} holds {len(roots)} results. Unpack it, and open one of them.")
    return {
        each.path.removeprefix(roots[0]): each
        for each in members
        if each.path.startswith(roots[0]) and "/." not in each.path[len(roots[0]) - 1 :]
    }


def _check_size(path: Path, members: list[Member]) -> None:
    size = sum(member.size for member in members)
    if len(members) > _MAX_FILES:
        raise InputError(f"{path.name} is not a result: it holds {len(members):,} files.")
    if size > max(_SMALL_BYTES, _MAX_SHRINKAGE * path.stat().st_size):
        raise InputError(
            f"{path.name} would unpack to {size // 10**6:,} MB, over {_MAX_SHRINKAGE} times its "
            "size, as no result does. If you trust it, unpack it yourself and open the folder."
        )
    if size > (room := room_in(Path(tempfile.gettempdir()))):
        raise InputError(
            f"{path.name} would unpack to {size // 10**6:,} MB, but the temporary folder has room "
            f"for {room // 10**6:,} MB. Unpack it elsewhere, and open the folder."
        )
