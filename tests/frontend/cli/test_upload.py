from sylvian_frontend.cli import main
from sylvian_frontend.cli.uploader import Uploader


def test_each_verdict_names_its_file_once(monkeypatch, tmp_path, capsys):
    verdicts = [
        {"path": "bad/empty.fif", "verdict": "failed", "message": "bad/empty.fif is empty."},
        {"path": "a.txt", "verdict": "unused", "message": "Not part of a recording."},
        {"path": "b.fif", "verdict": "imported", "message": ""},
    ]
    monkeypatch.setattr(Uploader, "upload", lambda *_: verdicts)
    monkeypatch.setenv("SYLVIAN_URL", "http://sylvian.invalid")
    monkeypatch.setenv("SYLVIAN_TOKEN", "token")
    (tmp_path / "b.fif").touch()
    assert main(["upload", str(tmp_path), "--study", "1"]) == 2
    out, err = capsys.readouterr()
    assert out.splitlines()[:3] == [
        "failed     bad/empty.fif is empty.",
        "unused     a.txt: Not part of a recording.",
        "imported   b.fif",
    ]
    assert err.count("bad/empty.fif") == 1
