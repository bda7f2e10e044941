import pytest

from sylvian_frontend.pages.review import reports
from sylvian_platform.models import State
from sylvian_platform.services.uploads import append, open_batch
from tests.support.jobs import run_jobs, send_files
from tests.support.pages import Page, add_recording, add_table, url


def test_the_inventory(study, browser):
    add_recording(study, "10", "covert", digitized=False, warnings=["Two channels are flat."])
    add_recording(study, "2", "covert", channels={"a": "stim", "b": "mag", "c": "grad"})
    add_table(study)
    text = Page(browser.get(url("data", study))).text
    assert "2 recordings of 2 subjects" in text
    first = text.index("FIF · task covert 2 MEG 1 other 5 min 250 Hz pa ×30 ta ×31 Yes")
    assert first < text.index("ta ×31 No Quality Two channels are flat.")
    text = Page(browser.get(url("data", study), {"kind": "tables"})).text
    assert "2,412 rows 3 covert, viewing alpha premotor-auditory 0 to 0.8 s" in text


def test_the_inventory_takes_as_many_queries_for_any_number_of_recordings(
    study, browser, django_assert_max_num_queries
):
    for number in range(30):
        add_recording(study, str(number))
    with django_assert_max_num_queries(18):
        browser.get(url("data", study))


def test_an_unfinished_upload_is_its_senders_to_resume_or_discard(
    study, analyst, browser, owner, client_of
):
    batch = open_batch(study, analyst, [("a.fif", 8), ("b.fif", 2)])
    append(batch.uploads.first(), 0, 4, [b"1234"])
    assert "stopped at 40%" in Page(browser.get(url("data", study))).text
    assert "stopped at" not in Page(client_of(owner).get(url("data", study))).text
    assert client_of(owner).post(url("data-discard", batch)).status_code == 404
    assert "stopped at" not in Page(browser.post(url("data-discard", batch), follow=True)).text


def test_a_long_report_puts_failures_first_and_links_to_the_rest(
    study, analyst, browser, monkeypatch
):
    monkeypatch.setattr(reports, "FILES_SHOWN", 2)
    batch = open_batch(study, analyst, [(f"{letter}.fif", 1) for letter in "abcd"])
    batch.uploads.update(verdict="imported")
    batch.uploads.filter(path="d.fif").update(verdict="failed", message="It is cut short.")
    study.batches.update(state=State.DONE)
    page = Page(browser.get(url("data", study)))
    assert "3 imported 1 failed" in page.text and "It is cut short." in page.text
    assert "c.fif" not in page.text and url("data-batch", batch) in page.having("href")
    assert "c.fif" in Page(browser.get(url("data-batch", batch))).text


def test_files_that_were_not_used_do_not_hide_those_imported(study, analyst, browser):
    names = [f"{n}.{suffix}" for suffix in ("txt", "fif") for n in range(9)]
    batch = open_batch(study, analyst, [(name, 1) for name in names])
    batch.uploads.update(verdict="imported")
    batch.uploads.filter(path__endswith="txt").update(verdict="unused")
    study.batches.update(state=State.DONE)
    text = Page(browser.get(url("data", study))).text
    assert "Imported and 6 more imported 0.txt" in text and "and 6 more not used" in text


def test_correcting_labels(study, browser):
    recording = add_recording(study, "01", "covert")
    form = Page(browser.get(url("recording", recording))).fields
    refused = Page(
        browser.post(url("recording-labels", recording), form | {"subject": "a b", "run": "2"})
    )
    assert "cannot be used" in refused.text
    assert (refused.fields["subject"], refused.fields["run"]) == (["a b"], ["2"])

    browser.post(url("recording-labels", recording), refused.fields | {"subject": "sub-07"})
    saved = study.recordings.get().as_input()
    assert (saved.subject, saved.session, saved.task, saved.run) == ("07", None, "covert", "2")


@pytest.mark.parametrize("add", [add_table, lambda study: add_recording(study, "01")])
def test_removing(add, study, browser):
    recording = add(study)
    assert "New analysis" in Page(browser.get(url("data", study))).text
    assert (
        "New analysis"
        not in Page(browser.post(url("recording-remove", recording), follow=True)).text
    )
    assert "was removed from the study" in Page(browser.get(url("recording", recording))).text


def test_reader_options_change_the_events_of_a_real_kit_file(
    study, analyst, browser, shared_data, no_children
):
    send_files(study, analyst, {"test.sqd": shared_data / "kit-mne" / "test.sqd"})
    assert Page(browser.get(url("data", study))).polls
    run_jobs()
    assert not Page(browser.get(url("data", study))).polls
    recording = study.recordings.get()

    def read_again(**changes):
        form = Page(browser.get(url("recording", recording))).fields
        form |= {f"options.{key}": value for key, value in changes.items()}
        return Page(browser.post(url("recording-options", recording), form, follow=True))

    assert "255 ×2" in Page(browser.get(url("recording", recording))).text
    refused = read_again(stimthresh="high", slope="+")
    assert "Trigger threshold: Enter a number" in refused.text
    assert refused.fields["options.slope"] == ["+"]

    assert read_again(slope="+", stim="<", stimthresh="1,5").polls
    run_jobs()
    assert study.recordings.get().options == {"slope": "+", "stim": "<", "stimthresh": 1.5}
    assert "128 ×2" in Page(browser.get(url("recording", recording))).text

    read_again(stim="9000")
    run_jobs()
    failed = Page(browser.get(url("recording", recording)))
    assert "were not applied" in failed.text and "128 ×2" in failed.text
