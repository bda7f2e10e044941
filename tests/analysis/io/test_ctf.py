import shutil
import struct

import mne
import numpy as np
import pytest

from sylvian.errors import InputError
from sylvian.io.folders import find_groups
from sylvian.io.grouping import group_files
from tests.support.formats import bad_spans, cut, opened, warned
from tests.support.recordings import events_of

STEM = "somMDYO-18av"
TRIAL, BEFORE_ZERO, TRIAL_BYTES = 313, 62, 313 * 181 * 4  # the sample has two trials, at 1250 Hz
MARKERS = """PATH OF DATASET:
/data/a.ds


NUMBER OF MARKERS:
2


CLASSGROUPID:
3
NAME:
pa
NUMBER OF SAMPLES:
2
LIST OF SAMPLES:
TRIAL NUMBER\t\tTIME FROM SYNC POINT (in seconds)
                  +0\t\t\t\t     -0.016
                  +1\t\t\t\t       +0.08


CLASSGROUPID:
+3
NAME:
ta
NUMBER OF SAMPLES:
1
LIST OF SAMPLES:
TRIAL NUMBER\t\tTIME FROM SYNC POINT (in seconds)
                  +1\t\t\t\t     +0.1
"""


@pytest.fixture(scope="module")
def in_mne(shared_data):
    return mne.io.read_raw_ctf(shared_data / "ctf" / f"{STEM}.ds", preload=True, verbose="error")


@pytest.fixture
def dataset(shared_data, tmp_path):
    folder = tmp_path / f"{STEM}.ds"
    folder.mkdir()
    for path in (shared_data / "ctf" / folder.name).iterdir():
        shutil.copyfile(path, folder / path.name)
    return folder


def split_in_two(dataset):
    first = dataset / f"{STEM}.meg4"
    content = first.read_bytes()
    (dataset / f"{STEM}.1_meg4").write_bytes(content[:8] + content[8 + TRIAL_BYTES :])
    cut(first, 8 + TRIAL_BYTES)


def test_references_are_kept_so_the_compensation_can_change(dataset, in_mne):
    contents, raw = opened(dataset)
    assert list(contents.channels.values()).count("ref_meg") == 29
    assert (raw.compensation_grade, contents.digitized) == (3, True)
    assert warned(contents, "averages of 302 trials")
    ours, theirs = (
        each.apply_gradient_compensation(0, verbose="error").get_data("mag", 300, 330)
        for each in (raw, in_mne.copy())
    )
    np.testing.assert_allclose(ours, theirs, rtol=1e-9)


def test_a_renamed_folder_gives_the_labels_and_finds_the_sidecars(dataset, tmp_path):
    home = tmp_path / "sub-07" / "meg"
    home.mkdir(parents=True)
    dataset = dataset.rename(home / "sub-07_task-a_meg.ds")
    (dataset / f"{STEM}.res4").rename(dataset / "sub-99.res4")
    (home / "sub-07_task-a_events.tsv").write_text("onset\ttrial_type\n0.2\tpa\n")
    for path in (tmp_path, dataset, dataset / "BadChannels"):
        [group] = find_groups(path)[1].groups
        assert (group.subject, group.task, len(group.files)) == ("07", "a", 10)
    assert events_of(dataset) == [(250, "pa")]


def test_inner_files_without_their_folder(dataset, in_mne):
    contents, raw = opened(dataset.rename(dataset.with_name("loose")))
    assert contents.digitized
    assert contents.bad_channels == in_mne.info["bads"]
    np.testing.assert_array_equal(raw.get_data(), in_mne.get_data())


def test_loose_datasets_share_nothing():
    paths = [f"{stem}.{suffix}" for stem in "ab" for suffix in ("meg4", "res4", "eeg")]
    grouping = group_files([*paths, "MarkerFile.mrk"])
    assert [sorted(group.files) for group in grouping.groups] == [
        sorted(paths[:3]),
        sorted(paths[3:]),
    ]
    assert "MarkerFile.mrk could belong to any" in grouping.groups[0].warnings[0]
    assert not grouping.refused


@pytest.mark.parametrize("home", ["a.ds/", ""])
def test_a_head_position_measurement_is_no_recording(home):
    inner = ["a.meg4", "a.res4", "a.eeg", "MarkerFile.mrk", "hz.ds/hz.meg4", "hz.ds/hz.res4"]
    grouping = group_files([home + name for name in inner])
    [group] = grouping.groups
    assert (group.main, len(group.files), grouping.unused) == (f"{home}a.meg4", 6, {})


