import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sylvian.io.grouping import group_files


def companions(*paths):
    return {group.main: set(group.files) - {group.main} for group in group_files(paths).groups}


@pytest.mark.parametrize(
    ("path", "labels"),
    [
        ("sub-01_ses-a_task-covert_run-02_meg.fif", ("01", "a", "covert", "02")),
        ("sub-01-epo.fif", ("01", None, None, None)),
        ("sub-01_task-covert-epo.fif", ("01", None, "covert", None)),
        ("sub-01-covert_raw.fif", ("01", None, None, None)),
        ("sub-01-ses-2-task-a-raw.fif", ("01", "2", "a", None)),
        ("sub-P-01_raw.fif", ("P-01", None, None, None)),
        ("Sub-07_task-eve.FIF", ("07", None, "eve", None)),
        ("study/sub-03/ses-2/recording.set", ("03", "2", None, None)),
        ("nosub-1.set", (None, None, None, None)),
    ],
)
def test_labels_come_from_names_and_folders(path, labels):
    [group] = group_files([path]).groups
    assert (group.subject, group.session, group.task, group.run) == labels


def test_split_parts_are_one_recording_in_order():
    parts = ["a_raw.fif", *(f"a_raw-{number}.fif" for number in range(1, 12))]
    [group] = group_files(parts[::-1]).groups
    assert list(group.files) == parts


def test_numbered_runs_are_not_parts():
    assert len(companions("sub-01_run-1.fif", "sub-01_run-2.fif")) == 2


def test_a_missing_first_part_is_named():
    grouping = group_files(["sub-01_split-02_meg.fif"])
    assert grouping.refused == ["sub-01_split-02_meg.fif"]
    assert "sub-01_split-01_meg.fif" in grouping.unused["sub-01_split-02_meg.fif"]


@pytest.mark.parametrize(
    ("recordings", "shared"),
    [
        (["a.sqd"], ["a_mrk.sqd", "a_elp.txt", "a_hsp.txt"]),
        (["a.con"], ["a_pre.mrk", "a_post.mrk", "a.ELP", "a.HSP"]),
        (["R0001_2sec.con"], ["R0001.mrk", "R0001.elp", "R0001.hsp"]),
        (["R0001.con"], ["R0001_1.mrk", "R0001_2.mrk"]),
        (["R01_exp.sqd"], ["R01_Marker1.sqd", "R01_Marker2.sqd", "R01_points.txt", "R01_HS.txt"]),
        (["anna_run1.con", "anna_run2.con"], ["anna.elp", "anna.hsp"]),
        (["R0001_covert.con", "R0001_viewing.con"], ["R0001.hsp"]),
        (["sub-01_task-a_meg.con", "sub-01_task-b_meg.con"], ["sub-01.hsp", "sub-01-mrk.sqd"]),
        (["sub-01/x.con"], ["sub-01/markers.mrk", "sub-01/headshape.hsp"]),
        (["sub-01_meg.sqd"], ["scan_mrk.sqd", "scan.elp", "scan.hsp"]),
        (
            ["sub-01/meg/sub-01_task-a_meg.con"],
            [
                "sub-01/meg/sub-01_task-a_acq-pre_markers.mrk",
                "sub-01/meg/sub-01_task-a_acq-post_markers.mrk",
                "sub-01/meg/sub-01_acq-ELP_headshape.pos",
                "sub-01/meg/sub-01_acq-HSP_headshape.pos",
            ],
        ),
    ],
)
def test_kit_companions_as_labs_name_them(recordings, shared):
    assert companions(*recordings, *shared) == {main: set(shared) for main in recordings}


@pytest.mark.parametrize(
    ("recordings", "stranger"),
    [
        (["sub-01_meg.con"], "sub-02.hsp"),
        (["sub-10_meg.con"], "sub-1.hsp"),
        (["S10.con"], "S1.hsp"),
        (["S_2_1.con"], "S_1.hsp"),
        (["01_02.con"], "02.hsp"),
        (["anna.con"], "ben.hsp"),
        (["sub-01_meg.con"], "R0002.hsp"),
        (["sub-01_ses-2_meg.con"], "sub-01_ses-1.hsp"),
        (["sub-01_ses-1_meg.con", "sub-01_ses-2_meg.con"], "sub-01.elp"),
        (["R01_day1.con", "R01_day2.con"], "R01.hsp"),
        (["day2/R01.con"], "day1/R01.hsp"),
        (["study_anna.con", "study_ben.con"], "study.hsp"),
        (["sub-01_meg.con", "sub-02_meg.con"], "headshape.hsp"),
        (["sub-01_run-2_meg.con"], "sub-01_run-1_markers.mrk"),
    ],
)
def test_someone_elses_head_is_never_attached(recordings, stranger):
    grouping = group_files([*recordings, stranger])
    assert [list(group.files) for group in grouping.groups] == [[main] for main in recordings]
    assert stranger in grouping.unused


