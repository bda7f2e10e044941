"""A large upload to a real server that is killed halfway: memory, checksum and throughput.

    python benchmarks/upload.py [--gigabytes 4] [--folder DIR]

The file is random bytes, sent with the client of `sylvian upload`. The folder needs
room for it twice. The reference is a plain copy that hashes and syncs what it writes.
"""

import argparse
import hashlib
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import numpy as np
import psutil

from sylvian.io.checksums import file_sha256
from sylvian_frontend.cli.uploader import Uploader
from sylvian_platform.checksums import BLOCK

SYLVIAN = [sys.executable, "-c", "import sys, sylvian_frontend.cli as c; sys.exit(c.main())"]
TARGET_BYTES = 100 * 10**6


class Server:
    """`sylvian serve` without workers, and the most memory that its web process has used."""

    def __init__(self, process: subprocess.Popen[str], port: int) -> None:
        self.process, self.port = process, port
        self.url = f"http://127.0.0.1:{port}"
        self._watched = psutil.Process(process.pid)
        self.idle = self.peak = self._watched.memory_info().rss
        threading.Thread(target=self._sample, daemon=True).start()

    def _sample(self) -> None:
        with suppress(psutil.NoSuchProcess):
            while self.process.poll() is None:
                self.peak = max(self.peak, self._watched.memory_info().rss)
                time.sleep(0.01)


@contextmanager
def serving(port: int = 0) -> Iterator[Server]:
    command = [*SYLVIAN, "serve", "--port", str(port), "--workers", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            started = re.search(r"port (\d+)", process.stdout.readline())
            if not started:
                sys.exit("The server did not start.")
            yield Server(process, int(started[1]))
        finally:
            process.terminate()


def write_noise(path: Path, size: int) -> None:
    rng = np.random.default_rng(0)
    with path.open("wb") as file:
        while left := size - file.tell():
            file.write(rng.bytes(min(BLOCK, left)))
        file.flush()
        os.fsync(file.fileno())


def copy_and_hash(source: Path, target: Path) -> tuple[str, float]:
    started, digest = time.perf_counter(), hashlib.sha256()
    with source.open("rb") as old, target.open("wb") as new:
        while block := old.read(BLOCK):
            digest.update(block)
            new.write(block)
        new.flush()
        os.fsync(new.fileno())
    seconds = time.perf_counter() - started
    target.unlink()
    return digest.hexdigest(), seconds


def send_until_killed(server: Server, token: str, study: int, file: Path, data: Path) -> float:
    """Run `sylvian upload`, and kill the server when half has arrived. Returns the time taken."""
    command = [*SYLVIAN, "upload", str(file), "--study", str(study)]
    variables = os.environ | {"SYLVIAN_URL": server.url, "SYLVIAN_TOKEN": token}
    with subprocess.Popen(command, env=variables) as client:
        started = None
        while (arrived := stored_size(data)) < file.stat().st_size / 2:
            if client.poll() is not None:
                sys.exit("The upload stopped by itself.")
            started = started or (time.perf_counter() if arrived else None)
            time.sleep(0.005)
        server.process.kill()
        seconds = time.perf_counter() - (started or time.perf_counter())
        client.kill()  # it would wait for the server to come back
    return seconds


def stored_file(data: Path) -> Path | None:
    return next((p for p in data.glob("studies/*/uploads/*/*") if p.name.isdigit()), None)


def stored_size(data: Path) -> int:
    return file.stat().st_size if (file := stored_file(data)) else 0


def measure(folder: Path, size: int) -> bool:
    data, file = folder / "data", folder / "sub-01_raw.fif"
    for name in ("DATABASE_URL", "REDIS_URL", "SYLVIAN_URL"):
        os.environ.pop(name, None)
    os.environ["SYLVIAN_DATA_DIR"] = str(data)
    write_noise(file, size)
    expected, copying = copy_and_hash(file, folder / "copy")

    with serving() as first:
        token = subprocess.check_output([*SYLVIAN, "user", "token", "admin@localhost"], text=True)
        token = token.strip()
        with httpx.Client(headers={"Authorization": f"Bearer {token}"}, trust_env=False) as api:
            study = api.post(f"{first.url}/api/v1/studies", json={"name": "Upload"}).json()["id"]
        sending = send_until_killed(first, token, study, file, data)
    print(f"Killed the server with {stored_size(data) / size:.0%} on its disk.")
    with serving(first.port) as second:
        started = time.perf_counter()
        state = Uploader(second.url, token).deliver(study, {file.name: file}, {})["state"]
        sending += time.perf_counter() - started

    stored = stored_file(data)
    is_same = state == "queued" and stored is not None and file_sha256(stored) == expected
    growth = max(each.peak - each.idle for each in (first, second))
    print(f"Stored SHA-256: {'the same' if is_same else 'DIFFERENT'}")
    print(f"Growth of the web process: {growth / 1e6:.0f} MB (target: under 100)")
    print(f"Upload and check: {size / 1e6 / sending:.0f} MB/s")
    print(f"Plain copy with hashing: {size / 1e6 / copying:.0f} MB/s")
    print(f"Ratio: {copying / sending:.2f}")
    return is_same and growth < TARGET_BYTES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--gigabytes", type=float, default=4)
    parser.add_argument("--folder", type=Path, help="where to work (default: the temporary folder)")
    arguments = parser.parse_args()
    with TemporaryDirectory(dir=arguments.folder) as folder:
        passed = measure(Path(folder), round(arguments.gigabytes * 10**9))
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()
