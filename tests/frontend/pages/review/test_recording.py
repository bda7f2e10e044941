import numpy as np
import pytest
import soundfile

from sylvian.io.excerpts import Excerpt, Trace
from sylvian.io.inputs import Contents
from sylvian_frontend.pages.review.drawing import figure_of
from tests.support.pages import Page, add_recording, add_table, url
from tests.support.review import fresh, import_files, import_runs, import_text, run_readings


@pytest.fixture
def page_of(browser):
    return lambda recording: Page(browser.get(url("recording", recording)))


def test_correcting_labels(study, browser, page_of):
    recording = add_recording(study, "01", "covert")
    typed = {"subject": "a b", "run": "2", "empty_room": "on"}
    refused = Page(
        browser.post(url("recording-labels", recording), page_of(recording).fields | typed)
    )
    assert "cannot be used" in refused.text
    assert {name: refused.fields[name][0] for name in typed} == typed

    browser.post(url("recording-labels", recording), refused.fields | {"subject": "sub-07"})
    saved = study.recordings.get().as_input()
    assert (saved.subject, saved.session, saved.task, saved.run) == ("07", None, "covert", "2")
    assert saved.empty_room


@pytest.mark.parametrize("add", [add_table, lambda study: add_recording(study, "01")])
def test_removing_moves_to_the_trash(add, study, analyst, browser, page_of):
    recording = add(study)
    browser.post(url("recording-remove", recording))
    assert study.recordings.trashed().get().removed_by == analyst
    assert "was removed from the study" in page_of(recording).text


def test_bad_channels_and_placed_electrodes(study, page_of):
    channels = dict.fromkeys(["C3", "C4", "Cz"], "eeg")
    run = add_recording(study, "01", channels=channels, bad_channels=["C3", "C4"], n_placed=2)
    study.recordings.update(marks={"bad_channels": ["Cz"], "good_channels": ["C4"]})
    assert "Placed electrodes 2 of 3 Bad channels C3 Cz Events" in page_of(run).text
    earlier = run.contents.model_dump_json(exclude={"n_placed", "bad_channels"})
    study.recordings.update(marks={}, contents_json=earlier)
    assert "Placed" not in page_of(run).text and "Bad channels" not in page_of(run).text


def test_reader_options_change_the_events_of_a_real_kit_file(
    study, analyst, browser, page_of, shared_data, no_children
):
    [upload] = import_files(study, analyst, {"a.sqd": shared_data / "kit-mne/test.sqd"}).values()
    recording = upload.recording

    def post(route, **changes):
        form = page_of(recording).fields | {f"options.{key}": changes[key] for key in changes}
        return browser.post(url(route, recording), form)

    refused = Page(post("recording-preview", stimthresh="high", slope="+"))
    assert "Trigger threshold: Enter a number" in refused.text
    assert refused.fields["options.slope"] == ["+"]

    tried = {"slope": "+", "stim": "<", "stimthresh": "1,5", "channel_types": "MISC 020:emg"}
    address = post("recording-preview", **tried).url
    assert Page(browser.get(address)).polls
    run_readings()
    previewed = Page(browser.get(address))
    assert "Event Now Preview 128 0 2 255 2 0 All 2 2" in previewed.text
    assert "255 ×2" in previewed.text and "STI 014" in previewed.text

    assert Page(
        browser.post(url("recording-options", recording), previewed.fields, follow=True)
    ).polls
    run_readings()
    applied = {"stimthresh": 1.5, "channel_types": {"MISC 020": "emg"}}
    assert fresh(recording).options == tried | applied
    assert "128 ×2" in page_of(recording).text

    post("recording-options", stim="9000")
    run_readings()
    assert "were not applied" in page_of(recording).text and "128 ×2" in page_of(recording).text


