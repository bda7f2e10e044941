import pytest

from sylvian import InputError
from sylvian.io.dataset import scan
from sylvian_frontend.cli import main
from tests.support.exports import everything_in
from tests.support.recordings import make_raw, save


@pytest.fixture
def command(tmp_path):
    for seed, name in enumerate(("dulcinea", "sancho")):
        save(make_raw(seed=seed, triggers=[(9, 257, 5)]), tmp_path / f"in/sub-{name}_raw.fif")
    return ["export", str(tmp_path / "in"), "--out", str(tmp_path / "out")]


def test_the_key_is_printed_and_stays_out_of_the_dataset(command, tmp_path, capsys):
    assert main([*command, "--option", "mask=255"]) == 0
    copies = scan(tmp_path / "out")
    assert [(c.subject, c.contents.events) for c in copies] == [("01", {"1": 1}), ("02", {"1": 1})]
    assert "sancho -> 0" in capsys.readouterr().out
    assert b"sancho" not in everything_in(tmp_path / "out")


def test_a_folder_that_holds_anything_is_refused(command, tmp_path, capsys):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/mine").write_text("keep")
    assert main(command) == 2
    assert "not an empty folder" in capsys.readouterr().err
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["mine"]


def test_one_failure_leaves_nothing(command, tmp_path, capsys, monkeypatch):
    def changed(source):
        if source.subject == "sancho":
            raise InputError("It has changed.")

    monkeypatch.setattr("sylvian.bids.dataset.require_unchanged", changed)
    assert main(command) == 2
    assert "sub-sancho_raw.fif: It has changed." in capsys.readouterr().err
    assert list((tmp_path / "out").iterdir()) == []
