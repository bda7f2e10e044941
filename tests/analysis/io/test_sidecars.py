import json
import shutil
import warnings

import edfio
import mne
import numpy as np
import pytest
from mne.io.constants import FIFF

from sylvian.errors import InputError
from sylvian.io.dataset import open_group, scan
from sylvian.io.events import read_events
from sylvian.io.grouping import FileGroup
from sylvian.io.recordings import read_recording
from tests.support.recordings import make_raw, save

STUDY = "subject,run,onset,condition\n1,1,1,a\n1,1,4,b\n1,2,2,c\n1,2,3,c\n2,1,5,d\n"
HEAD = np.array([[-0.06, 0.01, 0.07], [0.06, 0.01, 0.07], [0, 0.01, 0.09]])


@pytest.fixture
def applied(tmp_path):
    """Reads a recording with a file that has a role, and a name and place that tell nothing."""

    def apply(role, text, *, main="a_raw.fif", raw=None, name="x.csv", options=None):
        save(raw or make_raw(first_samp=77, triggers=[(150, 9, 5)]), tmp_path / main)
        (tmp_path / "added").mkdir()
        (tmp_path / "added" / name).write_text(text)
        group = FileGroup(format="fif", files={main: "main", f"added/{name}": role})
        source = open_group(tmp_path, group, options)
        return source, read_recording(source)

    return apply


def events(source, raw):
    found = read_events(raw, source)
    return list(zip(found.samples.tolist(), found.names, strict=True))


def places(raw):
    picks = mne.pick_types(raw.info, eeg=True, ecog=True, seeg=True, exclude=())
    return np.array([raw.info["chs"][pick]["loc"][:3] for pick in picks])


def table(points, header="name,x,y,z", names=("C3", "C4", "Cz")):
    rows = (",".join([name, *map(str, at)]) for name, at in zip(names, points, strict=False))
    return "\n".join([header, *rows])


def with_mne_bids(path):
    import mne_bids

    with warnings.catch_warnings(action="ignore"):
        return mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(path), verbose="error")


def save_edf(path, names, seconds=2, unit="uV"):
    samples = 50 * np.sin(np.arange(10 * seconds))
    signals = [edfio.EdfSignal(samples, 10, label=name, physical_dimension=unit) for name in names]
    edfio.Edf(signals).write(path)
    return samples * 1e-6


@pytest.mark.parametrize(
    "text",
    [
        "Log\nEvent;Onset (ms);Duration (ms)\npa;1500;500",
        "start,end,label\n1.5,2,pa",
        "time,onset (samples),duration (samples),type\n1700000000,150,50,pa",
    ],
)
def test_events_under_other_column_names(applied, text):
    source, raw = applied("events", text)
    assert (events(source, raw), list(raw.annotations.duration)) == ([(150, "pa")], [0.5])


@pytest.mark.parametrize(
    ("main", "expected"),
    [
        ("sub-01_run-1_raw.fif", [(100, "a"), (400, "b")]),
        ("sub-01_run-02_raw.fif", [(200, "c"), (300, "c")]),
        ("study_S02_raw.fif", [(500, "d")]),
    ],
)
def test_a_table_of_the_whole_study_gives_each_recording_its_own_rows(applied, main, expected):
    assert events(*applied("events", STUDY, main=main)) == expected


@pytest.mark.parametrize(
    ("main", "text", "message"),
    [
        ("sub-03_raw.fif", STUDY, "column subject: it has rows for 1, 2"),
        ("anna_run_2_raw.fif", STUDY, "column subject: it has rows for 1, 2"),
        ("sub-01_raw.fif", STUDY, "column run: it has onsets for 1, 2"),
        ("sub-02_run-2_raw.fif", STUDY, "column run: it has onsets for 1,"),
        ("P01_raw.fif", "subject,onset\nS01,1", "it has rows for S01"),
        ("sub-01_raw.fif", "subject,onset\n1,1\n,2\n2,3", "row 3, column subject"),
        ("a_raw.fif", "onset\n0\n1500\n3000", "row 3, column onset: .* fit as ms\\."),
        ("a_raw.fif", "onset\n5\n150\n300", "fit as ms or samples"),
        ("a_raw.fif", "onset\n1500.5\n3000.25", "fit as ms"),
    ],
)
def test_events_that_may_be_wrong_are_refused(applied, main, text, message):
    with pytest.raises(InputError, match=message):
        applied("events", text, main=main)


