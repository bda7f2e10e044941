"""A worker that boots before everything else."""

import pytest
from django.db import OperationalError

from sylvian import InputError
from sylvian_frontend.cli import main
from sylvian_platform import data_folder, pairing, schema, waiting
from sylvian_platform.models import Installation
from sylvian_platform.serving import embedded_broker, workers


@pytest.fixture
def booting(db, tmp_path, monkeypatch):
    """Gives what happens, one at each wait, and gets what was awaited and whether work began."""
    monkeypatch.setenv("SYLVIAN_DATA_DIR", str(tmp_path / "shared"))
    monkeypatch.setenv("REDIS_URL", f"unix://{tmp_path}/no-broker")
    monkeypatch.setattr("sylvian_platform.startup.load_django", lambda: None)
    monkeypatch.setattr("sylvian_platform.startup.connection.close", lambda: None)
    monkeypatch.setattr(embedded_broker, "unread", lambda lane: None)
    monkeypatch.setattr(workers, "start_workers", lambda count: [])
    told, events = [], []
    monkeypatch.setattr(waiting, "sleep", lambda _: events.pop(0)())
    monkeypatch.setattr(waiting.logger, "warning", lambda _, what, *a, **k: told.append(what))
    monkeypatch.setattr(workers, "_run_beside_server", lambda *_: told.append("working"))
    return events, told


def test_it_says_once_what_it_waits_for_and_then_works(booting, tmp_path, monkeypatch):
    events, told = booting
    is_up_to_date = schema.is_up_to_date

    def away():
        raise OperationalError("connection refused")

    def nothing_was_made():
        assert not (tmp_path / "shared").exists()

    monkeypatch.setattr(schema, "is_up_to_date", away)
    events += [
        nothing_was_made,
        data_folder.prepare,
        lambda: monkeypatch.setattr(schema, "is_up_to_date", is_up_to_date),
        pairing.pair,
        lambda: monkeypatch.setattr(embedded_broker, "unread", lambda lane: 0),
    ]
    assert main(["worker"]) == 0
    assert told == ["data folder", "database", "server", "broker", "working"]


def test_what_will_not_mend_itself_is_refused(booting):
    data_folder.prepare()
    pairing.pair()
    Installation.objects.update(version="0.1.0")
    assert main(["worker"]) == 2


def test_an_embedded_install_does_not_wait(booting, monkeypatch):
    monkeypatch.delenv("REDIS_URL")
    with pytest.raises(InputError, match="start 'sylvian serve' first"):
        waiting.wait_for(data_folder.require_prepared)