def test_each_subject_and_run_gets_its_own_files():
    found = companions(
        *("S1_run1.con", "S1_run2.con", "S1_run1.mrk", "S1_run2.mrk", "S1.hsp"),
        *("S11_run1.con", "S11.hsp"),
    )
    assert found == {
        "S1_run1.con": {"S1_run1.mrk", "S1.hsp"},
        "S1_run2.con": {"S1_run2.mrk", "S1.hsp"},
        "S11_run1.con": {"S11.hsp"},
    }


def test_two_head_shapes_are_reported_and_neither_is_used():
    grouping = group_files(["a.con", "a_hsp.txt", "a_headshape.txt"])
    [group] = grouping.groups
    assert list(group.files) == ["a.con"]
    assert "a_headshape.txt, a_hsp.txt" in group.warnings[0]


def test_the_nearest_sidecar_wins_and_metadata_is_inherited():
    first, second = (f"sub-{n}/eeg/sub-{n}_task-a_run-01_eeg.set" for n in (1, 2))
    own = "sub-1/eeg/sub-1_task-a_run-1_events.tsv"
    found = companions(
        first, second, own, "task-a_events.tsv", "task-b_events.tsv", "task-a_eeg.json"
    )
    assert found == {
        first: {own, "task-a_eeg.json"},
        second: {"task-a_events.tsv", "task-a_eeg.json"},
        "task-b_events.tsv": set(),
    }


def test_a_bare_events_table_is_not_given_to_loose_subjects():
    assert not any(companions("sub-1_raw.fif", "sub-2_raw.fif", "events.tsv").values())


@pytest.mark.parametrize(
    ("path", "reason"),
    [
        ("derivatives/sub-01_meg.fif", "derivatives/"),
        ("sourcedata/a.edf", "sourcedata/"),
        ("._sub-01_meg.fif", "hidden"),
        ("stimuli/pa.wav", "stimuli/"),
        ("sub-01/sub-01_scans.tsv", "describes"),
        ("sub-02_channels.tsv", "none of these recordings"),
        ("more.tar.gz", "Unpack it"),
        ("sub-01-cov.fif", "covariance"),
        ("recipe.yaml", "recipe"),
        ("README.txt", "describes"),
        ("notes.txt", "on its own"),
        ("pa.mp3", "WAV or FLAC"),
    ],
)
def test_other_files_are_unused_with_a_reason(path, reason):
    grouping = group_files(["sub-01/meg/sub-01_task-a_meg.fif", path])
    assert (len(grouping.groups), grouping.refused) == (1, [])
    assert reason in grouping.unused[path]


@pytest.mark.parametrize(
    "room",
    [
        ["sub-emptyroom/ses-1/meg/sub-emptyroom_ses-1_task-noise_meg.fif"],
        ["sub-01/meg/sub-01_task-noise_meg.fif", "sub-01/meg/sub-01_task-noise_channels.tsv"],
        ["erm_raw.fif", "erm_raw-1.fif"],
        ["Empty Room.con"],
        ["emptyroom.ds/a.meg4", "emptyroom.ds/a.res4"],
        ["emptyroom.vhdr", "emptyroom.eeg", "emptyroom.vmrk"],
    ],
)
def test_an_empty_room_takes_nothing_from_a_person(room):
    own = ["sub-01_meg.con", "headshape.hsp", "events.csv"]
    grouping = group_files([*own, *room])
    found = {group.empty_room: set(group.files) for group in grouping.groups}
    assert (found, len(grouping.groups)) == ({False: set(own), True: set(room)}, 2)


def test_an_empty_room_that_cannot_be_read_is_not_missed():
    grouping = group_files(["sub-01_raw.fif", "emptyroom.gdf", "sub-02.gdf"])
    assert (grouping.refused, len(grouping.unused)) == (["sub-02.gdf"], 2)


@pytest.mark.parametrize(
    ("path", "format"),
    [
        ("sub-01_task-a.WAV", "audio"),
        ("a.flac", "audio"),
        ("a.TextGrid", "textgrid"),
        ("elsewhere/cap.bvef", "montage"),
        ("Participants (final).xlsx", "participants"),
        ("sub-02 Events.csv", "events"),
        ("participants_speechonsets.txt", "onsets"),
        ("sub-02_task-events_electrodes.tsv", "electrodes"),
        ("subjects_wpli.xlsx", "connectivity-table"),
        ("behaviour.csv", "connectivity-table"),
    ],
)
def test_attachments_are_groups_of_their_own(path, format):
    groups = {group.main: group for group in group_files(["sub-01_task-a_raw.fif", path]).groups}
    assert (groups[path].format, len(groups)) == (format, 2)


