"""Who hears of a job's end, in the app and by e-mail."""

from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from sylvian.bids.plan import ExportOptions
from sylvian_platform.broker import Lane
from sylvian_platform.models import Batch, Membership, Notice, State, Step
from sylvian_platform.services import analyses, mail
from sylvian_platform.services.exports import delete_export, queue_export
from sylvian_platform.services.studies import create_study
from sylvian_platform.services.tokens import create_token
from sylvian_platform.services.uploads import open_batch
from sylvian_workers import attempts, mailer, sweeper
from tests.support.holdings import RECIPE
from tests.support.pages import Page, add_recording, fail_subject, finish, url
from tests.support.smtp import smtp_listener

NAME = "=1+1 <blink>Bcc: x@example.org</blink>"


@pytest.fixture
def analysis(study, analyst):
    for subject in ("01", "Kowalski"):
        add_recording(study, subject)
    return analyses.queue_analysis(study, analyst, RECIPE, name=NAME)


@pytest.fixture
def inbox(monkeypatch, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    with smtp_listener() as server:
        monkeypatch.setenv("SYLVIAN_MAIL_URL", f"smtp://{server.address}")
        monkeypatch.setenv("SYLVIAN_MAIL_FROM", "sylvian@example.org")
        monkeypatch.setenv("SYLVIAN_URL", "https://sylvian.example.org/")
        yield server.messages


def mail_all():
    while mailer.mail_next():
        pass


def end(job, state):
    type(job).objects.filter(pk=job.pk).update(state=State.QUEUED)
    assert attempts.claim(job) and attempts.end(job, state)


def unread(client):
    return client.get(url("notices-unread")).json()["unread"]


def test_the_starter_is_told_once_and_reading_clears_it(analysis, analyst, owner, client_of, inbox):
    browser = client_of(analyst)
    assert unread(browser) == 0
    fail_subject(analysis, "Kowalski", "Kowalski.fif is damaged.")
    assert not inbox  # nothing is sent by the transaction that ends the job
    mail_all()
    mail_all()
    (message,), notice = inbox, Notice.objects.get()
    assert message["To"] == analyst.email and message["Bcc"] is None
    assert message["Subject"].strip() == f"Sylvian: Analysis #{analysis.pk} “{NAME}” has failed"
    assert message.get_content_type() == "text/plain"
    assert f"https://sylvian.example.org{url('notice', notice)}\r\n" in message.get_content()
    assert "Kowalski" not in message.as_string() + message.get_content()

    page = Page(browser.get(url("notices")))
    assert NAME in page.text and "blink" not in [tag for tag, _ in page.tags]
    assert (unread(browser), unread(client_of(owner))) == (1, 0)
    assert client_of(owner).get(url("notice", notice)).status_code == 404
    browser.get(url("analysis", analysis), headers={"HX-Request": "true"})
    assert unread(browser) == 1
    assert "1 of 2 subjects failed" in Page(browser.get(url("notice", notice), follow=True)).text
    assert unread(browser) == 0


def test_a_retry_and_a_cancel_tell_the_others(analysis, analyst, owner, client_of):
    client_of(owner).post(url("analysis-cancel", analysis))
    assert list(Notice.objects.values_list("user", "state")) == [(analyst.pk, "cancelled")]
    client_of(owner).post(url("analysis-retry", analysis))
    finish(analysis, "It switched.")
    told = Notice.objects.filter(state=State.DONE).values_list("user", flat=True)
    assert sorted(told) == sorted([analyst.pk, owner.pk])


def test_a_job_that_the_sweeper_gives_up_on_is_told_too(analysis):
    long_ago = timezone.now() - timedelta(hours=1)
    for step in Step.objects.filter(state=State.QUEUED):
        attempts.claim(step)
    Step.objects.update(attempts=sweeper.MAX_ATTEMPTS, heartbeat=long_ago)
    sweeper.sweep(Lane.ANALYSES, 1)
    assert Notice.objects.get().state == State.FAILED


def test_mail_is_tried_again_later_and_then_given_up(analysis, analyst, inbox):
    finish(analysis, "It switched.")
    address, analyst.email = analyst.email, "nobody@example.org"
    analyst.save()
    for attempt in range(1, len(mailer.PAUSES) + 2):
        Notice.objects.exclude(mail_due=None).update(mail_due=timezone.now())
        mail_all()
        assert Notice.objects.get().mail_attempts == attempt
    assert Notice.objects.get().mail_due is None and not inbox

    Notice.objects.update(mail_attempts=1, mail_due=timezone.now())
    analyst.email = address
    analyst.save()
    mail_all()
    assert len(inbox) == 1 and Notice.objects.get().mail_due is None


def test_a_second_worker_leaves_alone_what_one_is_sending(analysis, monkeypatch):
    finish(analysis, "It switched.")
    found_meanwhile = []
    monkeypatch.setattr(mail, "send", lambda *_: found_meanwhile.append(mailer.mail_next()))
    mail_all()
    assert found_meanwhile == [False]


@pytest.mark.parametrize("change", ["nothing", "removed", "turned off", "stale"])
def test_no_mail_that_is_no_longer_wanted(change, analysis, analyst, client_of, inbox):
    finish(analysis, "It switched.")
    browser = client_of(analyst)
    if change == "removed":
        Membership.objects.filter(user=analyst).delete()
        assert browser.get(url("notice", Notice.objects.get())).status_code == 404
    elif change == "turned off":
        assert "mail_notices" not in Page(browser.post(url("notices"), follow=True)).fields
    elif change == "stale":
        Notice.objects.update(created=timezone.now() - mailer.STALE_AFTER)
    mail_all()
    assert len(inbox) == (change == "nothing")
    assert unread(browser) == (change != "removed")


@pytest.mark.parametrize(
    ("state", "minutes", "rings"), [("done", 0, False), ("done", 5, True), ("failed", 0, True)]
)
def test_a_quick_import_makes_no_noise(state, minutes, rings, study, analyst, client_of):
    batch = open_batch(study, analyst, [("Kowalski.fif", 1)])
    Batch.objects.update(created=timezone.now() - timedelta(minutes=minutes))
    end(batch, state)
    notice, browser = Notice.objects.get(), client_of(analyst)
    assert unread(browser) == bool(notice.mail_due) == rings and "Kowalski" not in notice.text
    assert browser.get(url("notice", notice)).url == url("data-batch", batch)
    Membership.objects.update(role="viewer")
    assert browser.get(url("notice", notice)).status_code == 404


def test_a_notice_goes_with_its_export(analysis, study, analyst, client_of):
    export = queue_export(study, analyst, ExportOptions())
    end(export, State.FAILED)
    notice = Notice.objects.get()
    assert client_of(analyst).get(url("notice", notice)).url == url("data-export", export)
    delete_export(export)
    assert not Notice.objects.exists()


def test_the_api_and_a_token_for_one_study(analysis, study, analyst, api_of):
    finish(analysis, "It switched.")
    other = create_study(analyst, "Other")
    end(open_batch(other, analyst, [("a.fif", 1)]), State.FAILED)
    api = api_of(analyst)
    assert [each["study"] for each in api("GET", "/notices").json()] == [other.pk, study.pk]

    narrow = Client(headers={"Authorization": f"Bearer {create_token(analyst, study=study)}"})
    assert [each["analysis"] for each in narrow.get("/api/v1/notices").json()] == [analysis.pk]
    assert narrow.post("/api/v1/notices/read", {}, "application/json").status_code == 204
    (left,) = api("GET", "/notices?unread=true").json()
    assert left["study"] == other.pk
    api("POST", "/notices/read", {"ids": [left["id"], 10**30]})
    assert api("GET", "/notices?unread=true").json() == []

    off = {"mail": False}
    assert narrow.put("/api/v1/notices/preferences", off, "application/json").status_code == 403
    assert api("PUT", "/notices/preferences", off).json() == off
    assert api("GET", "/notices/preferences").json() == off
