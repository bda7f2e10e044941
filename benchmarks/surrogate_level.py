"""How often the surrogate test rejects when no rhythms are coupled, within its null and outside.

    python benchmarks/surrogate_level.py [--subjects 300] [--eeglab eeglab_data.set]

Each subject has 80 trials at 128 Hz, and is tested with the default settings.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import mne
import numpy as np
from scipy.ndimage import gaussian_filter1d

from sylvian.connectivity.measures import band_connectivity
from sylvian.connectivity.surrogates import compare_with_null, wpli_null
from sylvian.spectra.morlet import MorletBand, band_frequencies
from sylvian.stats.fdr import adjust_fdr

TRIALS, SFREQ = 80, 128
TIMES = np.arange(-SFREQ, SFREQ + 1) / SFREQ
BAND = MorletBand(band_frequencies(8, 12), SFREQ, len(TIMES), np.arange(SFREQ, SFREQ + 103))

Case = Callable[[np.random.Generator], np.ndarray]


def stationary(rng: np.random.Generator) -> np.ndarray:
    frequencies = np.fft.rfftfreq(512, 1 / SFREQ)
    gain = 1 / np.sqrt(frequencies + 1) + 0.5 * np.exp(-((frequencies - 10) ** 2) / 8)
    noise = np.fft.irfft(np.fft.rfft(rng.normal(size=(2, TRIALS, 512))) * gain)[..., : len(TIMES)]
    return noise / noise.std()


def mixed_without_delay(rng: np.random.Generator) -> np.ndarray:
    signals = stationary(rng)
    return signals + 0.6 * signals[::-1]


def shared_bursts(rng: np.random.Generator) -> np.ndarray:
    swell = gaussian_filter1d(rng.normal(size=(TRIALS, len(TIMES))), 0.15 * SFREQ, mode="wrap")
    return stationary(rng) * np.exp(0.5 * swell / swell.std())


def jittered_evoked(rng: np.random.Generator) -> np.ndarray:
    latencies = rng.normal(0.3, 0.02, (TRIALS, 1)) + np.array([0, 0.025])[:, None, None]
    squared = ((TIMES - latencies) / 0.03) ** 2
    return stationary(rng) + 2 * (1 - squared) * np.exp(-squared / 2)


def real_eeg(path: Path) -> Case:
    """Two real channels, one inverted in random trials: real envelopes, but no steady lag."""
    raw = mne.io.read_raw_eeglab(path, verbose="error")
    events, _ = mne.events_from_annotations(raw, {"square": 1}, verbose="error")
    epochs = mne.Epochs(raw, events, None, -1, 1, None, preload=True, verbose="error")
    pairs = [epochs.get_data(pair).swapaxes(0, 1) for pair in (["FC5", "T7"], ["FC6", "T8"])]

    def case(rng: np.random.Generator) -> np.ndarray:
        signals = pairs[rng.integers(2)]
        signals = signals - signals.mean(axis=1, keepdims=True)
        signals[1] *= rng.choice([-1, 1], (len(epochs), 1))
        return signals

    return case


def p_values(case: Case, subject: int) -> np.ndarray:
    signals = case(np.random.default_rng(subject))
    signals -= signals.mean(axis=1, keepdims=True)
    seeds = [2 * subject, 2 * subject + 1]
    null = wpli_null(signals, [(0, 1)], BAND, seeds=seeds, subtract_evoked=True)
    return compare_with_null(band_connectivity(signals, [(0, 1)], BAND)["wpli"], null).p[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--subjects", type=int, default=300)
    parser.add_argument("--eeglab", type=Path, help="EEGLAB's continuous sample recording")
    arguments = parser.parse_args()
    simulated = (stationary, mixed_without_delay, shared_bursts, jittered_evoked)
    cases = {case.__name__: case for case in simulated}
    if arguments.eeglab:
        cases["real_eeg"] = real_eeg(arguments.eeglab)
    for name, case in cases.items():
        p = np.array([p_values(case, subject) for subject in range(arguments.subjects)])
        validated = adjust_fdr(p) <= 0.05
        print(
            f"{name}: p <= 0.05 at {np.mean(p <= 0.05):.1%} of times; validated at "
            f"{validated.mean():.1%} of times, in {validated.any(axis=1).mean():.1%} of subjects"
        )


if __name__ == "__main__":
    main()