def test_blocks_of_one_recording_all_count(applied):
    text = "block,task,onset\n1,a,1\n1,b,2\n2,a,3\n2,b,4"
    assert len(events(*applied("events", text, main="sub-01_task-a_run-1_raw.fif"))) == 4


def test_milliseconds_that_would_fit_as_seconds_leave_a_warning(applied):
    source, _ = applied("events", "onset\n200\n400", raw=make_raw(50_000))
    assert "200 s apart" in source.contents.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        table(HEAD),
        table(HEAD * 100, names=("c3.", "EEG C4-REF", "CZ")),
        table(HEAD[:, [1, 0, 2]] * [1000, -1000, 1000], "Label,X (mm),Y (mm),Z (mm)"),
        table(
            np.vstack([HEAD, [[0, 0.1, 0], [-0.07, 0, 0], [0.08, 0, 0]]])[:, [2, 0, 1]] + 0.2,
            names=("C3", "C4", "Cz", "Nasion", "LPA", "RPA"),
        ),
    ],
    ids=["clean", "loose names in cm", "nose along x", "landmarks"],
)
def test_scalp_electrodes_reach_the_head_frame(applied, text):
    source, raw = applied("electrodes", text)
    np.testing.assert_allclose(places(raw), HEAD, atol=1e-7)
    assert raw.get_montage().get_positions()["coord_frame"] == "head"
    assert (source.contents.n_placed, source.contents.warnings) == (3, [])


def test_channels_that_a_montage_leaves_out_are_named(applied):
    source, raw = applied("montage", "1 -90 .25 C3.\n2 90 .25 C4.", name="cap.locs")
    assert source.contents.warnings == ["cap.locs gives no position for 1 of 3 electrodes: Cz."]
    assert places(raw)[0, 0] < 0 < places(raw)[1, 0]


def test_positions_that_fit_no_channel(applied):
    with pytest.raises(InputError, match=r"x\.csv \(A1, A2\) names none .* \(C3, C4, Cz\)"):
        applied("electrodes", table(HEAD, names=("A1", "A2")))


@pytest.mark.parametrize(
    ("text", "options", "kind", "frame"),
    [
        (table(HEAD * 1000, "name,mni_x,mni_y,mni_z"), {"eeg_as": "seeg"}, "seeg", "mni_tal"),
        (table([[*at, "grid"] for at in HEAD], "name,x,y,z,type"), {}, "ecog", "unknown"),
        (table(HEAD[:2]), {}, "eeg", "unknown"),
    ],
)
def test_other_positions_never_pass_for_head_coordinates(applied, text, options, kind, frame):
    source, raw = applied("electrodes", text, options=options)
    assert source.contents.channels["C3"] == kind
    assert raw.get_montage().get_positions()["coord_frame"] == frame
    assert raw.info["chs"][0]["coord_frame"] != FIFF.FIFFV_COORD_HEAD
    np.testing.assert_allclose(places(raw)[:2], HEAD[:2])


def test_meg_keeps_its_digitization(applied, shared_data):
    path = shared_data / "megin-sample" / "sample_audvis_trunc_raw_sss.fif"
    info = mne.io.read_info(path, verbose="error")
    raw = mne.io.RawArray(np.zeros((info["nchan"], 10)), info, verbose="error")
    with pytest.raises(InputError, match="keeps the positions that were digitized"):
        applied("electrodes", table(HEAD, names=("EEG 001", "EEG 002")), raw=raw)


def test_real_ieeg_sidecars_against_mne_bids(tmp_path, shared_data):
    folder = tmp_path / "sub-bp" / "ses-01" / "ieeg"
    folder.mkdir(parents=True)
    real = shared_data / "bids-sidecars" / "ieeg_motorMiller2007" / folder.relative_to(tmp_path)
    for sidecar in real.iterdir():
        shutil.copyfile(sidecar, folder / sidecar.name)
    path = folder / "sub-bp_ses-01_task-motor_run-01_ieeg.edf"
    save_edf(path, [str(number) for number in range(1, 48)], seconds=380)
    [source] = scan(tmp_path)
    raw = read_recording(source)
    assert raw.get_montage().get_positions()["coord_frame"] == "ras"
    for second_space in folder.glob("*Talairach*"):  # which mne-bids cannot choose between
        second_space.unlink()
    expected = with_mne_bids(path)
    assert raw.get_channel_types() == expected.get_channel_types() == ["ecog"] * 47
    assert raw.info["line_freq"] == expected.info["line_freq"]
    np.testing.assert_allclose(places(raw), places(expected))
    np.testing.assert_allclose(raw.annotations.onset, expected.annotations.onset)
    assert list(raw.annotations.description) == list(expected.annotations.description)


