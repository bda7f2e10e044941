import shutil
from datetime import timedelta

import pytest
from django.utils import timezone

from sylvian_frontend.templatetags.pages import duration, time_left
from sylvian_platform.models import State
from sylvian_platform.services.analyses import check_analysis, queue_analysis
from tests.support.pages import Page, add_recording, fail_subject, finish, url


def test_progress_shows_every_step_and_the_time_left(analysis, browser):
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
    assert page.polls and "min left" in page.text
    assert "Epochs of subject 01: done in 8 s Head model of subject 01: 40%" in page.text
    assert {url("analysis-step", step) for step in analysis.steps.all()} <= set(page.having("href"))
    assert "Cut 61 epochs." in Page(browser.get(url("analysis-step", first))).text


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
    assert "1 of 3 subjects failed Subject 02 · Epochs Log Only 1 trial fits" in failed.text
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
