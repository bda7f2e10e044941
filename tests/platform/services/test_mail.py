import base64
import socket

import pytest

from sylvian import InputError
from sylvian_platform.services import invitations, mail
from tests.support.smtp import smtp_listener


@pytest.fixture
def listener(settings, monkeypatch):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    with smtp_listener() as server:
        monkeypatch.setenv("SYLVIAN_MAIL_URL", f"smtp://lab:p%40ss%2F@{server.address}")
        monkeypatch.setenv("SYLVIAN_MAIL_FROM", "Sylvian <sylvian@example.org>")
        yield server


def test_text_arrives_as_text_and_adds_no_header(listener):
    mail.send("a@example.org", "Größe\r\nBcc: b@example.org\0\ud800", "<b>ä</b>\n\ud800=1+1")
    [message] = listener.messages
    assert message["Subject"] == "Größe Bcc: b@example.org" and "Bcc" not in message
    assert message.get_content_type() == "text/plain"
    assert message.get_content().splitlines() == ["<b>ä</b>", " =1+1"]
    recipients = [line for line in listener.commands if line.upper().startswith("RCPT")]
    assert len(recipients) == 1 and "<a@example.org>" in recipients[0]
    assert "AUTH PLAIN " + base64.b64encode(b"\0lab\0p@ss/").decode() in listener.commands


@pytest.mark.parametrize(
    ("to", "cause"),
    [
        ("nobody@example.org", "550 No such mailbox$"),
        ("a@example.org\nBcc: b@example.org", "not an"),
    ],
)
def test_a_failure_names_its_cause(listener, to, cause):
    with pytest.raises(mail.MailError, match=cause):
        mail.send(to, "Subject", "Text")
    assert not listener.messages


def test_no_password_goes_to_a_server_that_lacks_tls(listener, monkeypatch):
    monkeypatch.setenv("SYLVIAN_MAIL_URL", f"smtp+tls://lab:secret@{listener.address}")
    with pytest.raises(mail.MailError, match="STARTTLS"):
        mail.send("a@example.org", "Subject", "Text")
    assert not any(line.startswith("AUTH") for line in listener.commands)


def test_a_silent_server_is_given_up_on(listener, monkeypatch):
    monkeypatch.setattr(mail, "_SECONDS_TO_ANSWER", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("SYLVIAN_MAIL_URL", f"smtp://127.0.0.1:{silent.getsockname()[1]}")
        with pytest.raises(mail.MailError, match="timed out"):
            mail.send("a@example.org", "Subject", "Text")


def test_an_invitation_gives_its_link_only_if_the_mail_fails(listener, study, owner):
    sent = invitations.invite(study, owner, "guest@example.org", "viewer")
    assert sent.link is None and "/invitation/" in listener.messages[0].get_content()
    failed = invitations.invite(study, owner, "nobody@example.org", "viewer")
    assert "/invitation/" in failed.link and "No such mailbox" in failed.mail_error
    assert list(study.invitations.values_list("mailed", flat=True)) == [True, False]


@pytest.mark.parametrize(
    ("url", "sender", "cause"),
    [
        ("mail.example.org", "a@example.org", "must look like"),
        ("http://mail.example.org:25", "a@example.org", "must look like"),
        ("smtps://lab:hunter2@mail.example.org:port", "a@example.org", "must look like"),
        ("smtp://lab:hunter2@mail.example.org", "a@example.org", "unencrypted"),
        ("smtps://mail.example.org", "", "SYLVIAN_MAIL_FROM"),
    ],
)
def test_a_bad_setting_is_named_without_its_password(monkeypatch, url, sender, cause):
    monkeypatch.setenv("SYLVIAN_MAIL_URL", url)
    monkeypatch.setenv("SYLVIAN_MAIL_FROM", sender)
    with pytest.raises(InputError, match=cause) as refusal:
        mail.is_set_up()
    assert "hunter2" not in str(refusal.value)
