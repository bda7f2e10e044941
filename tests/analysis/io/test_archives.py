import shutil
import tempfile
import zipfile
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from sylvian import InputError
from sylvian.io import import_limits
from sylvian.io.archives import unpacked
from tests.support.zips import altered, link, zipped


@pytest.fixture
def unpack(tmp_path, monkeypatch):
    """Gives ({path: bytes}, {path: cause}), and checks that nothing was written elsewhere."""
    (temporary := tmp_path / "deep" / "down" / "temporary").mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))

    def files_and_faults(data, name="z.zip"):
        (tmp_path / name).write_bytes(data)
        faults = {}
        with unpacked(tmp_path / name, faults) as folder:
            found = [path for path in tmp_path.rglob("*") if not path.is_dir()]
            found.remove(tmp_path / name)
            assert not any(path.is_symlink() for path in found)
            files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}
        assert not any(temporary.iterdir())
        (tmp_path / name).unlink()
        return files, faults

    return files_and_faults


@pytest.mark.parametrize(
    ("name", "inside", "expected"),
    [
        ("sub-01.zip", ["raw.fif"], ["sub-01/raw.fif"]),
        ("sub-01.zip", ["data/raw.fif"], ["sub-01/data/raw.fif"]),
        ("s.zip", ["s/", "s/a", "__MACOSX/s/._a"], ["s/a"]),
        ("s.zip", ["meg\\a", "./b", "c//d"], ["s/meg/a", "s/b", "s/c/d"]),
        ("a.ds.zip", ["a.ds/a.res4"], ["a.ds/a.res4"]),
        ("a.ds.zip", ["b.ds/b.res4"], ["a/b.ds/b.res4"]),
        ("a.ds.zip", ["b.res4", "hz.ds/hz.res4"], ["a.ds/b.res4", "a.ds/hz.ds/hz.res4"]),
        ("S01.zip", ["b.res4"], ["S01/b.ds/b.res4"]),
        ("...zip", ["a"], ["unzipped/a"]),
    ],
)
def test_members_lie_under_the_zips_name(unpack, name, inside, expected):
    files, faults = unpack(zipped(dict.fromkeys(inside, b"x")), name)
    assert (set(files), faults) == (set(expected), {})


@pytest.mark.parametrize("encoding", ["cp437", "utf-8"])
def test_names_that_do_not_state_their_encoding(unpack, encoding):
    stand_in = "x" * len("Müller".encode(encoding))
    data = zipped({stand_in: b"1", "語.wav": b"2"})
    data = data.replace(stand_in.encode(), "Müller".encode(encoding))
    assert unpack(data) == ({"z/Müller": b"1", "z/語.wav": b"2"}, {})


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_zip64_and_other_methods(unpack, monkeypatch, method):
    with monkeypatch.context() as patch:
        patch.setattr(zipfile, "ZIP64_LIMIT", 100)
        data = zipped({"a": b"ab" * 100, "empty": b""}, method)
    assert b"PK\x06\x06" in data
    assert unpack(data) == ({"z/a": b"ab" * 100, "z/empty": b""}, {})