@pytest.mark.parametrize("system", ["CapTrak", "CTF"])
def test_eeg_sidecars_against_mne_bids(tmp_path, system):
    path = tmp_path / "sub-01" / "eeg" / "sub-01_task-a_eeg.edf"
    path.parent.mkdir(parents=True)
    save_edf(path, ["C3", "C4", "Cz", "X1"])
    landmarks = {"NAS": [10, 0, 0], "LPA": [0, 7, 0], "RPA": [0, -7, 0]}
    frame = {"EEGCoordinateSystem": system, "EEGCoordinateUnits": "cm"}
    if system == "CTF":
        frame |= {"AnatomicalLandmarkCoordinates": landmarks}
        frame |= {key.replace("EEG", "AnatomicalLandmark"): frame[key] for key in list(frame)[:2]}
    sidecars = {
        "electrodes.tsv": table(HEAD * 100),
        "channels.tsv": "name,type,units,status\nC3,EEG,uV,good\nC4,EEG,uV,bad\nCz,EEG,uV,n/a\n"
        "X1,EMG,uV,good",
        "task-a_events.tsv": "onset,duration,trial_type\n0.5,0,pa\n1,0.5,BAD_talk",
    }
    for ending, text in sidecars.items():
        path.with_name(f"sub-01_{ending}").write_text(text.replace(",", "\t"))
    path.with_name("sub-01_coordsystem.json").write_text(json.dumps(frame))
    raw, expected = read_recording(scan(tmp_path)[0]), with_mne_bids(path)
    assert raw.get_channel_types() == expected.get_channel_types()
    assert raw.info["bads"] == expected.info["bads"] == ["C4"]
    assert list(raw.annotations.description) == list(expected.annotations.description)
    np.testing.assert_allclose(places(raw), places(expected), atol=1e-7)


def test_an_ieeg_recording_is_not_scalp_eeg_and_a_table_gives_the_unit_that_it_lacks(tmp_path):
    volts = save_edf(tmp_path / "sub-01_ieeg.edf", ["G1", "G2", "Cz"], unit="")
    rows = "name\ttype\tunits\nG1\tn/a\tµV\nG2\tn/a\tmV\nCz\tEEG\tuV\n"
    (tmp_path / "sub-01_channels.tsv").write_text(rows, "utf-8")
    (tmp_path / "sub-01_ieeg.json").write_text('{"SEEGChannelCount": 2}')
    [source] = scan(tmp_path)
    assert source.contents.channels == {"G1": "seeg", "G2": "seeg", "Cz": "eeg"}
    assert "leaves the unit blank" in source.contents.warnings[0]
    found = read_recording(source).get_data() / [[1], [1000], [1]]
    np.testing.assert_allclose(found, [volts] * 3, atol=1e-8)


def test_a_bids_table_that_places_nothing_leaves_a_warning(tmp_path):
    save(make_raw(), tmp_path / "sub-01_eeg.fif")
    (tmp_path / "sub-01_electrodes.tsv").write_text("name\tx\ty\tz\nC3\t421\t85\tn/a\n")
    contents = scan(tmp_path)[0].contents
    assert (contents.n_placed, "gives no positions" in contents.warnings[0]) == (0, True)


@pytest.mark.parametrize(
    ("table", "warned"),
    [
        ("name\tregion\nC3\tmotor\n", False),
        ("name\tx\ty\tz\tregion\nC3\tn/a\tn/a\tn/a\tmotor\n", False),
        ("name\tx\ty\tz\tregion\nC3\t421\t85\tn/a\tmotor\n", True),
    ],
)
def test_a_table_of_regions_alone_is_not_expected_to_place_anything(tmp_path, table, warned):
    save(make_raw(), tmp_path / "sub-01_eeg.fif")
    (tmp_path / "sub-01_electrodes.tsv").write_text(table)
    contents = scan(tmp_path)[0].contents
    assert contents.contacts.regions == ["motor"]
    assert any("No electrode positions" in each for each in contents.warnings) == warned


