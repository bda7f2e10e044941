import pytest

from sylvian_frontend.cli import main
from sylvian_platform import data_folder, startup


@pytest.mark.parametrize("action", ["token", "two-factor-off"])
def test_a_mistyped_data_folder_is_refused_and_not_made(action, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SYLVIAN_DATA_DIR", str(tmp_path / "typo"))
    assert main(["user", action, "you@example.org"]) == 2
    assert "Check SYLVIAN_DATA_DIR" in capsys.readouterr().err
    assert not (tmp_path / "typo").exists()


def test_an_account_that_starts_a_new_install_says_so(db, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SYLVIAN_DATA_DIR", str(tmp_path / "typo"))
    monkeypatch.setattr(startup, "start_django", data_folder.prepare)
    for is_new in (True, False):
        assert main(["user", "add", "you@example.org"]) == 0
        out, err = capsys.readouterr()
        assert "/link/" in out and ("made a new install" in err) == is_new
