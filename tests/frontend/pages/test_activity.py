"""A study's activity log."""

import csv

import pytest

from sylvian.bids.plan import ExportOptions
from sylvian_platform.models import Action
from sylvian_platform.services.activity import record
from sylvian_platform.services.exports import queue_export
from sylvian_platform.services.trash import move_to_trash
from tests.support.holdings import chosen
from tests.support.jobs import import_files
from tests.support.pages import Page, add_recording, finish, url

HOSTILE = '=cmd|"<blink>x</blink>"\tnext\n=line'


@pytest.fixture
def history(analysis, study, analyst, owner, client_of, tmp_path, no_children):
    for action in ("cancel", "retry"):
        client_of(owner).post(url(f"analysis-{action}", analysis))
    finish(analysis, "It switched.")
    (tmp_path / "notes").write_text("Not a recording")
    import_files(study, analyst, {"Kowalski.docx": tmp_path / "notes"})
    queue_export(study, analyst, ExportOptions())
    gone = add_recording(study, "Kowalski")
    move_to_trash(study, owner, chosen(gone))
    client_of(owner).post(url("data-purge", study), {"ids": gone.pk})


def test_what_is_logged_and_who_reads_it(history, analysis, study, analyst, viewer, api_of):
    def log(user, query=""):
        entries = api_of(user)("GET", f"/studies/{study.pk}/activity{query}").json()
        return [(each["kind"], each["person"], each["text"]) for each in reversed(entries)]

    title = f"#{analysis.pk} “First look”"
    runs = [
        ("run", "analyst@example.org", f"Queued analysis {title}."),
        ("run", "owner@example.org", f"Analysis {title} was cancelled."),
        ("run", "owner@example.org", f"Retried analysis {title}."),
        ("run", None, f"Analysis {title} has finished."),
    ]
    batch, export = study.batches.get().pk, study.exports.get().pk
    assert log(analyst) == [
        *runs,
        ("upload", "analyst@example.org", f"Uploaded 1 file as upload {batch}."),
        ("upload", None, f"The import of upload {batch} has finished: 1 file not used."),
        ("export", "analyst@example.org", f"Queued BIDS export {export}, of 6 recordings."),
        ("deletion", "owner@example.org", "Deleted 1 file for good."),
    ]
    assert log(viewer) == runs and log(viewer, "?kind=upload") == []
    assert log(analyst, "?kind=run&person=Owner@example.org") == runs[1:3]
    assert log(analyst, "?person=%00") == []


def test_a_viewer_s_page_and_table_tell_of_no_raw_data(history, study, viewer, analyst, client_of):
    for address in (url("activity", study), url("api:activity_table", study)):
        assert "upload" in client_of(analyst).get(address).text.lower()
        assert "upload" not in client_of(viewer).get(address).text.lower()


def test_filters_and_pages(
    study, analyst, owner, browser, check_roles, django_assert_max_num_queries
):
    check_roles(url("activity", study), least="viewer")
    assert "Nothing logged yet" in Page(browser.get(url("activity", study))).text
    for number in range(60):
        record(study.pk, analyst, Action.DOWNLOAD, f"Downloaded file {number}.")
    record(study.pk, owner, Action.SHARE, "Shared it.")
    query = {"kind": "download", "person": analyst.email}
    with django_assert_max_num_queries(12):
        first = Page(browser.get(url("activity", study), query))
    assert "1 to 50 of 60" in first.text and "Shared it." not in first.text
    second = Page(browser.get(url("activity", study), query | {"page": 2}))
    assert "file 0." in second.text and "file 59." not in second.text
    (table,) = (link for link in second.having("href") if ".tsv" in link)
    assert len(browser.get(table).text.splitlines()) == 61


def test_text_stays_text(study, analyst, browser):
    record(study.pk, analyst, Action.RUN, HOSTILE)
    assert "blink" not in [tag for tag, _ in Page(browser.get(url("activity", study))).tags]
    lines = browser.get(url("api:activity_table", study)).text.splitlines(keepends=True)
    (row,) = csv.DictReader(lines, delimiter="\t")
    assert (row["text"], row["person"], row["analysis"]) == (f"'{HOSTILE}", analyst.email, "")
