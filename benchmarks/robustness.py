"""What 100 variants of group-level settings cost, beside one full run of the same recipe.

Both start from an empty cache, plan, compute, and write the report. A table of connectivity is the
hardest case, since its full run is only the group step.
"""

import argparse
import tempfile
import time
from pathlib import Path
from typing import Any

import yaml

import sylvian
from sylvian.pipelines.lateralization.simulation import simulate

VARY = {
    "windows.before.start": [0.1, 0.15, 0.25, 0.3],
    "windows.before.end + windows.after.start": [0.37, 0.39, 0.44, 0.46],
    "windows.after.end": [0.65],
    "measure": ["wpli_debiased"],
}


def timed(recipe: dict[str, Any], data: Path, out: Path, cache: Path) -> float:
    started = time.process_time()
    result = sylvian.run(recipe, data, out, cache=cache)
    assert "robustness" not in recipe or result.summary["robustness"]["variants"] == 100
    return time.process_time() - started


def compare(name: str, recipe: dict[str, Any], data: Path, folder: Path) -> None:
    checked = recipe | {"robustness": {"vary": VARY}}
    timed(checked, data, folder / "warm", folder / "warm-cache")  # imports and compiled kernels
    full = timed(recipe, data, folder / "plain", folder / "cache")
    after = timed(checked, data, folder / "after", folder / "cache")
    afresh = timed(checked, data, folder / "afresh", folder / "new-cache")
    print(
        f"{name}: one full run {full:.1f} CPU-s; with 100 variants {afresh:.1f} s "
        f"({afresh / full:.2f}x); the check after that run {after:.1f} s ({after / full:.2f}x)"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--subjects", type=int, default=6)
    subjects = parser.parse_args().subjects
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        simulate(folder / "data", subjects=subjects)
        recipe = yaml.safe_load((folder / "data" / "recipe.yaml").read_text())
        compare("Recordings", recipe, folder / "data", folder / "recordings")
        table = folder / "recordings" / "plain" / "tables" / "connectivity.tsv"
        compare("Their table", {"analysis": "lateralization"}, table, folder / "table")


if __name__ == "__main__":
    main()
