"""How well each region signal and regularization recovers a planted coupling.

    python benchmarks/recovery.py [--subjects 6] [--parcels PEF PBelt] [--out rows.tsv]

Subjects come from the lateralization simulator, with one hemisphere coupled after the other. Every
scenario uses the same subjects. The columns are premotor-auditory wPLI while `coupled` and while
the `other_side` is, and the `ghost` wPLI between auditory and the silent somatosensory region.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from sylvian.connectivity.phase import cross_spectrum, dpli, wpli
from sylvian.pipelines.lateralization import simulation
from sylvian.simulate.heads import canonical_scanner
from sylvian.sources.atlas import Atlas, load_atlas
from sylvian.sources.beamformer import make_dics
from sylvian.sources.head_model import HeadModel, make_head_model
from sylvian.sources.parcels import HEMISPHERES, REGIONS
from sylvian.sources.regions import LOW_PEAK_CORRELATION, region_filter
from sylvian.spectra.csd import band_csd
from sylvian.spectra.morlet import apply_morlet, band_frequencies, morlet_matrix

STRENGTHS = {"weak": 0.5, "demo": 1, "strong": 4}  # times the simulator's source moment
EXTENTS_MM = (0, 5, 10)
ERRORS_MM = (0, 3, 6)
METHODS = ("pca", "peak")
REGULARIZATIONS = (0.05, 0.2, 0.5, 1.0, 2.0, 3.0, 10.0)
TRIALS = 100
COUPLED = {"lh": (-0.7, -0.1), "rh": (0.1, 0.7)}  # s

SFREQ = simulation.SFREQ
FREQUENCIES = band_frequencies(*simulation.BAND)
OFFSETS = np.arange(-SFREQ, SFREQ + 1).astype(int)
# Two wavelets inside each window.
WAVELETS = morlet_matrix(
    len(OFFSETS), SFREQ, FREQUENCIES, np.searchsorted(OFFSETS / SFREQ, [-0.5, -0.3, 0.3, 0.5])
)


def analyse(trials: np.ndarray, model: HeadModel, atlas: Atlas) -> Iterator[dict]:
    """Standardize, beamform and measure, as the pipeline does."""
    scales = trials.std(axis=(0, 2))[:, None]
    trials = (trials - trials.mean(axis=0)) / scales
    csd = band_csd(trials, SFREQ, FREQUENCIES)
    for side, regularization in product(HEMISPHERES, REGULARIZATIONS):
        regions = []
        for name in REGIONS:
            sources = atlas.sources(name, side)
            gain, normals = model.gain[:, sources] / scales[..., None], model.normals[sources]
            beamformer = make_dics(gain, normals, csd, regularization=regularization)
            regions.append((beamformer.weights, normals))
        for method in METHODS:
            filters = [region_filter(*region, csd, method) for region in regions]
            signals = np.array([each.weights for each in filters], np.float32) @ trials
            premotor, auditory, silent = apply_morlet(signals, WAVELETS).swapaxes(0, 1)
            cross = cross_spectrum(premotor, auditory)
            own, other = ([0, 1], [2, 3]) if side == "lh" else ([2, 3], [0, 1])
            yield {
                "hemisphere": side,
                "regularization": regularization,
                "method": method,
                "coupled": wpli(cross[..., own]).mean(),
                "other_side": wpli(cross[..., other]).mean(),
                "ghost": wpli(cross_spectrum(silent, auditory)[..., own]).mean(),
                "premotor_leads": dpli(cross[..., own]).mean() > 0.5,
                "peak_correlation": min(each.peak_correlation for each in filters[:2]),
            }


def measure(subjects: int, atlas: Atlas, parcels: list[str]) -> Iterator[dict]:
    scanner = canonical_scanner(SFREQ)
    sites = dict(zip(simulation.SITES, parcels, strict=True))
    for number in range(subjects):
        model = None
        for extent, error, strength in product(EXTENTS_MM, ERRORS_MM, STRENGTHS):
            rng = np.random.default_rng(number)
            subject = simulation.make_subject(
                scanner, rng, extent=extent / 1000, position_error=error / 1000, sites=sites
            )
            subject = replace(subject, coupling=0.8, moment=subject.moment * STRENGTHS[strength])
            model = model or make_head_model(subject.head.recorded)
            data, onsets = simulation.record(subject, rng, TRIALS, COUPLED)
            trials = data[:, onsets[:, None] + OFFSETS].swapaxes(0, 1)
            scenario = {"strength": strength, "extent_mm": extent, "error_mm": error}
            yield from (
                {"subject": number} | scenario | row for row in analyse(trials, model, atlas)
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--subjects", type=int, default=6)
    parser.add_argument("--atlas", default="speech-landmarks")
    parser.add_argument(
        "--parcels",
        nargs=2,
        default=list(simulation.SITES.values()),
        help="where the leading and the following source lie",
    )
    parser.add_argument("--out", type=Path, help="also write every row to this TSV file")
    arguments = parser.parse_args()
    rows = pd.DataFrame(measure(arguments.subjects, load_atlas(arguments.atlas), arguments.parcels))
    if arguments.out:
        rows.to_csv(arguments.out, sep="\t", index=False)

    settings = ["method", "regularization"]
    by_scenario = rows.pivot_table("coupled", ["strength", "extent_mm", "error_mm"], settings)
    rows["warned"] = rows.peak_correlation < LOW_PEAK_CORRELATION
    columns = ["coupled", "other_side", "ghost", "premotor_leads", "warned"]
    overall = rows.groupby(settings)[columns].mean()
    overall["worst_scenario"] = by_scenario.min()
    print("Mean wPLI while coupled", by_scenario.round(2).to_string(), sep="\n", end="\n\n")
    print("Over all scenarios", overall.round(2).to_string(), sep="\n", end="\n\n")
    by_warning = rows[rows.method == "pca"].groupby("warned").coupled.describe()
    print("wPLI from pca, with and without its warning", by_warning.round(2).to_string(), sep="\n")


if __name__ == "__main__":
    main()
