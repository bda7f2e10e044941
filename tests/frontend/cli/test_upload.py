from functools import partial

import httpx
import pytest
from django.test import Client

from sylvian_frontend.cli import main
from sylvian_frontend.cli.uploader import Uploader
from sylvian_platform.models import Batch, Recording
from sylvian_platform.services.accounts import create_token
from tests.support.imports import fif, run_batch
from tests.support.zips import zipped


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


@pytest.fixture
def upload(study, analyst, no_children, monkeypatch):
    """The command, talking to Django's test client. The import runs while it waits."""
    client = Client()

    def answer(request):
        headers = {name: value for name, value in request.headers.items() if name != "host"}
        kind = headers.pop("content-type", "")
        address = request.url.raw_path.decode()
        got = client.generic(request.method, address, request.read(), kind, headers=headers)
        return httpx.Response(got.status_code, headers=dict(got.headers), content=got.content)

    monkeypatch.setattr(
        httpx, "Client", partial(httpx.Client, transport=httpx.MockTransport(answer))
    )
    monkeypatch.setattr("time.sleep", lambda _: run_batch(Batch.objects.first()))
    monkeypatch.setenv("SYLVIAN_URL", "http://localhost")
    monkeypatch.setenv("SYLVIAN_TOKEN", create_token(analyst))
    return lambda path, *more: main(["upload", str(path), "--study", str(study.pk), *more])


def test_a_zips_members_are_read_with_the_options_and_reported(upload, tmp_path, capsys):
    (tmp_path / "s.zip").write_bytes(zipped({"sub-01_raw.fif": fif(), "sub-02_raw.fif": b"text"}))
    assert upload(tmp_path / "s.zip", "--option", "shortest_evnt=3") == 2
    assert "Did you mean 'shortest_event'" in capsys.readouterr().err
    assert upload(tmp_path / "s.zip", "--option", "shortest_event=3") == 2
    lines = [line.replace(":", " ").split()[:2] for line in capsys.readouterr().out.splitlines()]
    assert lines[1:4] == [
        ["imported", "s.zip"],
        ["imported", "s/sub-01_raw.fif"],
        ["failed", "s/sub-02_raw.fif"],
    ]
    assert Recording.objects.get().options == {"shortest_event": 3}


def test_an_upload_token_is_enough_and_a_read_token_is_not(
    study, analyst, upload, tmp_path, monkeypatch, capsys
):
    (tmp_path / "sub-01_raw.fif").write_bytes(fif())
    for scope, status in (("read", 2), ("upload", 0)):
        monkeypatch.setenv("SYLVIAN_TOKEN", create_token(analyst, scope=scope, study=study))
        assert upload(tmp_path / "sub-01_raw.fif") == status
    assert "upload or full; yours is read" in capsys.readouterr().err
    assert Recording.objects.get().subject_label == "01"
