"""How fast backup, verify and restore are, beside tar on the same files.

    python benchmarks/backup.py [--megabytes 2000]

It needs three times that much room. Times include starting the command and flushing to disk.
"""

import argparse
import hashlib
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from sylvian_platform.startup import start_django

FILE_MEGABYTES = 50


def fill(megabytes: int) -> None:
    start_django()

    from sylvian_platform.models import Study

    study = Study.objects.create(name="Benchmark")
    for _ in range(megabytes // FILE_MEGABYTES):
        content = os.urandom(FILE_MEGABYTES * 10**6)
        recording = study.recordings.create(name="raw.fif", format="fif")
        recording.folder.mkdir(parents=True)
        (recording.folder / "raw.fif").write_bytes(content)
        digest = hashlib.sha256(content).hexdigest()
        recording.files.create(path="raw.fif", role="main", sha256=digest, size=len(content))


def seconds(*commands: list[str | Path]) -> float:
    started = time.perf_counter()
    for command in commands:
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--megabytes", type=int, default=2000)
    megabytes = parser.parse_args().megabytes
    sylvian = Path(sys.executable).with_name("sylvian")
    os.environ.pop("DATABASE_URL", None)
    with TemporaryDirectory() as folder:
        data, archive = Path(folder) / "data", Path(folder) / "backup.tar"
        os.environ["SYLVIAN_DATA_DIR"] = str(data)
        fill(megabytes)
        times = {"tar": seconds(["tar", "cf", archive, "-C", data, "."], ["sync", archive])}
        archive.unlink()
        times["backup"] = seconds([sylvian, "backup", archive])
        times["verify"] = seconds([sylvian, "verify"])
        os.environ["SYLVIAN_DATA_DIR"] = str(Path(folder) / "restored")
        times["restore"] = seconds([sylvian, "restore", archive])
    for name, taken in times.items():
        ratio = taken / times["tar"]
        print(f"{name:8} {taken:6.1f} s {megabytes / taken:6.0f} MB/s {ratio:5.1f} x tar's time")


if __name__ == "__main__":
    main()
