import json

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from sylvian_platform.models import Assessment, State
from tests.support.pages import Page, add_recording, add_table, url
from tests.support.quality import add_assessed, noise, raw_of, with_events

HOSTILE = """="'></script><blink>x</blink>{{7}}"""


def eeg(flat=0, events=True, names=None):
    data = noise(8, 6)
    data[:flat] = 0
    raw = raw_of(data, names=names)
    return with_events(raw) if events else raw


def tile_url(recording, *place):
    return reverse("quality-tile", args=[recording.pk, recording.assessments.get().key, *place])


def listed(response):
    ids = Page(response).having("id")
    return [int(name.split("-")[1]) for name in ids if name.startswith("recording-")]


def test_roles(study, check_roles):
    recording = add_assessed(study, "01", eeg())
    for name in ("quality-detail", "quality-marks", "quality-spectrum"):
        check_roles(url(name, recording))
    for name in ("quality-marks", "quality-retry"):
        check_roles(url(name, recording), "post")
    check_roles(tile_url(recording, 1, 0, 0))
    check_roles(url("quality", study))
    check_roles(url("quality-retry-all", study), "post")


def test_the_worst_come_first_and_others_are_set_apart(study, browser):
    assert "No recordings yet" in Page(browser.get(url("quality", study))).text
    good = add_assessed(study, "01", eeg())
    marked = add_assessed(study, "02", eeg(), marks={"bad_spans": [{"onset": 0, "duration": 1}]})
    flat = add_assessed(study, "03", eeg(flat=2))
    worst = add_assessed(study, "04", eeg(flat=1, events=False))
    room = add_assessed(study, "emptyroom", eeg(events=False), empty_room=True)
    excluded = add_assessed(study, "05", eeg(), exclusion="Asleep")
    waiting = add_recording(study, "00")
    for query, expected in {
        "": [worst, flat, marked, good, waiting],
        "sort=-channels": [flat, worst, marked, good, waiting],
        "sort=time": [worst, flat, good, marked, waiting],
        "sort=name&page=x": [waiting, good, marked, flat, worst],
        "show=empty-room&sort=nonsense": [room],
        "show=excluded": [excluded],
    }.items():
        assert listed(browser.get(f"{url('quality', study)}?{query}")) == [r.pk for r in expected]
    page = Page(browser.get(url("quality", study)))
    assert page.polls and "6 of 7 assessed" in page.text
    assert "2 of 4 assessed recordings have a concern" in page.text
    assert "No concern" in Page(browser.get(url("quality", study) + "?show=empty-room")).text


def test_no_events_are_a_concern_only_once_the_task_has_some(study, browser):
    bare = add_assessed(study, "01", eeg(events=False))
    add_recording(study, "01", "another")
    for _ in ("measured", "remembered"):
        text = Page(browser.get(url("quality", study))).text
        assert "No concern in 1 assessed" in text and "as in all of its task" in text
    add_recording(study, "02", bare.task)
    text = Page(browser.get(url("quality", study))).text
    assert "1 of 1 assessed recording has a concern" in text and "all of its task" not in text


def test_queries_do_not_grow_with_the_study(study, browser):
    def queries(count):
        for number in range(count):
            add_recording(study, f"{count}x{number}")
        with CaptureQueriesContext(connection) as made:
            browser.get(url("quality", study))
        return len(made)

    assert queries(2) == queries(12)
    assert Assessment.objects.filter(state=State.QUEUED, awaited=None).count() == 14


def test_the_page_waits_and_a_failure_can_be_retried(study, browser):
    recording = add_recording(study, "01")
    assert "Not assessed yet" in Page(browser.get(url("recording", recording))).text
    assert Page(browser.get(url("quality-detail", recording))).polls
    assert Assessment.objects.get().awaited
    for name, record in (("quality-retry", recording), ("quality-retry-all", study)):
        Assessment.objects.update(state=State.FAILED, error="The disk is full.")
        for address in (url("quality-detail", recording), url("quality", study)):
            page = Page(browser.get(address))
            assert "The disk is full." in page.text and not page.polls
        browser.post(url(name, record))
        assert Assessment.objects.get().state == State.QUEUED
    table = add_table(study)
    assert browser.get(url("quality-detail", table)).url == url("recording", table)


def test_a_suggestion_counts_only_once_it_is_accepted(study, browser):
    recording = add_assessed(study, "01", eeg(flat=2))
    later, last = add_recording(study, "2"), add_recording(study, "10")
    page = Page(browser.get(url("quality-detail", recording)))
    assert url("quality-detail", later) in page.having("href")
    assert url("quality-detail", last) not in page.having("href")
    assert "25% 2 suggested" in page.text and "Head movement Not measured" in page.text
    assert not recording.as_input().marks.bad_channels
    answer = browser.post(
        url("quality-marks", recording), {"change": page.having("data-change")[0]}
    )
    assert answer.json()["marks"]["bad_channels"] == ["E0", "E1"]
    assert "25% 2 bad" in Page(browser.get(url("recording", recording))).text
    backwards = json.dumps({"add": {"spans": [{"onset": 2, "duration": -1}]}})
    assert browser.post(url("quality-marks", recording), {"change": backwards}).status_code == 400


def test_tiles(study, browser):
    recording = add_assessed(study, "01", eeg())
    channel = recording.assessments.get().store.report.channels[2]
    tile = np.frombuffer(browser.get(tile_url(recording, 1, 1, 0)).content, "<f4").reshape(2, 8, -1)
    found = tile[1, 2] * channel.scale + channel.centre
    np.testing.assert_allclose(found, noise(8, 6)[2, 1024:], atol=1e-8)
    for place in ((0, 0, 0), (3, 0, 0), (2**40, 0, 0), (1, 2, 0), (1, 0, 1), (1, 0, 10**30)):
        assert browser.get(tile_url(recording, *place)).status_code == 404


@pytest.mark.parametrize("name", ["quality-detail", "quality"])
def test_names_stay_text(study, browser, name):
    raw = eeg(flat=1, names=[HOSTILE, *"ABCDEFG"])
    raw.info["bads"] = [HOSTILE]
    recording = add_assessed(study, HOSTILE, with_events(raw, HOSTILE), name=HOSTILE)
    page = Page(browser.get(url(name, study if name == "quality" else recording)))
    assert HOSTILE in page.text and "blink" not in [tag for tag, _ in page.tags]
    assert len(page.having("id")) == len(set(page.having("id")))
    header = browser.get(url("quality-spectrum", recording)).text.splitlines()[0]
    assert header.split("\t")[1].startswith("\"'=")
