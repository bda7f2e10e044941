import pytest

from sylvian_frontend.cli import main
from sylvian_platform.services.tokens import find_token


@pytest.fixture
def make(analyst, monkeypatch):
    monkeypatch.setattr("sylvian_frontend.cli.user_token.open_install", lambda: None)
    return lambda *flags: main(["user", "token", analyst.email, *map(str, flags)])


def test_a_token_has_the_limits_asked_for_and_no_others(study, make, capsys):
    assert (
        make() == make("--name", "MEG", "--scope", "upload", "--study", study.pk, "--days", 7) == 0
    )
    plain, limited = map(find_token, capsys.readouterr().out.splitlines())
    assert not plain.limited
    assert (limited.name, limited.scope, limited.study) == ("MEG", "upload", study)
    assert round((limited.expires - limited.created).total_seconds() / 86400) == 7


@pytest.mark.parametrize(
    ("flag", "value", "cause"),
    [
        ("--scope", "reed", "Choose from read, upload, full"),
        ("--study", 10**30, "is not a member of study"),
        ("--days", 0, "from 1 to 3,650 days"),
    ],
)
def test_a_bad_limit_makes_no_token(analyst, make, capsys, flag, value, cause):
    assert make(flag, value) == 2
    out, err = capsys.readouterr()
    assert cause in err and not out and not analyst.tokens.exists()
