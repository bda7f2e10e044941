import re
import shutil
from datetime import timedelta

import pytest
from django.utils import timezone

from sylvian.engine.child import ChildFailed, Watcher, call_in_child
from sylvian_frontend.templatetags.pages import duration, time_left
from sylvian_platform.models import State
from sylvian_platform.services.analyses import check_analysis, queue_analysis
from sylvian_platform.services.progress import progress_of
from tests.support.pages import Page, add_recording, fail_subject, finish, url
from tests.support.queues import worker


def test_progress_shows_every_step_and_then_the_time_left(analysis, browser):
    now = timezone.now()
    first, second = analysis.steps.all()[:2]
    done = {
        "state": State.DONE,
        "progress": 1,
        "started": now - timedelta(seconds=8),
        "finished": now,
    }
    analysis.steps.filter(pk=first.pk).update(**done, log="Cut 61 epochs.")
    analysis.steps.filter(pk=second.pk).update(state=State.RUNNING, progress=0.4)
    analysis.study.analyses.update(state=State.RUNNING)

    page = Page(browser.get(url("analysis", analysis)))
    assert page.polls and not re.search("(min|s) left", page.text)  # one short step is no basis
    assert "Trials of subject 01: done in 8 s" in page.text
    assert f"{second.title} of subject {second.subject}: 40%" in page.text
    assert {url("analysis-step", step) for step in analysis.steps.all()} <= set(page.having("href"))
    assert "Cut 61 epochs." in Page(browser.get(url("analysis-step", first))).text

    analysis.steps.filter(subject="01").update(**done)
    assert "No worker is running" in Page(browser.get(url("analysis", analysis))).text
    worker()
    assert "min left" in Page(browser.get(url("analysis", analysis))).text


def test_the_time_left_follows_the_pace_of_each_stage(analysis):
    now, steps = timezone.now(), analysis.steps
    steps.update(cost=1)
    steps.filter(stage="surrogates").update(cost=10)
    quick = steps.exclude(stage="surrogates").exclude(subject="")
    quick.update(state=State.DONE, progress=1, started=now - timedelta(seconds=1), finished=now)
    slow = steps.filter(stage="surrogates", subject="01")
    slow.update(
        state=State.RUNNING, progress=0.1, started=now - timedelta(seconds=50), heartbeat=now
    )
    assert progress_of(analysis).seconds_left is None

    slow.update(progress=0.5)  # so each takes 100 s, and the group steps the mean pace
    pace = (quick.count() + 50) / (quick.count() + 5)
    expected = 250 + steps.filter(subject="").count() * pace
    assert progress_of(analysis).seconds_left == pytest.approx(expected)


def test_cancel_and_retry(analysis, browser):
    cancelled = Page(browser.post(url("analysis-cancel", analysis), follow=True))
    assert "was cancelled" in cancelled.text and not cancelled.polls
    assert cancelled.having("formaction") == [url("analysis-retry", analysis)]
    assert Page(browser.post(url("analysis-retry", analysis), follow=True)).polls


def test_a_refusal_waits_for_the_next_page_and_not_for_a_poll(analysis, browser):
    browser.post(url("analysis-retry", analysis))
    browser.get(url("analysis", analysis), headers={"HX-Request": "true"})
    assert "Only a failed or cancelled" in Page(browser.get(url("analysis", analysis))).text


def test_going_on_without_a_failed_subject(analysis, browser):
    fail_subject(analysis, "02", "Only 1 trial fits in the recording.")
    failed = Page(browser.get(url("analysis", analysis)))
    assert "1 of 3 subjects failed Subject 02 · Trials Log Only 1 trial fits" in failed.text
    assert "Go on without subject 02" in failed.text

    page = Page(browser.post(url("analysis-go-on", analysis), follow=True))
    assert page.polls and "without subject 02" in page.text and "of subject 02" not in page.text


def test_going_on_without_the_only_subject_that_has_an_event(study, analyst, recordings, browser):
    add_recording(study, "04", "covert", events={"255": 2})
    recipe = {"analysis": "lateralization", "conditions": {"speech": ["255", "pa"]}}
    analysis = queue_analysis(study, analyst, recipe)
    fail_subject(analysis, "04", "Too few trials.")
    assert Page(browser.post(url("analysis-go-on", analysis), follow=True)).polls
    assert study.analyses.get().plan.recipe["conditions"]["speech"]["events"] == ["pa"]

    # Losing its only event must not turn a condition into "every event".
    recipe |= {"conditions": {"odd": ["255"]}, "exclude_subjects": ["04"]}
    assert "no recording has the event '255'" in str(check_analysis(study, recipe).problems).lower()