def test_the_notes_of_a_head_position_measurement_are_not_the_recordings(dataset):
    (dataset / "hz.ds").mkdir()
    (dataset / "BadChannels").rename(dataset / "hz.ds" / "BadChannels")
    (dataset / f"{STEM}.hc").rename(dataset / "hz.ds" / "hz.hc")
    contents, _ = opened(dataset)
    assert (contents.bad_channels, contents.digitized) == ([], False)
    assert warned(contents, "sensor space only")


@pytest.mark.parametrize("suffix", [".meg4", ".res4"])
def test_an_essential_file_is_missing(dataset, suffix):
    (dataset / f"{STEM}{suffix}").unlink()
    for path in (dataset, dataset.parent):
        with pytest.raises(InputError, match=f"has no {suffix} file"):
            opened(path)


@pytest.mark.parametrize(("suffix", "kept"), [(".res4", 0.05), (".res4", 0.9), (".hc", 0.5)])
def test_a_header_cut_short_is_named(dataset, suffix, kept):
    cut(dataset / f"{STEM}{suffix}", kept)
    with pytest.raises(InputError, match=f"{STEM}{suffix}.* cut short"):
        opened(dataset)


def test_parts_are_one_recording(dataset, in_mne):
    split_in_two(dataset)
    _, raw = opened(dataset)
    np.testing.assert_array_equal(raw.get_data(start=300), in_mne.get_data(start=300))


def test_a_missing_part_is_named(dataset):
    split_in_two(dataset)
    second = (dataset / f"{STEM}.1_meg4").rename(dataset / f"{STEM}.2_meg4")
    with pytest.raises(InputError, match=f"{STEM}.1_meg4, is missing"):
        opened(dataset)
    second.unlink()
    with pytest.raises(InputError, match=f"1 of 2 trials .* {STEM}.1_meg4, is missing"):
        opened(dataset)
    contents, _ = opened(dataset, allow_truncated=True)
    assert (contents.n_samples, warned(contents, "cut short")) == (TRIAL, True)


def test_markers_are_events_where_mne_puts_them(dataset):
    (dataset / "MarkerFile.mrk").write_text(MARKERS)
    marks = mne.io.read_raw_ctf(dataset, verbose="error").annotations
    expected = list(zip(np.round(marks.onset * 1250), marks.description, strict=True))
    assert events_of(dataset, events_from="annotations") == expected
    assert expected[0] == (BEFORE_ZERO - 20, "pa")


@pytest.mark.parametrize("end", ["CLASSGROUPID", "+0.08", "NAME:\nta"])
def test_a_marker_file_cut_short(dataset, end):
    (dataset / "MarkerFile.mrk").write_text(MARKERS[: MARKERS.index(end)])
    with pytest.raises(InputError, match=r"MarkerFile\.mrk is cut short"):
        opened(dataset)


def test_bad_channels_segments_and_trials(dataset):
    (dataset / "BadChannels").write_text("MLC11\r\n\r\nMRT11-606\r\nMXX99\r\n")
    (dataset / "bad.segments").write_text("2\t\t0.04\t\t0.08\t\t\n")
    (dataset / "ClassFile.cls").write_text("NAME:\nBAD\nLIST OF TRIALS:\nTRIAL NUMBER\n   +0\n")
    contents, raw = opened(dataset)
    assert contents.bad_channels == ["MLC11-606", "MRT11-606"]
    assert warned(contents, "MXX99")
    assert bad_spans(raw) == [(0, TRIAL), (TRIAL, 0), (TRIAL + BEFORE_ZERO + 50, 50)]


def test_a_continuous_run_has_no_breaks_and_its_notes_may_be_empty(dataset):
    header = bytearray((dataset / f"{STEM}.res4").read_bytes())
    struct.pack_into(">i", header, 1316, 0)  # no samples before a trigger
    header[1744:1750] = "Müller".encode("latin-1")  # the operator
    (dataset / f"{STEM}.res4").write_bytes(header)
    for name in ("BadChannels", "bad.segments", f"{STEM}.eeg"):
        (dataset / name).write_bytes(b"")
    contents, raw = opened(dataset)
    assert (contents.bad_channels, bad_spans(raw)) == ([], [])
