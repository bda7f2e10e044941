import socket
from contextlib import closing
from datetime import timedelta

import pytest
from django.utils import timezone

from sylvian import InputError
from sylvian_frontend.cli import main
from sylvian_platform import vital_signs
from sylvian_platform.broker import Lane
from sylvian_platform.models import WorkerProcess
from sylvian_platform.serving import network
from sylvian_platform.serving.server import first_admin


def test_the_server_listens_on_loopback_unless_told_otherwise(capsys):
    with closing(network.listen(0)) as listener:
        assert network.local_address(listener).startswith("http://127.0.0.1:")
        assert listener.getsockname()[0] == "127.0.0.1"
    assert main(["serve", "--host", "http://lab"]) == 2
    assert "--host must be an IP address" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("url", "setting", "trusted"),
    [
        ("", "", None),
        ("https://sylvian.example.org", "", "127.0.0.1"),
        ("https://sylvian.example.org", " 192.0.2.7", "192.0.2.7"),
        ("", "*", "*"),
    ],
)
def test_which_proxy_is_trusted(monkeypatch, url, setting, trusted):
    monkeypatch.setenv("SYLVIAN_URL", url)
    monkeypatch.setenv("SYLVIAN_TRUSTED_PROXY", setting)
    assert network.trusted_proxy() == trusted


def test_a_proxys_name_is_refused_since_it_would_never_match(monkeypatch):
    monkeypatch.setenv("SYLVIAN_TRUSTED_PROXY", "proxy")
    with pytest.raises(InputError, match="IP address"):
        network.trusted_proxy()


def test_only_the_first_administrator_is_named_by_the_setting(db, monkeypatch):
    for named in ("Head@example.org", "other@example.org"):
        monkeypatch.setenv("SYLVIAN_ADMIN", named)
        assert first_admin().email == "head@example.org"
    monkeypatch.setenv("SYLVIAN_ADMIN", "head")
    with pytest.raises(InputError, match="SYLVIAN_ADMIN must be"):
        first_admin()


def test_a_worker_is_healthy_only_while_both_its_lanes_report(db):
    now = timezone.now()
    facts = {"pid": 1, "slots": 1, "memory": 1, "started": now, "seen": now + timedelta(hours=1)}
    for host in (socket.gethostname(), "another machine"):
        for lane in Lane:
            WorkerProcess.objects.create(host=host, lane=lane, **facts)
    assert vital_signs.silent_lanes() is None
    here = WorkerProcess.objects.filter(host=socket.gethostname(), lane=Lane.IMPORTS)
    here.update(seen=now - timedelta(hours=1))
    assert vital_signs.silent_lanes() == "No worker on this machine reports for imports."


def test_a_sweeper_is_healthy_only_after_a_recent_sweep(data_folder, monkeypatch):
    (data_folder / "locks").mkdir(exist_ok=True)
    assert main(["health", "sweeper"]) == 1
    monkeypatch.setattr(vital_signs.time, "time", lambda: 1000.0)
    vital_signs.note_sweep()
    assert main(["health", "sweeper"]) == 0
    monkeypatch.setattr(vital_signs.time, "time", lambda: 1100.0)
    assert vital_signs.sweep_fault() == "The last sweep ended 100 s ago."