def test_there_is_no_going_on_when_every_subject_failed(analysis, browser):
    analysis.steps.filter(stage="epochs").update(state=State.FAILED, error="No trials.")
    analysis.study.analyses.update(state=State.FAILED)
    text = Page(browser.get(url("analysis", analysis))).text
    assert "3 of 3 subjects failed Subjects 01, 02, 03 · Epochs Log No trials." in text
    assert "Go on without" not in text


def primary_buttons(page):
    return [own.get("id", "go-on") for _, own in page.tags if own.get("class") == "btn btn-primary"]


@pytest.mark.parametrize(
    ("where", "error", "primary"),
    [
        ({"stage": "epochs"}, "No trials.", "again"),
        ({"stage": "group"}, "The table has no row for subject 6.", "again"),
        ({"stage": "epochs", "subject": "02"}, "No trials.", "go-on"),
        ({"stage": "group"}, "Unexpected OSError: No space left on device", "retry"),
    ],
)
def test_the_primary_button_is_the_one_that_can_help(analysis, browser, where, error, primary):
    analysis.steps.filter(**where).update(state=State.FAILED, error=error)
    analysis.study.analyses.update(state=State.FAILED)
    assert primary_buttons(Page(browser.get(url("analysis", analysis)))) == [primary]


def test_retry_is_primary_after_a_process_died(analysis, browser):
    with pytest.raises(ChildFailed) as died:
        call_in_child("os:_exit", {"status": 9}, Watcher())
    analysis.steps.filter(stage="group").update(state=State.FAILED, error=str(died.value))
    analysis.study.analyses.update(state=State.FAILED)
    assert primary_buttons(Page(browser.get(url("analysis", analysis)))) == ["retry"]


def test_lists_tell_analyses_apart_by_their_headlines(study, analyst, analysis, browser):
    finish(analysis, "It <b>switched</b>.")
    finish(queue_analysis(study, analyst, analysis.recipe), "It stayed.")
    for name in ("analyses", "study"):
        text = Page(browser.get(url(name, study))).text
        assert f"First look #{analysis.pk} It <b>switched</b>." in text and "It stayed." in text

    (analysis.result_folder / "summary.json").write_text("{")
    assert "It stayed." in Page(browser.get(url("analyses", study))).text


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("First look", "covert-speech_first-look"),
        ('../a"; b\\.exe', "covert-speech_a-bexe"),
        ("???", "covert-speech"),
        ("x" * 200, "covert-speech_" + "x" * 28),
    ],
)
def test_the_report_is_named_after_its_study_and_analysis(analysis, browser, name, start):
    finish(analysis, "It switched.")
    (analysis.result_folder / "report.html").touch()
    analysis.study.analyses.update(name=name)
    sent = browser.get(f"/api/v1/analyses/{analysis.pk}/files/report.html?download=true")
    assert (
        sent["Content-Disposition"] == f'attachment; filename="{start}_{analysis.pk}_report.html"'
    )
    assert sent.getvalue() == b""


def test_a_finished_analysis_leads_to_its_result_and_files(analysis, browser):
    finish(analysis, "Coupling switched.")
    page = Page(browser.get(url("analysis", analysis)))
    assert "Coupling switched." in page.text and url("result", analysis) in page.having("href")
    (table,) = [link for link in page.having("href") if "window_tests" in link]
    assert browser.get(table).getvalue() == b"t\n"

    shutil.rmtree(analysis.result_folder)
    assert "folder is missing" in Page(browser.get(url("analysis", analysis))).text
    assert "First look" in Page(browser.get(url("study", analysis.study))).text


@pytest.mark.parametrize(
    ("seconds", "exact", "rough"),
    [
        (0.84, "0.8 s", "A few seconds left"),
        (44, "44 s", "About 40 s left"),
        (59.7, "1 min", "About 1 min left"),
        (610, "10 min 10 s", "About 10 min left"),
        (5400, "1 h 30 min", "About 1 h 30 min left"),
    ],
)
def test_wording_of_times(seconds, exact, rough):
    assert (duration(seconds), time_left(seconds)) == (exact, rough)
