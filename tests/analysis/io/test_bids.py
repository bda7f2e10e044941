import json
import shutil
from datetime import UTC, datetime

import mne
import numpy as np
import pytest

from sylvian.errors import InputError
from sylvian.io.dataset import scan
from sylvian.io.recordings import read_recording
from tests.support.recordings import events_of, make_raw, save

EVENTS = "onset\tduration\ttrial_type\tvalue\n"


@pytest.fixture
def write(tmp_path):
    """Writes a sidecar beside a recording that has its own events and a late first sample."""
    raw = make_raw(first_samp=4321, triggers=[(150, 9, 5)])
    raw.set_annotations(mne.Annotations([0.5, 8], [0, 1], ["old", "BAD_move"]))
    path = save(raw, tmp_path / "sub-01" / "eeg" / "sub-01_task-a_eeg.fif")
    return lambda ending, text: path.with_name(f"sub-01_{ending}").write_text(text)


def test_round_trip_through_mne_bids_with_a_late_first_sample(tmp_path):
    import mne_bids

    raw = make_raw(first_samp=4321, triggers=[(69, 128, 5), (352, 128, 5)])
    raw.set_channel_types({"C3": "mag"}, on_unit_change="ignore")
    raw.set_meas_date(datetime(2020, 1, 1, tzinfo=UTC))
    raw = mne.io.read_raw(save(raw, tmp_path / "a_raw.fif"), verbose="error")
    root = tmp_path / "bids"
    place = mne_bids.BIDSPath("01", "x", "a", root=root, datatype="meg")
    events = mne.find_events(raw, verbose="error")
    mne_bids.write_raw_bids(raw, place, events, {"pa": 128}, verbose="error")
    expected = [(69, "pa"), (352, "pa")]
    assert events_of(root) == events_of(next(root.rglob("*_meg.fif"))) == expected


def test_the_events_table_replaces_the_files_own_events(tmp_path, write):
    rows = "1\tn/a\tpa\t1\n2\t0\tn/a\t7\nn/a\t0\tpa\t1\n3\t0\tn/a\tn/a\n99\t0\tpa\t1\n"
    write("task-a_events.tsv", EVENTS + rows + "4\t1\tBAD_talk\tn/a\n")
    assert events_of(tmp_path) == [(100, "pa"), (200, "7")]
    [source] = scan(tmp_path)
    assert {"BAD_move", "BAD_talk"} < set(read_recording(source).annotations.description)
    unnamed, outside = source.contents.warnings
    assert "2 rows" in unnamed and "row 4" in unnamed
    assert "outside" in outside and "row 6" in outside


def test_one_trial_type_with_several_values(tmp_path, write):
    write("task-a_events.tsv", EVENTS + "1\t0\tgo\t1\n2\t0\tgo\t2\n")
    assert events_of(tmp_path) == [(100, "go"), (200, "go")]
    assert events_of(tmp_path, event_column="trial_type/value") == [(100, "go/1"), (200, "go/2")]
    with pytest.raises(InputError, match="Did you mean 'value'"):
        events_of(tmp_path, event_column="values")


def test_an_events_table_with_no_rows_leaves_the_triggers(tmp_path, write):
    write("task-a_events.tsv", EVENTS)
    assert events_of(tmp_path) == [(150, "9")]


def test_a_bad_onset_is_located(tmp_path, write):
    write("task-a_events.tsv", EVENTS + "1\t0\tgo\t1\nsoon\t0\tgo\t2\n")
    with pytest.raises(InputError, match=r"events\.tsv, row 3, column onset: 'soon'"):
        scan(tmp_path)


def test_two_events_tables_of_equal_standing(tmp_path, write):
    write("events.tsv", EVENTS)
    (tmp_path / "sub-01" / "eeg" / "task-a_events.tsv").write_text(EVENTS)
    with pytest.raises(InputError, match="Several events tables"):
        scan(tmp_path)


def test_channel_types_and_status(tmp_path, write):
    write("task-a_channels.tsv", "name\ttype\tstatus\nc3\tEEG\tBad\nC4\tVEOG\tn/a\nX\tEEG\tgood\n")
    [source] = scan(tmp_path)
    assert read_recording(source).info["bads"] == ["C3"]
    assert source.contents.channels == {"C3": "eeg", "C4": "eog", "Cz": "eeg", "STI 014": "stim"}
    assert source.contents.warnings[0].endswith("does not have: X.")


def test_electrodes_are_turned_into_the_head_frame(tmp_path, write):
    write("electrodes.tsv", "name\tx\ty\tz\nC3\t10\t60\t70\nC4\tn/a\tn/a\tn/a\n")
    system = {"EEGCoordinateSystem": "EEGLAB", "EEGCoordinateUnits": "mm"}
    write("coordsystem.json", json.dumps(system))
    raw = read_recording(scan(tmp_path)[0])
    np.testing.assert_allclose(raw.info["chs"][0]["loc"][:3], [-0.06, 0.01, 0.07])


def test_real_sidecars(tmp_path, shared_data):
    shutil.copytree(shared_data / "bids-sidecars" / "ds000248", tmp_path, dirs_exist_ok=True)
    sample = shared_data / "megin-sample" / "sample_audvis_trunc_raw_sss.fif"
    info = mne.io.read_info(sample, verbose="error")
    raw = mne.io.RawArray(np.zeros((info["nchan"], 1600)), info, verbose="error")
    (tmp_path / "sub-01" / "meg").chmod(0o755)
    save(raw, tmp_path / "sub-01" / "meg" / "sub-01_task-audiovisual_run-01_meg.fif")
    [source] = scan(tmp_path)
    assert source.contents.events == {"Auditory/Left": 1, "Auditory/Right": 1, "Visual/Left": 1}
    assert {"MEG 2443", "EEG 053"} <= set(read_recording(source).info["bads"])


def test_a_sidecar_without_trial_type_keeps_the_name_that_recipes_know(tmp_path, write):
    write("task-a_events.tsv", "onset\tcondition\n1\tpa\n2\tta\n")
    [source] = scan(tmp_path)
    assert source.contents.events == {"event": 2}
    assert "event_column" in source.contents.warnings[0]
    assert scan(tmp_path, {"event_column": "condition"})[0].contents.events == {"pa": 1, "ta": 1}
