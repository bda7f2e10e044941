import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sylvian.io.grouping import group_files
from sylvian.io.proposals import propose_labels
from sylvian_platform.services.names import clean_label


def proposed(paths):
    """Path -> `subject session task run`, with - for none."""
    found = propose_labels(group_files(list(paths)).groups)
    return {
        path: " ".join(label or "-" for label in (p.subject, p.session, p.task, p.run))
        for path, p in found.items()
    }


STUDIES = {
    "KIT lab": {
        "R0123/R0123_Syllables_covert_3.14.22.con": "R0123 - covert -",
        "R0123/R0123_Syllables_viewing_3.14.22.con": "R0123 - viewing -",
        "R0456/R0456_Syllables_covert_4.1.22.con": "R0456 - covert -",
    },
    "keywords in folders": {
        "study/Subject 3/day2/naming_block1.set": "3 2 naming 1",
        "study/Subject 12b/day1/naming_block2.set": "12b 1 naming 2",
    },
    "glued run": {"S001/S001R04.set": "S001 - - 04", "S002/S002R10.set": "S002 - - 10"},
    "numbers": {"01_stroop_1.set": "01 - stroop 1", "02_stroop_2.set": "02 - stroop 2"},
    "numbered tasks": {"P03_read1.set": "P03 - read 1", "P03_read2.set": "P03 - read 2"},
    "conditions are no runs": {"S01/cond1.set": "S01 - cond1 -", "S01/cond2.set": "S01 - cond2 -"},
    "a code of the study": {"ZX9_AB12.set": "AB12 - ZX9 -", "ZX9_CD34.set": "CD34 - ZX9 -"},
    "a folder for each task": {
        "covert/anna.set": "anna - covert -",
        "covert/ben.set": "ben - covert -",
        "rest/anna.set": "anna - rest -",
        "rest/ben.set": "ben - rest -",
    },
    "a folder for each person": {
        "anna/stroop.set": "anna - stroop -",
        "anna/flanker.set": "anna - flanker -",
        "ben/stroop.set": "ben - stroop -",
        "ben/flanker.set": "ben - flanker -",
    },
    "people beside tasks, among other files": {
        "anna_covert_1.set": "anna - covert 1",
        "anna_covert_2.set": "anna - covert 2",
        "ben_viewing_1.edf": "ben - viewing 1",
        "pilot.edf": "- - - -",
    },
    "people or tasks": {f"{word}_{n}.set": "- - - -" for word in ("ab", "cd") for n in (1, 2)},
    "dates become numbers": {
        "S01_20240305_raw.fif": "S01 2 - -",
        "S01_2023-12-24_raw.fif": "S01 1 - -",
        "S02_20240306_raw.fif": "S02 1 - -",
    },
    "a person's name is no task": {"S01_anna.set": "S01 - - -", "S02_ben.set": "S02 - - -"},
    "half BIDS": {"sub-01_covert_run2_raw.fif": "01 - covert 2"},
    "a component is no subject": {"anna_P300.set": "- - - -", "ben_P300.set": "- - - -"},
    "nothing to go by": {"exp1_anna.set": "- - - -", "exp1_ben.set": "- - - -"},
    "unrelated folders": {"a/x.set": "- - - -", "a/y.set": "- - - -", "b/z.set": "- - - -"},
    "a lone file": {"MQKIT_125_2sec.con": "- - - -"},
    "a device's code": {"ema-ag501/a.set": "- - - -", "speech-samples/b.set": "- - - -"},
    "audio follows its recording": {
        "anna.set": "anna - - -",
        "anna.wav": "anna - - -",
        "ben.set": "ben - - -",
        "ben.wav": "ben - - -",
    },
}


@pytest.mark.parametrize("expected", STUDIES.values(), ids=STUDIES)
def test_labels_of_a_study(expected):
    assert proposed(expected) == expected


def test_a_ctf_recording_is_named_by_its_folder():
    paths = [f"S07_naming_20200101_02.ds/x.{end}" for end in ("meg4", "res4")]
    assert proposed(paths) == {paths[0]: "S07 - naming 02"}


def test_bids_names_are_taken_as_they_are():
    paths = ["S99/sub-01_task-a_acq-R12_meg.fif", "day3/sub-02/meg/sub-02_extra_meg.fif"]
    found = propose_labels(group_files([*paths, "sub-03_raw.fif"]).groups)
    assert [(p.subject, p.session, p.task, p.inferred) for p in found.values()] == [
        ("01", None, "a", False),
        ("02", None, None, False),
        ("03", None, None, False),
    ]


WORDS = st.sampled_from(["S01", "r2", "rest", "07", "é", "run 3", "2020-01-02", "AB1", "x", "day"])
PARTS = st.lists(WORDS | st.text("aZ09 _-.é", min_size=1, max_size=6), min_size=1, max_size=3)
PATHS = st.lists(PARTS.map("_".join), min_size=1, max_size=3).map(lambda p: "/".join(p) + ".set")


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(PATHS, max_size=6))
def test_any_names_give_usable_labels_in_any_order(paths):
    groups = group_files(paths).groups
    found = propose_labels(groups)
    assert found == propose_labels(groups[::-1])
    for proposal in found.values():
        for label in filter(
            None, (proposal.subject, proposal.session, proposal.task, proposal.run)
        ):
            assert clean_label(label, "any", "") == label
