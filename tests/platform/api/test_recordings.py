import pytest

from tests.support import sensors
from tests.support.jobs import import_files, run_jobs


@pytest.fixture
def recording(study, analyst, tmp_path, no_children):
    path = sensors.save(sensors.make_raw(0, trials=4), tmp_path)
    return import_files(study, analyst, {"pilot_raw.fif": path})["pilot_raw.fif"].recording


def test_a_viewer_sees_no_recordings(study, recording, analyst, viewer, api_of):
    batch = f"/batches/{study.batches.get().pk}"
    for path in (f"/studies/{study.pk}/recordings", f"/recordings/{recording.pk}", batch):
        assert api_of(analyst)("GET", path).status_code == 200
        assert api_of(viewer)("GET", path).status_code == 404


def test_labels_can_be_corrected(study, recording, analyst, api_of):
    api, path = api_of(analyst), f"/recordings/{recording.pk}"
    before = api("GET", path).json()
    assert (before["subject"], before["subject_guessed"]) == ("01", True)
    api("PATCH", path, {"subject": " sub-P7", "session": "2", "task": "covert"})
    after = api("GET", path).json()
    labels = [after[key] for key in ("subject", "session", "task", "run", "subject_guessed")]
    assert labels == ["P7", "2", "covert", None, False]
    assert [subject.label for subject in study.subjects.all()] == ["P7"]
    for bad in ("", "../x", "two words"):
        assert api("PATCH", path, {"subject": bad}).status_code == 400


def test_a_correction_cannot_double_a_subjects_trials(
    study, analyst, api_of, tmp_path, no_children
):
    path = sensors.save(sensors.make_raw(0, trials=4), tmp_path)
    uploads = import_files(study, analyst, {"sub-01_raw.fif": path, "sub-02_raw.fif": path})
    second = f"/recordings/{uploads['sub-02_raw.fif'].recording_id}"
    assert api_of(analyst)("PATCH", second, {"subject": "01"}).status_code == 409
    assert api_of(analyst)("PATCH", second, {"subject": "03"}).status_code == 200


def test_reader_options_apply_once_the_file_is_read_with_them(
    study, analyst, api_of, shared_data, no_children
):
    [upload] = import_files(study, analyst, {"a.sqd": shared_data / "kit-mne/test.sqd"}).values()
    api, path = api_of(analyst), f"/recordings/{upload.recording_id}"
    assert "slope" in api("PATCH", path, {"options": {"slop": "+"}}).json()["detail"]

    pending = api("PATCH", path, {"options": {"slope": "+"}}).json()
    assert pending["reading"] and pending["contents"]["events"] == {"255": 2}
    recipe = {"recipe": {"analysis": "lateralization"}}
    [problem] = api("POST", f"/studies/{study.pk}/analyses/check", recipe).json()["problems"]
    assert "being read" in problem["message"]
    run_jobs()
    read = api("GET", path).json()
    assert read["options"] == {"slope": "+"} and "255" not in read["contents"]["events"]

    api("PATCH", path, {"options": {"stim_channel": "absent"}})
    run_jobs()
    failed = api("GET", path).json()
    assert "absent" in failed["error"]
    assert (failed["options"], failed["contents"]) == (read["options"], read["contents"])
