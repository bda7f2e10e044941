import numpy as np
import pybv
import pytest

from sylvian.errors import InputError
from sylvian.io.dataset import scan
from sylvian.io.recordings import read_recording
from tests.support.formats import bad_spans, cut, opened, replace, save_brainvision, warned
from tests.support.recordings import events_of

MARKER = ["Stimulus,S  1,401,1,0"]


@pytest.mark.parametrize(
    "names", ["b.vhdr a.eeg a.vmrk", "b.vhdr b.eeg b.vmrk", "b.VHDR c.EEG d.VMRK"]
)
def test_renamed_files(tmp_path, names):
    expected = save_brainvision(tmp_path / "a.vhdr", markers=MARKER)
    for old, new in zip(("a.vhdr", "a.eeg", "a.vmrk"), names.split(), strict=True):
        (tmp_path / old).rename(tmp_path / new)
    contents, raw = opened(tmp_path)
    np.testing.assert_allclose(raw.get_data(), expected)
    assert contents.events == {"Stimulus/S  1": 1}
    assert warned(contents, "only file that fits") == ("c.EEG" in names)


def test_renamed_headers_find_what_they_name(tmp_path):
    expected = []
    for seed, stem in enumerate("yx"):
        markers = [f"Comment,{stem},1,1,0"]
        expected.append(save_brainvision(tmp_path / f"{stem}.vhdr", markers=markers, seed=seed))
        (tmp_path / f"{stem}.vhdr").rename(tmp_path / f"sub-{seed}.vhdr")
    sources = scan(tmp_path)
    np.testing.assert_allclose([read_recording(each).get_data() for each in sources], expected)
    assert [list(each.contents.events) for each in sources] == [["Comment/y"], ["Comment/x"]]

    (tmp_path / "x.eeg").unlink()
    with pytest.raises(InputError, match=r"sub-1\.vhdr needs its samples, x\.eeg"):
        scan(tmp_path)


def test_missing_markers_are_named_and_anothers_are_not_borrowed(tmp_path):
    save_brainvision(tmp_path / "a.vhdr", markers=MARKER)
    replace(tmp_path / "a.vmrk", b"DataFile=a.eeg", b"DataFile=other.eeg")
    (tmp_path / "a.vmrk").rename(tmp_path / "other.vmrk")
    contents, _ = opened(tmp_path)
    assert (contents.events, warned(contents, "a.vmrk, is missing")) == ({}, True)


def test_samples_without_a_header_are_not_passed_over(tmp_path):
    for stem in ("sub-1", "sub-2"):
        save_brainvision(tmp_path / f"{stem}.vhdr")
    (tmp_path / "sub-2.vhdr").unlink()
    with pytest.raises(InputError, match=r"sub-2\.eeg: BrainVision samples without"):
        scan(tmp_path)


@pytest.mark.parametrize("absolute", [False, True])
def test_a_header_cannot_reach_outside_its_recording(tmp_path, absolute):
    save_brainvision(tmp_path / "other.vhdr", markers=MARKER, seed=1)
    header = tmp_path / "in" / "a.vhdr"
    expected = save_brainvision(header)
    replace(header, b"File=a.", f"File={tmp_path if absolute else '..'}/other.".encode())
    contents, raw = opened(header)
    np.testing.assert_allclose(raw.get_data(), expected)
    assert not contents.events
    header.with_suffix(".eeg").unlink()
    with pytest.raises(InputError, match="which is missing"):
        opened(header)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252"])
def test_code_pages(tmp_path, encoding):
    markers = [r"Comment,Tür\1 zu,11,1,0"]
    path = tmp_path / "a.vhdr"
    expected = save_brainvision(path, markers=markers, channels=["Öhr"], encoding=encoding)
    contents, raw = opened(path)
    assert (contents.channels, contents.events) == ({"Öhr": "eeg"}, {"Comment/Tür, zu": 1})
    np.testing.assert_allclose(raw.get_data(), expected)


def test_segments_are_breaks_and_bad_intervals_are_bad(tmp_path):
    markers = ["New Segment,,1,1,0", "Bad Interval,Userdefined,51,20,0", "New Segment,,201,1,0"]
    save_brainvision(tmp_path / "a.vhdr", markers=markers + MARKER)
    assert bad_spans(opened(tmp_path)[1]) == [(50, 20), (200, 0)]
    assert events_of(tmp_path) == [(400, "Stimulus/S  1")]


