"""Whether "Could I have seen it?" tells the truth: its false-positive rate, and its power.

Pilots are simulated studies, in which couplings are planted. Their predicted power is set beside
the share of fresh, disjoint cohorts in which the ordinary pipeline finds a coupling that the
simulator itself made: with patches of cortex, an error of head position, and no planting code.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import sylvian
from sylvian.engine.results import Result
from sylvian.pipelines.lateralization.simulated_subject import SITES, make_subject, record
from sylvian.pipelines.lateralization.simulation import COUPLED, SFREQ
from sylvian.simulate.files import write_recording
from sylvian.simulate.heads import canonical_scanner

MOMENT = 20  # nAm
RECIPE = {"analysis": "lateralization", "cleaning": "none", "region_signal": "peak"}
RECIPE |= {"surrogates": {"count": 0}, "evoked": {"include": False}, "spectra": {"include": False}}


def write_cohort(folder: Path, size: int, trials: int, seed: list[int], **truth: float) -> Path:
    folder.mkdir()
    scanner = canonical_scanner(SFREQ)
    for number in range(size):
        rng = np.random.default_rng([*seed, number])
        subject = replace(make_subject(scanner, rng), frequency=10, delay=0.025, **truth)
        data, onsets = record(subject, rng, trials, COUPLED["left-to-right"])
        path = folder / f"sub-{number + 1:02}_task-covert_meg.fif"
        write_recording(path, subject.head.recorded, data, onsets, ["pa"] * trials)
    return folder


def analyse(data: Path, name: str, **detection: object) -> Result:
    recipe = RECIPE | {"detection": {"include": bool(detection), **detection}}
    return sylvian.run(recipe, data, f"{data}-{name}", cache=f"{data}-cache")


def pilot(root: Path, number: int, options: argparse.Namespace) -> list[pd.DataFrame]:
    """False positives beside a strong real switch, and power where only the planted rhythm is."""
    size = (options.subjects, options.trials)
    asked = {"strengths": [options.strength], "trials": [options.trials]}
    strong = write_cohort(root / "strong", *size, [1, number], coupling=0.9)
    nulls = analyse(strong, "nulls", **asked).table("detection_power")
    silent = write_cohort(root / "silent", *size, [2, number], moment=0.0)
    asked |= {"regions": list(SITES.values())}
    moment = analyse(silent, "unit", **asked, repeats=8).summary["detection"]["moment_nam"]
    matched = analyse(silent, "matched", **asked, source_power=(MOMENT / moment) ** 2)
    power = matched.table("detection_power")
    return [nulls[nulls["planted"] != "coupling"], power[power["planted"] == "coupling"]]


def fresh_contrasts(root: Path, number: int, options: argparse.Namespace) -> np.ndarray:
    truth = {"coupling": options.strength, "moment": MOMENT * 1e-9}
    data = write_cohort(root / "fresh", options.subjects, options.trials, [3, number], **truth)
    means = analyse(data, "plain").table("subject_windows")
    means = means.pivot(index="subject", columns="window", values="li")
    return (means["before"] - means["after"]).to_numpy()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"pilots": 6, "cohorts": 40, "subjects": 8, "trials": 42}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--strength", type=float, default=0.2)
    options = parser.parse_args()

    tables, contrasts = [], []
    for number in range(max(options.pilots, options.cohorts)):
        with tempfile.TemporaryDirectory() as root:
            if number < options.pilots:
                tables += pilot(Path(root), number, options)
            if number < options.cohorts:
                contrasts += fresh_contrasts(Path(root), number, options).tolist()
    rates = pd.concat(tables).groupby(["planted", "subjects"])["rate"].agg(["mean", "sem"])
    print(f"Predicted, over {options.pilots} pilots:\n{rates.round(3).to_string()}")
    for size, predicted in rates.loc["coupling", "mean"].items():
        cohorts = np.reshape(contrasts[: len(contrasts) // size * size], (-1, size))
        if len(cohorts):
            test = stats.ttest_1samp(cohorts, 0, axis=1)
            found = int(np.sum((test.pvalue < 0.05) & (test.statistic < 0)))
            low, high = stats.binomtest(found, len(cohorts)).proportion_ci()
            print(
                f"{size} subjects: predicted {predicted:.2f}; found in {found} of {len(cohorts)} "
                f"fresh cohorts, {found / len(cohorts):.2f} [{low:.2f}, {high:.2f}]"
            )


if __name__ == "__main__":
    main()
