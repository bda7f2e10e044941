import shutil
import struct

import mne
import numpy as np
import pytest

from sylvian.errors import InputError
from sylvian.io.dataset import scan
from sylvian.io.readers import Files
from sylvian.io.readers.kit import marker_positions
from sylvian.io.recordings import read_recording
from tests.support.recordings import events_of


@pytest.fixture
def kit(shared_data):
    return shared_data / "kit-mne"


@pytest.fixture
def copied(kit, tmp_path):
    for name in ("test.sqd", "test_mrk.sqd", "test_elp.txt", "test_hsp.txt"):
        shutil.copy(kit / name, tmp_path)
    return tmp_path


def assert_same_head(source, *files):
    ours = read_recording(source).info
    theirs = mne.io.read_raw_kit(*files, verbose="error").info
    assert source.contents.digitized
    np.testing.assert_allclose(ours["dev_head_t"]["trans"], theirs["dev_head_t"]["trans"])
    np.testing.assert_allclose(*([point["r"] for point in info["dig"]] for info in (ours, theirs)))


def test_one_file_finds_its_companions(kit):
    [source] = scan(kit / "test.sqd")
    markers = [kit / "test_mrk_pre.sqd", kit / "test_mrk_post.sqd"]
    assert_same_head(source, kit / "test.sqd", markers, kit / "test.elp", kit / "test.hsp")


def test_another_recording_beside_them_does_not_take_them(kit):
    [source] = scan(kit / "test_umd-raw.sqd")
    assert (len(source.files), source.contents.digitized) == (1, False)
    assert "sensor space only" in source.contents.warnings[0]


def test_a_con_folder_is_one_subject(shared_data):
    folder = shared_data / "kit-con"
    [source] = scan(folder)
    assert source.subject == "01"
    files = [folder / f"MQKIT_125{end}" for end in ("_2sec.con", ".mrk", ".elp", ".hsp")]
    assert_same_head(source, *files)


@pytest.mark.parametrize(
    "head", [("test.elp", "test.hsp"), ("test_elp.txt", "test_hsp.txt")], ids=["isotrak", "text"]
)
def test_a_folder_written_by_mne_bids(kit, tmp_path, head):
    import mne_bids

    files = [kit / name for name in ("test.sqd", "test_mrk.sqd", *head)]
    raw = mne.io.read_raw_kit(*files, slope="+", verbose="error")
    raw.info["bads"] = ["MEG 007"]
    mne_bids.write_raw_bids(
        raw,
        mne_bids.BIDSPath("01", task="a", root=tmp_path, datatype="meg"),
        events=mne.find_events(raw, verbose="error"),
        event_id={"pa": 1},
        verbose="error",
    )
    [source] = scan(tmp_path)
    assert_same_head(source, *files)
    assert read_recording(source).info["bads"] == ["MEG 007"]
    assert events_of(tmp_path) == [(269, "pa"), (1552, "pa")]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, [(281, "255"), (1564, "255")]),
        ({"slope": "+"}, [(269, "1"), (1552, "1")]),
        ({"slope": "+", "stim": "<"}, [(269, "128"), (1552, "128")]),
        ({"slope": "+", "stim": "167-160"}, [(269, "128"), (1552, "128")]),
        ({"slope": "+", "stim_code": "channel"}, [(269, "160"), (1552, "160")]),
        ({"slope": "+", "stimthresh": "50"}, []),
    ],
)
def test_trigger_options(kit, options, expected):
    assert events_of(kit / "test.sqd", **options) == expected


@pytest.mark.parametrize(("slope", "doubted"), [("-", True), ("+", False)])
def test_a_slope_that_finds_the_ends_of_pulses_is_doubted(kit, slope, doubted):
    [source] = scan(kit / "test.sqd", {"slope": slope})
    assert any("ends of pulses" in text for text in source.contents.warnings) == doubted


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"slop": "+"}, "Did you mean 'slope'"),
        ({"slope": "up"}, "slope"),
        ({"stim": "900"}, "channels 0 to 191"),
        ({"stim": "first"}, "channel numbers"),
    ],
)
def test_bad_options(kit, options, message):
    with pytest.raises(InputError, match=message):
        scan(kit / "test.sqd", options)


@pytest.mark.parametrize("name", ["test.sqd", "test_mrk.sqd", "test_elp.txt", "test_hsp.txt"])
@pytest.mark.parametrize("content", [b"", b"not what it should be\n" * 50], ids=["empty", "text"])
def test_a_damaged_file_is_named(copied, name, content):
    (copied / name).write_bytes(content)
    with pytest.raises(InputError, match=name):
        scan(copied)


def test_a_recording_cut_short(copied):
    path = copied / "test.sqd"
    path.write_bytes(path.read_bytes()[:500_000])
    with pytest.raises(InputError, match="cut short"):
        scan(copied)


def test_a_marker_file_named_like_a_recording(kit, tmp_path):
    shutil.copy(kit / "test_mrk.sqd", tmp_path / "sub-01.sqd")
    with pytest.raises(InputError, match="marker measurement"):
        scan(tmp_path)


def test_head_points_in_the_wrong_unit(copied):
    path = copied / "test_elp.txt"
    np.savetxt(path, np.loadtxt(path, comments="%") / 10)
    with pytest.raises(InputError, match="millimetres"):
        scan(copied)


def test_points_and_shape_from_two_digitizers_are_doubted(kit, copied):
    shutil.copy(kit / "test.elp", copied)
    [source] = scan(copied)
    assert any("one digitization" in text for text in source.contents.warnings)


def test_marker_positions_are_in_the_device_frame_and_in_order(kit):
    paths = [kit / "test_mrk_post.sqd", kit / "test_mrk_pre.sqd"]
    positions = marker_positions(Files(dict.fromkeys(paths, "marker")))
    for found, path in zip(positions, reversed(paths), strict=True):
        head = (path, kit / "test.elp", kit / "test.hsp")
        info = mne.io.read_raw_kit(kit / "test.sqd", *head, verbose="error").info
        np.testing.assert_allclose(found, [p["r"] for p in info["hpi_results"][0]["dig_points"]])
    assert marker_positions(Files({kit / "test.sqd": "main"})) == []


def test_epochs_are_named_by_their_list(kit, tmp_path):
    path = tmp_path / "a-epoch.raw"
    shutil.copy(kit / "test-epoch.raw", path)
    assert scan(path)[0].contents.events == {"unknown": 2}
    (tmp_path / "a-eve.txt").write_text("0 0.0 0 0\n279 0.279 0 4\n1562 1.562 0 128\n")
    assert scan(tmp_path)[0].contents.events == {"4": 1, "128": 1}
    (tmp_path / "a-eve.txt").write_text("279 0 4\n")
    with pytest.raises(InputError, match="lists 1 events, but there are 2 epochs"):
        scan(path)


def test_epochs_start_before_their_trigger(kit, tmp_path):
    content = (kit / "test-epoch.raw").read_bytes()
    lengths = struct.pack("<dii", 1000, 100, 0)  # the rate, an epoch, and its part before zero
    assert content.count(lengths) == 1
    (tmp_path / "a.raw").write_bytes(content.replace(lengths, struct.pack("<dii", 1000, 100, 20)))
    assert scan(tmp_path)[0].contents.time_range == pytest.approx((-0.02, 0.079))


def test_an_empty_room_needs_no_head_and_no_events(shared_data, tmp_path):
    shutil.copy(shared_data / "kit-mne" / "test_umd-raw.sqd", tmp_path / "emptyroom.sqd")
    [room] = scan(tmp_path, everything=True)
    assert room.empty_room and room.contents.warnings == []
