import mne
import numpy as np
import pytest

from sylvian_platform.services.analyses import queue_analysis
from tests.support.pages import add_recording
from tests.support.quality import add_assessed, noise, raw_of, with_events

SAMPLES = noise(6)


@pytest.fixture
def recording(study):
    raw = with_events(raw_of(SAMPLES), "go", "BAD_blink")
    raw.info["bads"] = ["E5"]
    return add_assessed(study, "01", raw)


@pytest.fixture
def api(api_of, analyst):
    return api_of(analyst)


def span(onset, duration):
    return {"onset": onset, "duration": duration}


def test_only_analysts_see_quality_or_mark(recording, api, api_of, viewer, outsider):
    own = f"/recordings/{recording.pk}"
    calls = [("GET", f"{own}/{part}") for part in ("quality", "traces", "timeline", "spectrum")]
    calls += [("GET", f"{own}/marks"), ("PATCH", f"{own}/marks"), ("POST", f"{own}/quality/retry")]
    calls.append(("GET", f"/studies/{recording.study_id}/quality"))
    for caller, status in ((api, 200), (api_of(viewer), 404), (api_of(outsider), 404)):
        assert {caller(method, path, {}).status_code for method, path in calls} == {status}


def test_changes_add_up_and_undo_takes_back_only_its_own(recording, api, api_of, owner):
    path = f"/recordings/{recording.pk}/marks"
    api_of(owner)("PATCH", path, {"add": {"channels": ["E1"], "spans": [span(2, 2)]}})
    change = {
        "add": {"channels": ["E1", "E0"], "spans": [span(3, 2)]},
        "remove": {"channels": ["E5"]},
    }
    mine = api("PATCH", path, change).json()
    assert mine["all_bad_channels"] == ["E0", "E1"] and mine["good_channels"] == ["E5"]
    assert mine["bad_spans"] == [span(2, 3)]
    measures = api("GET", f"/recordings/{recording.pk}/quality").json()["measures"]
    assert (measures["channels"], measures["time"]) == (2 / 6, 3 / 20)  # the file's span is within
    assert measures["concerns"] == ["channels"]

    api_of(owner)("PATCH", path, {"add": {"spans": [span(10, 1)]}})
    api("PATCH", path, mine["undo"])
    recording.refresh_from_db()
    assert recording.marks == {"bad_channels": ["E1"], "bad_spans": [span(2, 2), span(10, 1)]}


def test_a_mark_that_does_not_fit_is_refused_whole(recording, study, api):
    epochs = mne.make_fixed_length_epochs(raw_of(SAMPLES), 2, preload=True, verbose="error")
    epoched = add_assessed(study, "02", epochs)
    for target, places, words in [
        (recording, {"channels": ["E0", "e1"]}, "Did you mean 'E1'?"),
        (recording, {"channels": ["E0"], "spans": [span(19, 2)]}, "end of the recording, at 20 s"),
        (recording, {"spans": [span(-1, 2)]}, "onset"),
        (recording, {"spans": [span(1, float("nan"))]}, "duration"),
        (recording, {"spans": [span(n / 500, 0.001) for n in range(5001)]}, "at most 5,000"),
        (recording, {"epochs": [0]}, "Mark spans"),
        (recording, {"chanels": ["E0"]}, "chanels"),
        (epoched, {"epochs": [10]}, "They are 0 to 9"),
        (epoched, {"spans": [span(1, 1)]}, "Mark whole epochs"),
    ]:
        answer = api("PATCH", f"/recordings/{target.pk}/marks", {"add": places})
        assert answer.status_code == 400 and words in answer.json()["detail"]
    assert list(study.recordings.values_list("marks", flat=True)) == [{}, {}]
    study.recordings.update(removed="2026-01-01T00:00Z")
    assert api("PATCH", f"/recordings/{recording.pk}/marks", {}).status_code == 409


def test_marks_reach_new_analyses_and_not_queued_ones(study, analyst, api):
    recording = add_recording(study, "01")
    before = queue_analysis(study, analyst, {"analysis": "lateralization"}).plan
    api("PATCH", f"/recordings/{recording.pk}/marks", {"add": {"channels": ["MEG 002"]}})
    after = queue_analysis(study, analyst, {"analysis": "lateralization"}).plan
    assert [plan.inputs[0].marks.bad_channels for plan in (before, after)] == [[], ["MEG 002"]]
    assert before.steps[0].key != after.steps[0].key


def test_traces_and_spectra_come_in_their_units(recording, api):
    own = f"/recordings/{recording.pk}"
    found = api("GET", f"{own}/traces?channel=E3&start=2&stop=4&points=100").json()
    [channel] = found["channels"]
    assert (found["start"], found["step"], channel["unit"]) == (2, 0.02, "µV")
    expected = SAMPLES[3, 400:800].reshape(100, 4).max(axis=1) * 1e6
    np.testing.assert_allclose(channel["max"], expected, atol=0.01)
    spectrum = api("GET", f"{own}/spectrum?channel=E5").json()
    assert (spectrum["unit"], spectrum["n_channels"]) == ("µV²/Hz", 5)
    assert sum(spectrum["power"]) * 0.5 == pytest.approx(np.var(SAMPLES[5] * 1e6), rel=0.2)
    for query in ("start=20", "start=nan", "stop=nan", "points=0", "points=99999", "channel=X"):
        assert api("GET", f"{own}/traces?{query}").status_code == 400
    assert api("GET", f"{own}/spectrum?type=meg").status_code == 400


def test_what_is_not_assessed_yet_says_so(study, api):
    own = f"/recordings/{add_recording(study, '01').pk}"
    found = api("GET", f"{own}/quality").json()
    assert (found["state"], found["measures"], found["report"]) == ("queued", None, None)
    assert api("GET", f"{own}/traces").status_code == 409
