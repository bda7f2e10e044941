import csv
import json
from collections import Counter

import numpy as np
import pytest

from sylvian.errors import InputError
from sylvian.io.attachments import goes_with, inspect_attachment
from sylvian.io.attachments.electrodes import read_electrodes
from sylvian.io.attachments.onsets import read_onsets
from sylvian.io.inputs import Contents, Input
from tests.support.attachments import opened


def plainly(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_real_participants(shared_data):
    paths = list(shared_data.glob("bids-sidecars/*/participants.tsv"))
    assert len(paths) == 5
    for path in paths:
        contents = opened(path).contents
        rows = {row.pop("participant_id")[4:]: row for row in plainly(path)}
        rows.pop("emptyroom", None)
        assert (list(contents.participants), contents.warnings) == (list(rows), [])
        for label, row in rows.items():
            cells = [cell for cell in row.values() if cell != "n/a"]
            found = list(contents.participants[label].values())
            assert found[:1] == [float(age) for age in cells[:1]]
            assert [word[0] for word in found[1:]] == [cell[0].lower() for cell in cells[1:]]


def test_real_events(shared_data):
    paths = list(shared_data.glob("bids-sidecars/**/*_events.tsv"))
    assert len(paths) == 7
    for path in paths:
        source, rows = opened(path), plainly(path)
        names = [row["trial_type"] for row in rows if row["trial_type"] not in ("bad", "n/a")]
        assert source.contents.events == Counter(names)
        found = inspect_attachment(source)
        assert (found["kind"], found["format"]) == ("table", "events")
        assert list(found["rows"]["onset"]) == [float(row["onset"]) for row in rows]


def test_real_electrodes(shared_data):
    paths = list(shared_data.glob("bids-sidecars/**/*_electrodes.tsv"))
    assert len(paths) == 8
    for path in paths:
        source, rows = opened(path), plainly(path)
        found = read_electrodes(path, source.folder / source.files[1].path)
        assert list(found.rows["x"]) == [float(row["x"]) for row in rows]
        assert list(found.rows["type"]) == [row["type"] for row in rows]
        if "space-" not in path.name:  # pixels of a photograph
            assert (source.contents.n_rows, source.contents.n_placed) == (len(rows), 0)
            continue
        assert f"space-{found.positions.frame}" in path.name.lower()
        expected = [[float(row[axis]) / 1000 for axis in "xyz"] for row in rows]
        np.testing.assert_allclose(found.positions.array, expected)


def test_real_speech_onsets(shared_data):
    path = shared_data / "mantegna-wpli" / "speechonsets.tsv"
    source = opened(path)
    assert (source.format, source.contents.n_rows, source.subjects) == ("onsets", 4892, [])
    assert list(read_onsets(path)["onset"]) == [float(row["onset_s"]) for row in plainly(path)]


@pytest.mark.parametrize(
    "text",
    [
        "participant_id\tage\tsex\thandedness\tedinburgh\tsite\nsub-01\t20.5\tfemale\tleft\t-80\tA",
        "Our people\n\nID;Age (years);Gender;Hand;EHI score;Site\n01;20,5;F;L;-80;A",
        "Subject,Age (months),Sex,Dominant hand,Laterality Quotient,Site\n"
        "01,246,w,Left-handed,-80,A",
    ],
)
def test_participants_under_the_names_that_people_use(tmp_path, text):
    expected = {"age": 20.5, "sex": "female", "handedness": "left", "edinburgh": -80, "site": "A"}
    contents = opened(tmp_path / "people.csv", text).contents
    assert (contents.participants, contents.warnings) == ({"01": expected}, [])


@pytest.mark.parametrize(
    ("column", "cells", "first", "warning"),
    [
        ("handedness", "90 -100", {"edinburgh": 90}, ""),
        ("LQ", "0.7 -1", {"edinburgh": 70}, "multiplied by 100"),
        ("handedness", "1 2", {"handedness_as_written": 1}, "row 2, column handedness: '1'"),
        ("sex", "1 F", {"sex_as_written": "1"}, "row 2, column sex: '1' is not female"),
        ("age", "89+ 30", {"age_as_written": "89+"}, "row 2, column age"),
        ("age", "n/a 30", {}, ""),
    ],
)
def test_a_cell_is_never_guessed_at(tmp_path, column, cells, first, warning):
    text = "subject,{}\n1,{}\n2,{}\n".format(column, *cells.split())
    contents = opened(tmp_path / "participants.csv", text).contents
    assert contents.participants["1"] == first
    assert [warning in found for found in contents.warnings] == [True] * bool(warning)


def test_totals_and_notes_are_not_subjects(tmp_path):
    text = "id,age,group\nAB,20,Control\nSD,30,control\nMean,25,\nSD,7,\n\n* left early,,"
    contents = opened(tmp_path / "participants.csv", text).contents
    assert contents.participants == {
        "AB": {"age": 20, "group": "Control"},
        "SD": {"age": 30, "group": "Control"},
    }
    assert "from row 4 on are left out" in contents.warnings[0]


def test_event_names_stay_as_they_are_written(tmp_path):
    contents = opened(tmp_path / "events.csv", "name,onset\npa,1\nPA,2\ntotal,3").contents
    assert contents.events == {"PA": 1, "pa": 1, "total": 1}
    assert "row 3: 'PA' and 'pa' differ only in letter case" in contents.warnings[0]


def test_a_participants_json_gives_units_and_levels(tmp_path):
    notes = {"age": {"Units": "months"}, "sex": {"Levels": {"1": "Male", "2": "Female"}}}
    (tmp_path / "participants.json").write_text(json.dumps(notes))
    source = opened(tmp_path / "participants.tsv", "participant_id\tage\tsex\nsub-a\t18\t2\n")
    assert source.contents.participants == {"a": {"age": 1.5, "sex": "female"}}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("participants", "id,age\n01,3\nsub-01,4", "row 3, column id: 'sub-01' is in row 2"),
        ("participants", "id,age\n01,3\n,4", "row 3, column id: the cell names no subject"),
        ("participants", "id,age\n01,1990", "row 2, column age: 1990 is not an age"),
        ("participants", "id,EHI\n01,180", "row 2, column ehi: 180 is not a handedness"),
        ("participants", "id,age,Age\n01,3,4", "2 age columns"),
        ("participants", "age,sex\n3,f", "no column participant_id or subject"),
        ("onsets", "trial,onset\n1,430\n2,395", "row 2, column onset: 430 looks like millis"),
        ("events", "type,latency\nrt,430", "seconds, milliseconds or samples"),
        ("events", "onset (ms),duration\n5,500", "row 2, column duration: .* names no unit"),
        ("electrodes", "name,x,y,z\nA,1,2,3\nA,1,2,4", "row 3, column name: 'A' is in row 2"),
        ("electrodes", "name,x (mm),y (cm),z\nA,1,2,3", "in cm, mm"),
    ],
)
def test_faults_name_their_place(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path / f"{name}.csv", text)


