from itertools import pairwise

import pytest
from django.urls import reverse

from sylvian.io.excerpts import Excerpt
from sylvian_frontend.pages.review import reports
from sylvian_platform.models import State
from sylvian_platform.services import previews
from sylvian_platform.services.recordings import remove_recording
from tests.support.formats import cut, save_brainvision
from tests.support.jobs import send_files
from tests.support.pages import Page, add_recording, url
from tests.support.review import import_files, import_runs, run_readings, undecided_cnt

HOSTILE = """"'><blink>x</blink>{{7}}"""


def failure_url(name, upload):
    return reverse(f"data-failure{name}", args=[upload.batch_id, upload.pk])


def test_roles(study, check_roles):
    batch, run = study.batches.create(state=State.DONE), add_recording(study, "01")
    upload = batch.uploads.create(path="a.fif", size=1, verdict="failed", format="fif", held=True)
    for address in (url("data-batch-files", batch), failure_url("", upload)):
        check_roles(address)
    for address in (url("data-batch", batch), url("data-labels", study)):
        check_roles(address)
        check_roles(address, "post")
    for name in ("-preview", "-answers", "-again"):
        check_roles(failure_url(name, upload), "post")
    for name in ("data-batch-again", "data-batch-discard-held"):
        check_roles(url(name, batch), "post")
    for name in ("preview", "apply", "undo"):
        check_roles(url(f"recording-{name}", run), "post")


def test_every_file_has_a_verdict_in_the_review(study, analyst, browser, tmp_path, no_children):
    kept, gone = import_runs(study, analyst, tmp_path, "sub-01_raw.fif", "sub-02_raw.fif")
    remove_recording(gone)
    text = Page(browser.get(url("data-batch", study.batches.get()))).text
    assert "sub-02_raw.fif Imported" in text and "moved to the trash" in text

    save_brainvision(tmp_path / "a.vhdr")
    (tmp_path / "junk").write_text("junk")
    files = {path.name: path for path in tmp_path.glob("a.*")}
    files |= {"copy.fif": kept.as_input().path}
    files |= dict.fromkeys(["sub-03_raw.fif", "notes.docx"], tmp_path / "junk")
    batch = send_files(study, analyst, files)
    assert Page(browser.get(url("data-batch", batch))).polls
    run_readings()
    page = Page(browser.get(url("data-batch", batch)))
    assert not page.polls and all(name in page.text for name in files)
    assert "a.vhdr Imported" in page.text and "2 companion files" in page.text
    assert "copy.fif Already here" in page.text and url("recording", kept) in page.having("href")
    assert "sub-03_raw.fif Failed" in page.text and "notes.docx Not used" in page.text
    assert "Review 1 proposed label" in Page(browser.get(url("data", study))).text

    after = Page(browser.post(url("data-batch-discard-held", batch), follow=True))
    assert "Sylvian holds 2 files" in page.text and "Sylvian holds" not in after.text
    assert not batch.folder.exists()


def test_many_files_fold_and_the_list_has_them_all(study, browser, monkeypatch):
    monkeypatch.setattr(reports, "GROUPS_SHOWN", 2)
    monkeypatch.setattr(reports, "FILES_SHOWN", 3)
    monkeypatch.setattr(reports, "FAILURES_SHOWN", 1)
    batch = study.batches.create(state=State.DONE)
    for n in range(20):
        batch.uploads.create(path=f"{n}.png", size=1, verdict="unused", message="A picture.")
    for name in "abc":
        batch.uploads.create(path=f"{name}.fif", size=1, verdict="failed", message=f"Bad {name}.")
    text = Page(browser.get(url("data-batch", batch))).text
    assert text.count("A picture.") == 1 and "and 19 more files" in text and "19.png" not in text
    assert "Bad b." in text and "Bad c." not in text
    brief = Page(browser.get(url("data", study)))
    assert "20 not used 3 failed" in brief.text and "a.fif: Bad a. and 2 more failed" in brief.text
    assert url("data-batch", batch) in brief.having("href")
    listed = Page(
        browser.get(url("data-batch-files", batch), {"verdict": "failed", "q": "c."})
    ).text
    assert "Bad c." in listed and "Bad a." not in listed