def with_bad(**fields):
    return altered(zipped({"bad": b"ab" * 5000, "good": b"1"}), "bad", **fields)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({"../../bad": b"x", "good": b"1"}), "leads out"),
        (zipped({"..\\bad": b"x", "good": b"1"}), "leads out"),
        (zipped({"/bad": b"x", "good": b"1"}), "leads out"),
        (zipped({"C:\\bad": b"x", "good": b"1"}), "leads out"),
        (zipped({link("bad"): b"..", "good": b"1"}), "is a link"),
        (zipped({"b" * 300: b"x", "good": b"1"}), "too long"),
        (zipped([("bad", b"x"), ("bad", b"y"), ("good", b"1"), ("good", b"1")]), "2 different"),
        (with_bad(flags=1), "encrypted"),
        (with_bad(method=9), "Deflate64"),
        (with_bad(crc=1), "checksum is wrong"),
        (with_bad(size=10), "more than the zip declares"),
        (with_bad(size=20_000), "less than the zip declares"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_member_fails_alone(unpack, data, cause):
    files, faults = unpack(data)
    [said] = faults.values()
    assert files == {"z/good": b"1"} and cause in said


def test_a_link_never_becomes_a_way_out(unpack):
    files, faults = unpack(zipped({link("up"): b"../..", "up/a": b"1", "b": b"2", "b/c": b"3"}))
    assert files == {"z/up/a": b"1", "z/b/c": b"3"} and set(faults) == {"z/up", "z/b"}


def test_zips_in_a_zip_are_unpacked_one_level_down(unpack):
    first, second = zipped({"a": b"1"}), zipped({"a": b"2", "deep.zip": zipped({"a": b"3"})})
    files, faults = unpack(zipped({"s1.zip": first, "s1/a": b"0", "s2.zip": second}))
    assert [files[f"z/{path}"] for path in ("s1/a", "s1.zip/s1/a", "s2/a")] == [b"0", b"1", b"2"]
    assert list(faults) == ["z/s2/deep.zip"]


def test_without_a_list_of_failures_any_fault_is_an_error(tmp_path):
    (tmp_path / "z.zip").write_bytes(with_bad(crc=1))
    with pytest.raises(InputError, match=r"z/bad in z\.zip"), unpacked(tmp_path / "z.zip"):
        pass


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (zipped({"a": b"1"})[:-30], "cut short"),
        (b"some text", "is not one"),
        (b"", "is not one"),
        (zipped({}), "holds no files"),
        (zipped(dict.fromkeys("abcd", b"")), "too many files"),
        (altered(zipped({"big": b""}), "big", size=3 * 10**9), "limit for one import is 2 GB"),
        (altered(zipped({"big": b""}), "big", size=10**9), "has room for 1 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_zip_is_refused_from_its_directory(unpack, monkeypatch, data, says):
    monkeypatch.setattr(import_limits, "MAX_FILES", 3)
    monkeypatch.setattr(import_limits, "MAX_UNPACKED_BYTES", 2 * 10**9)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**6))
    with pytest.raises(InputError, match=says):
        unpack(data)


def test_a_huge_directory_is_refused_unread(unpack, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP_FILECOUNT_LIMIT", 1)
    data = zipped(dict.fromkeys("abcde", b""))
    monkeypatch.setattr(import_limits, "MAX_FILES", 1)
    monkeypatch.setattr(zipfile, "ZipFile", None)
    with pytest.raises(InputError, match="too many files"):
        unpack(data)


PIECES = st.sampled_from(["..", ".", "/", "/", "\\", "a", "z", "C:", " ", "é", "\n", ".res4"])
NAMES = st.lists(PIECES, min_size=1, max_size=7).map("".join)
SEEDED = settings(
    derandomize=True, max_examples=80, deadline=None, suppress_health_check=list(HealthCheck)
)


@SEEDED
@given(st.lists(st.tuples(NAMES, st.booleans()), max_size=5))
def test_no_name_leaves_the_folder(unpack, entries):
    members = [(link(name) if is_link else name, b"..") for name, is_link in entries]
    files, _ = unpack(zipped([*members, ("kept", b"1")]))
    assert all(path.startswith(("z/", "z.ds/")) for path in files) and b"1" in files.values()


@SEEDED
@given(st.data())
def test_damage_anywhere_gives_the_right_bytes_or_a_refusal(unpack, tmp_path, data):
    contents = {"a": b"first" * 20, "b/c": bytes(range(60))}
    damaged = bytearray(zipped(contents))
    damaged[data.draw(st.integers(0, len(damaged) - 1))] ^= data.draw(st.integers(1, 255))
    try:
        files, _ = unpack(bytes(damaged))
    except InputError:
        return
    assert all(content == contents[path.removeprefix("z/")] for path, content in files.items())