def test_onsets_in_milliseconds_with_a_silent_trial(tmp_path):
    source = opened(
        tmp_path / "a.csv", "Participant;Word;Voice onset (ms)\nsub-01;pa;430,5\n02;ta;"
    )
    assert (source.format, source.subjects) == ("onsets", ["01", "02"])
    np.testing.assert_array_equal(read_onsets(source.path)["onset"], [0.4305, np.nan])


@pytest.mark.parametrize(
    ("header", "point", "metres"),
    [
        ("x (cm),y (cm),z (cm)", "-6,1,2", 0.01),
        ("x,y,z", "-60,10,20", 0.001),
        ("x,y,z", "-.06,.01,.02", 1),
        ("x,y,z", "-6,1,2", None),
        ("x,y,z", "60,110,120", None),
        ("MNI x,MNI y,MNI z", "60,10,20", 0.001),
    ],
)
def test_the_unit_of_electrodes_is_stated_or_beyond_doubt(tmp_path, header, point, metres):
    path = tmp_path / "a.csv"
    source = opened(path, f"Label,{header},Region,Exclude\nG1,{point},STG,yes\n")
    found = read_electrodes(path)
    assert found.rows[["region", "exclude"]].to_numpy().tolist() == [["STG", "yes"]]
    assert source.contents.n_placed == bool(metres)
    expected = [float(value) * metres for value in point.split(",")] if metres else []
    np.testing.assert_allclose(found.positions.array.ravel(), expected)


@pytest.mark.parametrize(
    ("labels", "listed", "fits"),
    [
        ({}, [], True),
        ({"subject": "01", "run": "1"}, [], True),
        ({"subject": "02"}, [], False),
        ({"subject": "01", "session": "a"}, [], False),
        ({"task": "a"}, ["1", "2"], True),
        ({}, ["10"], False),
    ],
)
def test_what_goes_with_a_recording(tmp_path, labels, listed, fits):
    def stored(format, contents, **labels):
        return Input(format=format, folder=tmp_path, files=[], contents=contents, **labels)

    recording = stored("fif", Contents(kind="recording"), subject="01", task="a", run="01")
    attachment = stored("onsets", Contents(kind="onsets", levels={"subject": listed}), **labels)
    assert goes_with(attachment, recording) == fits
