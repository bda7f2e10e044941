"""The figures in docs/validation.md: `python -m benchmarks.artifacts`, from the project's root."""

import time
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import autoreject
import mne
import numpy as np
from threadpoolctl import threadpool_limits

from sylvian.cleaning.ica.decomposition import removal_matrix
from sylvian.cleaning.rejection import global_threshold
from sylvian.cleaning.rejection.automatic import by_autoreject
from sylvian.recipes.cleaning.rejection import Autoreject
from tests.support.artifacts import bench_for, cap, cut, fitted, smooth_eeg, stored_trials
from tests.support.noisy import noisy_subject

N_MEG = 157


def suggestions(folder: Path, subjects: int = 12) -> None:
    counts, left = defaultdict(list), defaultdict(list)
    for seed in range(subjects):
        block = noisy_subject(seed, n_channels=N_MEG).block(trials=60, environment=False)
        for evidence, raw in (("EOG, ECG", block.raw), ("shape", block.raw.copy().pick("mag"))):
            dirty = raw.get_data()
            for state, data in (
                ("clean", np.vstack([block.brain, dirty[N_MEG:]])),
                ("dirty", dirty),
            ):
                review = fitted(stored_trials(folder, cut(data, block.onsets), raw.info), ["mag"])
                counts[evidence, state].append(len(review.suggested))
            removal = removal_matrix(*review.matrices(review.suggested))[:N_MEG, :N_MEG]
            for field in (block.fields["blink"], block.fields["heartbeat"]):
                left[evidence].append(np.linalg.norm(removal @ field) / np.linalg.norm(field))
    for (evidence, state), found in counts.items():
        print(f"By {evidence}, {state}: {found} suggested")
    for evidence, shares in left.items():
        print(f"By {evidence}: median {np.median(shares):.1%}, at most {max(shares):.1%} is left")


def false_drops() -> None:
    for channels in (2, 30):
        shares = []
        for seed in range(20):
            data = np.random.default_rng(seed).normal(size=(100, channels, 250)).cumsum(axis=2)
            data -= data.mean(axis=2, keepdims=True)
            shares.append(np.mean(np.ptp(data, axis=2).max(axis=1) > global_threshold(data, seed)))
        print(
            f"Clean, {channels} channels: {np.mean(shares):.0%} dropped, at most {max(shares):.0%}"
        )


def times(folder: Path) -> None:
    subject = noisy_subject(0, n_channels=N_MEG)
    blocks = (subject.block(trials=120, environment=False) for _ in range(8))
    data = np.concatenate([cut(each.raw.get_data().astype("f4"), each.onsets) for each in blocks])
    large = stored_trials(folder / "meg", data, subject.contamination.info)
    info = cap(250.0)
    data = smooth_eeg(np.random.default_rng(0), info, 100, 501)
    small, local = stored_trials(folder / "eeg", data, info), Autoreject(thresholds="local")
    package = autoreject.AutoReject(random_state=0, verbose=False)
    for name, work in {
        "FastICA": lambda: fitted(large, ["mag"]),
        "Picard": lambda: fitted(large, ["mag"], method="picard"),
        "Global autoreject": lambda: by_autoreject(large, Autoreject(), bench_for(["mag"])),
        "Local autoreject": lambda: by_autoreject(large, local, bench_for(["mag"])),
        "Local, 32 x 100": lambda: by_autoreject(small, local, bench_for(["eeg"])),
        "The package, 32 x 100": lambda: package.fit_transform(mne.EpochsArray(data, info)),
    }.items():
        started = time.process_time()
        work()
        print(f"{name}: {time.process_time() - started:.1f} CPU s", flush=True)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, threadpool_limits(1), mne.use_log_level("error"):
        suggestions(Path(scratch))
        false_drops()
        times(Path(scratch))
