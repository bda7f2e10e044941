"""A cohort in which a 10 Hz rhythm falls for a second at each event."""

from pathlib import Path

import mne
import numpy as np

from sylvian.simulate.files import new_dataset, write_recording, write_truth_and_recipe


def simulate(out: Path, *, subjects: int = 8, seed: int = 1, decibels: float = -6.0) -> None:
    info, times = mne.create_info(["C3", "Cz", "C4"], 100, "eeg"), np.arange(4100) / 100
    rhythm = np.sin(2 * np.pi * 10 * times) * np.where(times % 2 < 1, 1, 10 ** (decibels / 20))
    onsets = range(100, 4000, 200)
    with new_dataset(out) as folder:
        for number in range(1, subjects + 1):
            noise = np.random.default_rng([seed, number]).normal(0, 0.2, (3, len(times)))
            data = 1e-5 * (np.outer([1, 0, -1], rhythm) + noise)
            write_recording(folder / f"sub-{number:02}_eeg.fif", info, data, onsets, ["go"] * 20)
        write_truth_and_recipe(folder, {"decibels": decibels}, {"analysis": "band-power"})