@pytest.mark.parametrize("main", ["P04_S1_raw.fif", "1_S02_raw.fif"])
def test_a_session_number_does_not_pick_another_subjects_rows(applied, main):
    with pytest.raises(InputError, match="does not pick one"):
        applied("events", "subject,onset\n1,1\n2,3", main=main)


def test_rows_that_a_guess_picked_are_pointed_out(applied):
    source, _ = applied("events", "subject,onset\n1,1\n2,3", main="r1_raw.fif")
    assert "Those of 1 are used" in source.contents.warnings[0]


@pytest.mark.parametrize("name", ["sub-01_task-a_events.tsv", "sub-01_events.tsv"])
def test_a_subjects_sidecar_keeps_the_turns_of_both_speakers(applied, name):
    text = "onset\tparticipant\n1\t01\n2\t02"
    assert len(events(*applied("events", text, main="sub-01_task-a_eeg.fif", name=name))) == 2


def test_whole_seconds_past_the_end_of_a_cropped_recording_are_still_seconds(applied):
    text = "\n".join(["onset", *map(str, range(2, 40, 3))])
    assert events(*applied("events", text)) == [(200, "event"), (500, "event"), (800, "event")]


@pytest.mark.parametrize(("onset", "warned"), [(1.5, False), (4, True)])
def test_a_log_on_another_clock_is_doubted(applied, onset, warned):
    warnings = applied("events", f"onset\n{onset}")[0].contents.warnings
    assert ["0 lie on one of those" in text for text in warnings] == [True] * warned


def test_samples_that_include_first_samp_are_refused(applied):
    with pytest.raises(InputError, match="77 samples after"):
        applied("events", "sample,event_id\n227,9")


@pytest.mark.parametrize("text", ["", "onset\n1500\n3000", "latency\n1", "onset\nsoon"])
@pytest.mark.parametrize("triggers", [[(150, 9, 5)], []])
def test_a_faulty_log_costs_only_a_recording_that_needs_it(tmp_path, text, triggers):
    save(make_raw(triggers=triggers), tmp_path / "sub-01_raw.fif")
    (tmp_path / "sub-01_events.csv").write_text(text)
    if triggers:
        contents = scan(tmp_path)[0].contents
        assert contents.events == {"9": 1} and "csv is not used" in contents.warnings[0]
    else:
        with pytest.raises(InputError, match=r"sub-01_events\.csv"):
            scan(tmp_path)


def test_channel_names_with_and_without_their_space(applied):
    raw = make_raw().rename_channels({"C3": "EEG 001"})
    _, raw = applied("channels", "name,status\nEEG001,bad\nC4,good", raw=raw)
    assert raw.info["bads"] == ["EEG 001"]


def test_a_channel_that_is_no_electrode_needs_no_unit(tmp_path):
    save_edf(tmp_path / "sub-01_eeg.edf", ["Cz", "X1", "X2"], unit="")
    (tmp_path / "sub-01_channels.tsv").write_text("name,type,units\nCz,EEG,uV\nX1,MISC,n/a")
    assert scan(tmp_path)[0].contents.warnings[1].endswith("may be wrong: X2.")


def test_an_empty_room_takes_its_own_bad_spans_and_nobodys_trials(tmp_path):
    for day in "12":
        save(make_raw(), tmp_path / f"sub-emptyroom/meg/sub-emptyroom_task-noise_run-{day}_meg.fif")
    (tmp_path / "task-noise_events.tsv").write_text("onset\ttrial_type\n1\tpa")
    own = tmp_path / "sub-emptyroom/meg/sub-emptyroom_task-noise_run-1_events.tsv"
    own.write_text("onset\tduration\ttrial_type\n2\t1\tBAD_manual")
    rooms = [read_recording(each) for each in scan(tmp_path, everything=True) if each.empty_room]
    assert [list(room.annotations.description) for room in rooms] == [["BAD_manual"], []]
