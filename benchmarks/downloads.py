"""Time and memory for the workbook and the zip of a large result, beside pandas and openpyxl.

python benchmarks/downloads.py [--rows N]
"""

import argparse
import json
import resource
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from sylvian.engine.archive import write_archive
from sylvian.engine.results import Result
from sylvian.engine.workbook import write_workbook

MEASURES = ("wpli", "wpli_debiased", "dpli", "psi", "p_surrogate", "median", "percentile")
PIECE = 50_000


def write_result(folder: Path, rows: int) -> Result:
    """One table of the connectivity table's width, with numbers that do not compress."""
    (folder / "tables").mkdir(parents=True)
    (folder / "summary.json").write_text(json.dumps({"analysis": "none", "simulated": True}))
    (folder / "provenance.json").write_text("{}")
    (folder / "methods.md").write_text("")
    random = np.random.default_rng(0)
    labels = {"subject": "01", "condition": "covert", "band": "alpha", "connection": "6v-A4"}
    labels |= {"hemisphere": "lh", "parent": "premotor-auditory"}
    for start in range(0, rows, PIECE):
        count = min(PIECE, rows - start)
        numbers = {"time": np.arange(count) % 201 / 250, "n_trials": 100}
        numbers |= {name: random.random(count) for name in MEASURES}
        pd.DataFrame(labels | numbers).to_csv(
            folder / "tables" / "connectivity.tsv",
            sep="\t",
            index=False,
            mode="a",
            header=not start,
        )
    return Result(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2**20 - 1)
    rows = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as scratch:
        result = write_result(Path(scratch, "result"), rows)
        seconds = {}
        for name, write in (("tables.xlsx", write_workbook), ("result.zip", write_archive)):
            started = time.process_time()
            write(result, out := Path(scratch, name))
            seconds[name] = time.process_time() - started
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
            print(
                f"{name}: {rows:,} rows, {seconds[name]:.1f} CPU s, "
                f"{out.stat().st_size / 1e6:.0f} MB, peak memory {peak:.0f} MB"
            )
        # Last, since it holds every cell in memory.
        part = pd.read_csv(result.path / "tables" / "connectivity.tsv", sep="\t", nrows=PIECE)
        started = time.process_time()
        part.to_excel(Path(scratch, "peer.xlsx"), index=False, engine="openpyxl")
        peer = (time.process_time() - started) * rows / len(part)
        print(
            f"pandas with openpyxl, extrapolated from {len(part):,} rows: {peer:.0f} CPU s, "
            f"{peer / seconds['tables.xlsx']:.1f} times as long"
        )


if __name__ == "__main__":
    main()