@pytest.mark.parametrize(
    ("recordings", "path", "owners"),
    [
        (["S1.edf", "S11.edf"], "s1 Events.XLSX", ["S1.edf"]),
        (["a_raw.fif", "a_b_raw.fif"], "a-events.csv", ["a_raw.fif"]),
        (["sub-1_task-a.edf", "sub-1_task-b.edf"], "sub-1_task-a-events.csv", ["sub-1_task-a.edf"]),
        (["S1_rest.edf", "S2_rest.edf"], "events/S2_events.csv", ["S2_rest.edf"]),
        (["x/a.edf", "y/a.edf"], "x/events.csv", ["x/a.edf"]),
        (["x/a.edf", "y/a.edf"], "a_events.csv", []),
        (["S1_run1.edf", "S1_run2.edf"], "S1_events.csv", []),
        (["a.edf"], "a_events_old.csv", []),
        (["S1_a.edf", "S1_b.edf", "S2_a.edf"], "S1_electrodes_MNI.csv", ["S1_a.edf", "S1_b.edf"]),
        (["anna.edf", "ben.edf"], "electrodes.csv", []),
        (["anna.edf", "ben.edf"], "ben.sfp", ["ben.edf"]),
        (["S1.edf", "S2.bdf", "S3.con", "x/S4.edf"], "cap64.locs", ["S1.edf", "S2.bdf"]),
        (["K01.edf", "K02.edf"], "K03.sfp", []),
        (["sub-01_eeg.edf"], "sub-02.elc", []),
        (["sub-01_ieeg.edf", "sub-01_meg.fif"], "cap.elc", []),
        (["a.edf"], "besa.elp", ["a.edf"]),
        (["a.edf", "b.con"], "a.elp", []),
    ],
)
def test_companions_under_other_names_than_bids(recordings, path, owners):
    found = companions(*recordings, path)
    assert [main for main in recordings if path in found[main]] == owners
    assert (path in found) == (not owners and not path.endswith(".elp"))


def test_a_subjects_own_positions_come_before_the_caps():
    found = companions("S1.edf", "S2.edf", "S3.edf", "cap.sfp", "S1.sfp", "S2_electrodes.csv")
    assert found == {"S1.edf": {"S1.sfp"}, "S2.edf": {"S2_electrodes.csv"}, "S3.edf": {"cap.sfp"}}


def test_of_two_events_tables_neither_is_used():
    recording, *tables = group_files(["a.edf", "a_events.csv", "a_events.xlsx"]).groups
    assert (list(recording.files), len(tables)) == (["a.edf"], 2)
    assert "a_events.csv, a_events.xlsx" in recording.warnings[0]


def test_speech_in_noise_is_not_an_empty_room():
    stem = "sub-01/meg/sub-01_task-noise"
    assert companions(f"{stem}_meg.fif", f"{stem}_events.tsv") == {
        f"{stem}_meg.fif": {f"{stem}_events.tsv"}
    }


def test_a_derivatives_folder_can_be_chosen_on_purpose():
    assert len(companions("derivatives/sub-1-epo.fif", "derivatives/sub-2-epo.fif")) == 2


PIECES = [
    "sub-1",
    "sub-2",
    "ses-1",
    "run-1",
    "split-02",
    "_",
    "-",
    "/",
    "mrk",
    "raw",
    "-1",
    "é",
    ".",
]
SUFFIXES = [
    ".fif",
    ".fif.gz",
    ".con",
    ".sqd",
    ".mrk",
    ".hsp",
    ".txt",
    ".set",
    ".fdt",
    "_events.tsv",
    "_events.csv",
    ".sfp",
    ".elp",
    ".wav",
    "_erm.con",
]
PATHS = st.builds(
    lambda pieces, suffix: "".join(pieces).replace("/", "a/") + suffix,
    st.lists(st.sampled_from(PIECES), min_size=1, max_size=4),
    st.sampled_from(SUFFIXES),
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(PATHS, max_size=8))
def test_every_path_gets_one_verdict_in_any_order(paths):
    grouping = group_files(paths)
    used = {path for group in grouping.groups for path in group.files}
    assert used | grouping.unused.keys() == set(paths)
    assert used.isdisjoint(grouping.unused)
    parts = {path for group in grouping.groups for path in list(group.files)[1:]}
    assert parts.isdisjoint(group.main for group in grouping.groups)
    assert group_files(paths[::-1]) == grouping


def test_grouping_loads_no_heavy_library():
    code = "import sys, sylvian.io.grouping, sylvian.io.attachments\n"
    code += "print({'mne', 'pandas'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