@pytest.mark.parametrize(("scope", "reached"), [("this", 1), ("selected", 2), ("all", 3)])
def test_options_go_to_others_of_the_format(study, browser, page_of, scope, reached):
    runs = [add_recording(study, subject) for subject in "123"]
    add_recording(study, "4", format="kit")
    form = page_of(runs[0]).fields | {"options.mask": 255, "scope": scope, "selected": runs[1].pk}
    assert Page(browser.post(url("recording-options", runs[0]), form, follow=True)).polls
    assert list(study.recordings.filter(rereads__options={"mask": 255})) == runs[:reached]


def test_applying_an_attachment_and_undoing_it(
    study, analyst, browser, page_of, tmp_path, no_children
):
    runs = import_runs(study, analyst, tmp_path, "sub-01_raw.fif", "sub-02_raw.fif")
    study.recordings.filter(pk=runs[1].pk).update(options={"event_column": "word"})
    table = import_text(study, analyst, tmp_path, "log_events.csv", "onset,trial_type\n1,pa\n")
    apply = url("recording-apply", table)
    assert "at least one" in Page(browser.post(apply, follow=True)).text
    assert Page(browser.post(apply, {"selected": [run.pk for run in runs]}, follow=True)).polls
    run_readings()
    text = page_of(table).text
    assert "sub-01_raw.fif Applied" in text
    assert "sub-02_raw.fif Failed log_events.csv has no column 'word'" in text
    assert "The events file was not applied" in page_of(runs[1]).text
    assert "log_events.csv Applied Undo" in page_of(runs[0]).text

    browser.post(url("recording-undo", runs[0]), {"role": "events"})
    run_readings()
    assert fresh(runs[0]).contents == runs[0].contents


def test_audio_goes_with_its_subject_and_can_be_played(
    study, analyst, viewer, browser, client_of, page_of, tmp_path, no_children
):
    path = tmp_path / "sub-01.wav"
    soundfile.write(path, np.linspace(-1, 1, 800), 8000)
    audio = import_files(study, analyst, {path.name: path})[path.name].recording
    own, other = add_recording(study, "01"), add_recording(study, "02")
    assert path.name in page_of(own).text and path.name not in page_of(other).text
    assert own.name in page_of(audio).text and other.name not in page_of(audio).text

    address, whole = url("recording-audio", audio), path.read_bytes()
    assert address in page_of(audio).having("src")
    for asked, status, part in [
        ("", 200, whole),
        ("bytes=4-9", 206, whole[4:10]),
        ("bytes=1000-99999", 206, whole[1000:]),
        ("bytes=-5", 206, whole[-5:]),
        ("bytes=0-1,5-6", 200, whole),
        ("bytes=99999-", 416, b""),
    ]:
        answer = browser.get(address, headers={"Range": asked})
        assert (answer.status_code, answer.getvalue()) == (status, part)
    assert browser.get(address)["Content-Type"] == "audio/wav"
    assert client_of(viewer).get(address).status_code == 404
    assert browser.get(url("recording-audio", own)).status_code == 404


def test_traces_and_events_share_one_time_axis():
    def trace(role, values, **more):
        return Trace(name=role, role=role, times=[2, 3, 4, 6], values=values, **more)

    traces = [
        trace("data", [-20, None, 0, 20], unit="µV"),
        trace("line", [0, 5, 0, 0], unit="V", threshold=1),
        trace("line", [0, 0.5, 0, 0], unit="V", threshold=1),
        trace("trigger", [0, 32768, 0, 0], unit=""),
    ]
    contents = Contents(kind="recording")
    figure = figure_of(Excerpt(contents=contents, traces=traces, span=(2, 6), events=[(3, "a")]))
    data, _, idle, trigger = figure["lanes"]
    assert (data["path"], data["range"]) == ("M0 100M50 50L100 0", "−20 to 20 µV")
    assert (idle["path"], idle["threshold"]) == ("M0 100L25 90L50 100L100 100", 80)
    assert (trigger["path"], trigger["range"]) == ("M0 100H25V0H50V100H100V100", "0 to 32,768")
    assert figure["events"][0]["x"] == 25 and (25, "3") in figure["ticks"]
