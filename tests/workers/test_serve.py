"""`sylvian upload` and `sylvian worker` beside a real server. tests/faults has the rest."""

import signal
import socket
import subprocess

import pytest

from tests.support.server import SYLVIAN, environment, serve, sylvian

pytestmark = pytest.mark.slow


def test_upload_resumes_and_a_separate_worker_imports(tmp_path, shared_data):
    (tmp_path / "data/broker/appendonlydir").mkdir(parents=True)
    (tmp_path / "data/broker/appendonlydir/appendonly.aof.manifest").write_text("damaged\n")
    with serve(tmp_path / "data", "--workers", "0") as server:
        token = server.token()
        api = server.api(token=token)
        study = api.post("/studies", json={"name": "Speech"}).json()["id"]
        header = shared_data / "eeglab" / "eeglab_data.set"
        pair = [header.with_suffix(".fdt"), header]
        sent = [*pair, header.with_name("eeglab_chan32.locs")]
        files = [{"path": path.name, "size": path.stat().st_size} for path in sent]
        batch = api.post(f"/studies/{study}/batches", json={"files": files}).json()
        headers = {"Tus-Resumable": "1.0.0", "Upload-Offset": "0"}
        headers["Content-Type"] = "application/offset+octet-stream"
        wrong_start = api.patch(
            server.url + batch["files"][0]["url"], content=b"?", headers=headers
        )
        assert wrong_start.status_code == 204

        worker = subprocess.Popen(
            [*SYLVIAN, "worker"], env=environment(server.data_dir), start_new_session=True
        )
        try:
            resumed = server.run("upload", header, "--study", study, token=token)
            (tmp_path / "sub-02_raw.fif").write_text("not data")
            broken = server.run(
                "upload", tmp_path / "sub-02_raw.fif", "--study", study, token=token
            )
        finally:
            worker.send_signal(signal.SIGINT)
        assert worker.wait(60) == 0

        assert resumed.returncode == 0 and "Resuming" in resumed.stdout
        [stored] = server.data_dir.glob("studies/*/recordings/*/eeglab_data.fdt")
        assert stored.read_bytes() == pair[0].read_bytes()
        assert broken.returncode == 2 and "sub-02_raw.fif" in broken.stderr
        for wrong, hint in [({"token": "wrong"}, "token"), ({"token": token}, "no such study")]:
            refused = server.run("upload", header, "--study", study + 1, **wrong)
            assert refused.returncode == 2 and hint in refused.stderr


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refused = sylvian(tmp_path, "serve", "--port", port)
    assert refused.returncode == 2
    assert refused.stderr == f"sylvian: Port {port} is in use. Choose another with --port.\n"
