import pytest


@pytest.fixture
def with_mail(monkeypatch):
    """Mail goes to Django's outbox."""
    monkeypatch.setenv("SYLVIAN_MAIL_URL", "smtp://127.0.0.1")
    monkeypatch.setenv("SYLVIAN_MAIL_FROM", "sylvian@example.org")


@pytest.fixture
def invite(study, owner):
    """`invite(email)` is the link that the study's owner gets to copy."""
    from sylvian_platform.services import invitations

    return lambda email, role="viewer": invitations.invite(study, owner, email, role).link
