"""Sensor-to-region projection at the paper's size, beside MNE's apply-and-extract.

One subject and band: 960 trials x 157 channels x 501 samples, to 6 regions and 36 parcels. Both
sides start from the same beamformer. Run it alone:

    python benchmarks/projection.py [--peer-trials N]

MNE is timed twice: with all 5,124 sources, as the paper's method runs, and with its filters cut
down to the sources in the regions. Its loop handles one trial at a time, so a part of it is timed.
"""

import argparse
import time
from collections.abc import Callable
from itertools import product

import mne
import numpy as np
from threadpoolctl import threadpool_limits

from sylvian.sources import template
from sylvian.sources.atlas import load_atlas
from sylvian.sources.parcels import HEMISPHERES, PARCELS, REGIONS, SOURCES_PER_HEMISPHERE
from sylvian.sources.regions import region_filter
from sylvian.spectra.csd import band_csd
from sylvian.spectra.morlet import band_frequencies

TRIALS, CHANNELS, SAMPLES, SFREQ = 960, 157, 501, 250.0
FREQUENCIES = band_frequencies(8, 12)
TARGET = 20


def cpu_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def project(trials, weights, csd, regions) -> np.ndarray:
    normals = template.source_normals()
    filters = [region_filter(weights[own], normals[own], csd, "pca").weights for own in regions]
    return np.array(filters, np.float32) @ trials


def peer(trials, weights, regions, kept) -> Callable[[], object]:
    """`apply_dics_epochs` for the `kept` sources, then `extract_label_time_course`."""
    sides, vertices = np.divmod(kept, SOURCES_PER_HEMISPHERE)
    used = [vertices[sides == side] for side in range(2)]
    spaces = mne.SourceSpaces(
        [
            {"type": "surf", "vertno": own, "nn": template.cortex(side).normals}
            for side, own in zip(HEMISPHERES, used, strict=True)
        ]
    )
    labels = [
        mne.Label(own % SOURCES_PER_HEMISPHERE, hemi=HEMISPHERES[own[0] // SOURCES_PER_HEMISPHERE])
        for own in regions
    ]
    info = mne.create_info(CHANNELS, SFREQ, "mag")
    epochs = mne.EpochsArray(trials, info)
    filters = mne.beamformer.Beamformer(
        kind="DICS",
        weights=weights[None, kept],
        csd=None,
        ch_names=info.ch_names,
        proj=np.eye(CHANNELS),
        whitener=np.eye(CHANNELS),
        is_ssp=False,
        is_free_ori=False,
        pick_ori="max-power",
        vertices=used,
        subject=None,
        source_nn=template.source_normals()[kept],
        src_type="surface",
    )

    def run() -> object:
        estimates = mne.beamformer.apply_dics_epochs(epochs, filters, return_generator=True)
        return mne.extract_label_time_course(estimates, labels, spaces, mode="pca_flip")

    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer-trials", type=int, default=48, help=f"of {TRIALS}")
    part = min(parser.parse_args().peer_trials, TRIALS - 1)
    mne.set_log_level("error")

    rng = np.random.default_rng(0)
    trials = rng.standard_normal((TRIALS, CHANNELS, SAMPLES), dtype=np.float32)
    weights = rng.standard_normal((2 * SOURCES_PER_HEMISPHERE, CHANNELS))
    atlas = load_atlas("speech-landmarks")
    regions = [atlas.sources(*key) for key in product([*REGIONS, *PARCELS], HEMISPHERES)]
    scopes = {"all": np.arange(len(weights)), "regional": np.unique(np.concatenate(regions))}

    with threadpool_limits(1):
        # The beamformer needs the cross-spectral density anyway, so neither side is charged for it.
        density = cpu_seconds(lambda: band_csd(trials, SFREQ, FREQUENCIES))
        csd = band_csd(trials, SFREQ, FREQUENCIES)
        ours = cpu_seconds(lambda: project(trials, weights, csd, regions))
        print(f"Sylvian: {ours:.2f} CPU-s for {TRIALS} trials (and {density:.2f} for the CSD)")
        for scope, kept in scopes.items():
            peer(trials[:1], weights, regions, kept)()  # imports
            # Its set-up is paid once, so it must not be multiplied with the trials.
            one, more = (
                cpu_seconds(peer(trials[:n], weights, regions, kept)) for n in (1, 1 + part)
            )
            theirs = one + (more - one) * (TRIALS - 1) / part
            print(
                f"MNE, {scope} sources ({len(kept)}): {theirs:.1f} CPU-s, from {part} trials. "
                f"Ratio {theirs / ours:.0f}x (target {TARGET}x); "
                f"{theirs / (ours + density):.0f}x if Sylvian alone is charged for the CSD"
            )


if __name__ == "__main__":
    main()