@pytest.mark.parametrize("for_all", [False, True])
def test_a_question_shows_each_answer_and_one_can_serve_all(
    study, analyst, browser, tmp_path, no_children, for_all
):
    files = {f"sub-{n}.cnt": undecided_cnt(tmp_path / f"{n}.cnt", n) for n in (1, 2)}
    upload = import_files(study, analyst, files)["sub-1.cnt"]
    assert "2 files need an answer" in Page(browser.get(url("data", study))).text
    for _ in range(2):
        assert Page(browser.post(failure_url("-answers", upload), follow=True)).polls
    assert study.previews.count() == 2
    run_readings()
    text = Page(browser.get(failure_url("", upload))).text
    assert text.index("16 bits a sample") < text.index("2.4 s") < text.index("32 bits a sample")
    assert "1.2 s" in text and "2,150 V" in text and "the other file with this question" in text

    again = failure_url("-again", upload)
    assert "data_format" in Page(browser.post(again, {"answer": "int8"})).text
    browser.post(again, {"answer": "int16"} | ({"alike": "on"} if for_all else {}))
    run_readings()
    assert [each.contents.n_samples for each in study.recordings.all()] == [600] * (1 + for_all)


def test_options_let_a_failed_file_in(study, analyst, browser, tmp_path, no_children):
    save_brainvision(tmp_path / "a.vhdr")
    cut(tmp_path / "a.eeg", (tmp_path / "a.eeg").stat().st_size - 3)
    files = {path.name: path for path in tmp_path.glob("a.*")}
    upload = import_files(study, analyst, files)["a.vhdr"]
    review = Page(browser.get(url("data-batch", upload.batch)))
    assert "a.vhdr and 2 more files" in review.text
    assert failure_url("", upload) in review.having("href")

    form = Page(browser.get(failure_url("", upload))).fields | {"options.allow_truncated": "on"}
    address = browser.post(failure_url("-preview", upload), form).url
    run_readings()
    previewed = Page(browser.get(address))
    assert "µV" in previewed.text and not study.recordings.exists()
    browser.post(failure_url("-again", upload), previewed.fields)
    run_readings()
    assert study.recordings.get().options == {"allow_truncated": True}
    assert "Back to the review" in Page(browser.post(failure_url("-again", upload))).text


def test_names_stay_text_and_controls_are_labelled(study, browser):
    odd = {"name": HOSTILE, "events": {HOSTILE: 2}, "warnings": [HOSTILE]}
    run = add_recording(study, HOSTILE, HOSTILE, **odd)
    others = [
        add_recording(study, None, format=kind, kind=kind, facts={HOSTILE: HOSTILE}, **odd)
        for kind in ("audio", "events")
    ]
    batch = study.batches.create(state=State.DONE)
    for verdict in ("imported", "duplicate", "unused", "failed"):
        own = run if verdict in ("imported", "duplicate") else None
        upload = batch.uploads.create(
            path=HOSTILE, size=1, verdict=verdict, message=HOSTILE, recording=own
        )
    upload.format, upload.held = "cnt", True
    upload.question = {"option": "stim_channel", "choices": {HOSTILE: HOSTILE}}
    upload.save()
    previews.preview_answers(upload)
    trace = {"name": HOSTILE, "role": "data", "unit": "", "times": [0, 1], "values": [0, None]}
    excerpt = Excerpt(contents=run.contents, traces=[trace], span=(0, 1), events=[(0, HOSTILE)])
    tried = previews.preview_recording(run, {"stim_channel": HOSTILE})
    study.previews.update(state=State.DONE, excerpt_json=excerpt.model_dump_json())
    for address in (
        *(url(name, batch) for name in ("data-batch", "data-batch-files")),
        *(url("recording", each) for each in others),
        f"{url('recording', run)}?preview={tried.pk}",
        url("data-labels", study),
        failure_url("", upload),
    ):
        page = Page(browser.get(address))
        assert HOSTILE in page.text and "blink" not in [tag for tag, _ in page.tags], address
        ids, labelled = page.having("id"), page.having("for")
        assert len(ids) == len(set(ids)) and set(labelled) <= set(ids), address
        for (before, _), (tag, own) in pairwise(page.tags):
            if tag in ("input", "select") and own.get("type") != "hidden":
                assert before == "label" or own.get("id") in labelled or "aria-label" in own, own