@pytest.mark.parametrize(
    ("kept", "counted", "evidence"),
    [(1999, False, "middle of a sample"), (1200, False, "marker at 401"), (1800, True, "450 of")],
)
def test_samples_cut_short(tmp_path, kept, counted, evidence):
    save_brainvision(tmp_path / "a.vhdr", markers=MARKER)
    if counted:
        replace(tmp_path / "a.vhdr", b"DataFormat", b"DataPoints=500\r\nDataFormat")
    cut(tmp_path / "a.eeg", kept)
    with pytest.raises(InputError, match=f"a.eeg is cut short: .*{evidence}"):
        opened(tmp_path)
    contents, _ = opened(tmp_path, allow_truncated=True)
    assert (contents.n_samples, warned(contents, evidence)) == (kept // 4, True)


def test_samples_stored_by_channel_are_never_read_short(tmp_path):
    save_brainvision(tmp_path / "a.vhdr")
    replace(tmp_path / "a.vhdr", b"MULTIPLEXED", b"VECTORIZED\r\nDataPoints=500")
    cut(tmp_path / "a.eeg", 1600)
    with pytest.raises(InputError, match="cut short"):
        opened(tmp_path, allow_truncated=True)


@pytest.mark.parametrize("name", ["a.vhdr", "a.vmrk"])
def test_a_text_file_cut_short(tmp_path, name):
    save_brainvision(tmp_path / "a.vhdr", markers=MARKER)
    cut(tmp_path / name, -9)
    with pytest.raises(InputError, match=f"{name} is .*cut short"):
        opened(tmp_path)


def test_markers_that_end_within_a_line_are_doubted(tmp_path):
    save_brainvision(tmp_path / "a.vhdr", markers=MARKER)
    cut(tmp_path / "a.vmrk", -4)
    assert warned(opened(tmp_path)[0], "a.vmrk ends within a line")


def test_a_byte_order_that_mne_would_ignore_is_refused(tmp_path):
    save_brainvision(tmp_path / "a.vhdr")
    replace(tmp_path / "a.vhdr", b"INT_16", b"INT_16\r\nUseBigEndianOrder=YES")
    with pytest.raises(InputError, match="UseBigEndianOrder=YES"):
        opened(tmp_path)


def test_a_header_edited_by_hand(shared_data, tmp_path):
    for suffix in (".vhdr", ".vmrk", ".eeg"):
        source = shared_data / "eeg-formats" / f"test{suffix}"
        (tmp_path / source.name).write_bytes(source.read_bytes())
    replace(tmp_path / "test.vhdr", b"Ch1=FP1", b"Ch1=Left")
    assert opened(tmp_path)[0].channels["Left"] == "eeg"


def test_unknown_positions_leave_electrodes_eeg(tmp_path):
    path = tmp_path / "a.vhdr"
    save_brainvision(path)
    path.write_bytes(path.read_bytes() + b"[Coordinates]\r\nCh1=0,0,0\r\nCh2=0,0,0\r\n")
    contents, _ = opened(path)
    assert (contents.channels, contents.n_placed) == ({"C3": "eeg", "C4": "eeg"}, 0)


@pytest.mark.parametrize("volts_per_code", [1e-6, 1])
def test_a_trigger_channel_written_by_pybv(tmp_path, volts_per_code):
    data = np.zeros((2, 100))
    data[1, 40:45] = 12 * volts_per_code
    names = ["Cz", "TRIGGER"]
    pybv.write_brainvision(
        data=data, sfreq=100, ch_names=names, fname_base="a", folder_out=tmp_path
    )
    assert events_of(tmp_path) == [(40, "12")]


def test_a_bad_span_that_mne_exported_is_no_event(tmp_path):
    markers = ["Comment,BAD_muscle,101,50,0", "Comment,bada,301,1,0"]
    save_brainvision(tmp_path / "a.vhdr", markers=markers)
    contents, raw = opened(tmp_path / "a.vhdr")
    assert (contents.events, bad_spans(raw)) == ({"Comment/bada": 1}, [(100, 50)])


def test_samples_of_another_kind_than_the_header_names_are_doubted(tmp_path):
    save_brainvision(path := tmp_path / "a.vhdr")
    replace(path, b"DataFile=a.eeg", b"DataFile=a.dat")
    assert warned(opened(path)[0], "names a.dat, but its samples were read from a.eeg")
