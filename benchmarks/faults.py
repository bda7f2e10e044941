"""Seconds from each fault of tests/faults to the finished result, with the default lease.

    python benchmarks/faults.py [PYTEST OPTIONS]

A time starts when the fault is over, or when a worker freezes. It includes the rest of a tiny
analysis, so the job itself resumed a few seconds sooner.
"""

import sys
from pathlib import Path

import pytest

LIMIT_SECONDS = 60


class Stopwatch:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}

    def pytest_collection_finish(self) -> None:
        sys.modules["tests.support.lab"].SETTINGS.clear()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if seconds := dict(report.user_properties).get("seconds"):
            name = report.nodeid.partition("::test_")[2]
            self.seconds[name.replace("_", " ")] = float(str(seconds))


def main() -> int:
    tests, stopwatch = Path(__file__).resolve().parents[1] / "tests" / "faults", Stopwatch()
    status = pytest.main([str(tests), "-q", "-k", "not undisturbed", *sys.argv[1:]], [stopwatch])
    for fault, seconds in stopwatch.seconds.items():
        print(f"{seconds:6.1f} s  {fault}")
    return status or any(seconds > LIMIT_SECONDS for seconds in stopwatch.seconds.values())


if __name__ == "__main__":
    sys.exit(main())
