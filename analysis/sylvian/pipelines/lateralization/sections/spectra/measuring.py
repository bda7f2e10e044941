"""One subject's spectrum at each sensor."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sylvian.array_records import load_record, save_record
from sylvian.cleaning.clean_trials import CleanTrials
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError
from sylvian.spectra.occipital import directions, is_occipital
from sylvian.spectra.welch import trial_spectrum

SEGMENT_SECONDS = 1.0
_SHORTEST = 0.5  # s
_PASSED = 0.4  # of the sampling rate: beyond it, anti-aliasing filters set in
_FILE = "spectra.npz"


@dataclass(frozen=True, eq=False)
class SensorSpectra:
    conditions: NDArray[np.str_]
    channels: NDArray[np.str_]
    frequencies: NDArray[np.float64]
    power: NDArray[np.float64]  # (conditions, channels, frequencies)
    n_trials: NDArray[np.intp]  # of each condition
    n_segments: NDArray[np.intp]
    passband: NDArray[np.float64]  # Hz
    directions: NDArray[np.float64]  # (channels, 3)
    occipital: NDArray[np.bool_]

    @property
    def used(self) -> NDArray[np.bool_]:
        """The sensors that are not occipital, or all if that leaves none."""
        return ~self.occipital | self.occipital.all()

    @classmethod
    def load(cls, folder: Path) -> Self:
        """Raises the `InputError` that `measure` did."""
        for reason in Notes.load(folder).warnings:
            raise InputError(reason)
        return load_record(cls, folder / _FILE)


def run(
    context: StepContext, *, conditions: list[str], types: list[str], subtract_evoked: bool
) -> None:
    notes = Notes()
    (folder,) = context.needs.values()
    try:
        found = measure(folder, conditions, types, subtract_evoked=subtract_evoked)
    except InputError as error:
        notes.warn(str(error))
    else:
        save_record(found, context.out / _FILE)
    notes.save(context.out)


def measure(
    folder: Path, conditions: Sequence[str], types: Sequence[str], *, subtract_evoked: bool
) -> SensorSpectra:
    """Of the `CleanTrials` in `folder`. Raises `InputError` if they cannot give a spectrum."""
    clean = CleanTrials.load(folder)
    picks = clean.good(types)
    picks = picks[[clean.channels[pick] not in clean.broken for pick in picks]]
    rows = [clean.rows(condition) for condition in conditions]
    length = min(round(SEGMENT_SECONDS * clean.sfreq), clean.n_samples)
    if not len(picks):
        raise InputError("None of the analysed channels is a good MEG, EEG or intracranial one.")
    if length < max(_SHORTEST * clean.sfreq, 2):
        raise InputError(f"The epoch is under {_SHORTEST} s, too short to tell peaks apart.")
    if min(map(len, rows)) < 2:
        raise InputError("A condition has under two trials.")

    spectra = [
        trial_spectrum(
            (data for _, data in clean.batches(own, picks)),
            clean.sfreq,
            length,
            subtract_evoked=subtract_evoked,
        )
        for own in rows
    ]
    power = np.array([spectrum.power for spectrum in spectra])
    alive = (power[..., 1:] > 0).all(axis=(0, 2))
    if not alive.any():
        raise InputError("Every channel is flat.")
    info, picks = clean.info(), picks[alive]
    names, pointing = [clean.channels[pick] for pick in picks], directions(info, picks)
    highest = min(info["lowpass"] or np.inf, _PASSED * clean.sfreq)
    return SensorSpectra(
        conditions=np.array(conditions),
        channels=np.array(names),
        frequencies=spectra[0].frequencies,
        power=power[:, alive],
        n_trials=np.array([len(own) for own in rows]),
        n_segments=np.array([spectrum.n_segments for spectrum in spectra]),
        passband=np.array([info["highpass"] or 0, highest]),
        directions=pointing,
        occipital=is_occipital(names, [clean.types[pick] for pick in picks], pointing),
    )
