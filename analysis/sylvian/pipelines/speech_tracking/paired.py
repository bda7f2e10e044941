"""A subject's cleaned brain signals beside the speech envelope, and the epochs of both."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sylvian.cleaning.clean_trials import Floats, Rows
from sylvian.cleaning.continuous import Continuous
from sylvian.engine.steps import StepContext
from sylvian.spectra.fourier import band_bins, fourier_matrix

_ENVELOPES, _EPOCHS = "envelopes.npz", "epochs.json"
_CHANNELS_AT_ONCE = 16


@dataclass(frozen=True)
class Run:
    """Unbroken samples of one recording that have both signals, and the epochs cut from them."""

    recording: int
    start: int
    count: int  # of epochs


@dataclass(frozen=True, eq=False)
class Paired:
    """Bin k of a spectrum is at k cycles an epoch. Its estimates equal those of SciPy's `welch`."""

    brain: Continuous
    envelopes: Sequence[Floats]  # per recording, sample for sample with `brain`; NaN if silent
    runs: dict[str, list[Run]]  # by condition
    length: int  # samples in an epoch
    step: int  # from one to the next
    taper: str
    rests: list[int]  # the recordings of rest

    @classmethod
    def of(cls, context: StepContext, subject: str | None = None) -> Self:
        """For a step that needs `SubjectSteps.paired`."""
        folder = context.output_of("epochs", subject)
        labels = json.loads((folder / _EPOCHS).read_text(encoding="utf-8"))
        brain = Continuous.load(context.needs[labels.pop("cleaned")])
        runs = {name: [Run(*each) for each in own] for name, own in labels.pop("runs").items()}
        with np.load(folder / _ENVELOPES) as stored:
            envelopes = [stored[f"arr_{index}"] for index in range(len(stored.files))]
        return cls(brain, envelopes, runs, **labels)

    def save(self, folder: Path, cleaned: str) -> None:
        """`cleaned` names the step that has the brain signals."""
        np.savez(folder / _ENVELOPES, *self.envelopes)
        runs = {name: [[*vars(each).values()] for each in own] for name, own in self.runs.items()}
        labels = {name: getattr(self, name) for name in ("length", "step", "taper", "rests")}
        text = json.dumps(labels | {"runs": runs, "cleaned": cleaned})
        (folder / _EPOCHS).write_text(text, encoding="utf-8")

    @cached_property
    def resolution(self) -> float:
        """Hz between bins."""
        return self.brain.clean.sfreq / self.length

    def bins(self, band: Sequence[float]) -> Rows:
        return band_bins(band, self.resolution)

    def stop(self, run: Run) -> int:
        return run.start + (run.count - 1) * self.step + self.length

    def speech(self, condition: str) -> list[Floats]:
        """The envelope of each of its runs."""
        runs = self.runs[condition]
        return [self.envelopes[run.recording][run.start : self.stop(run)] for run in runs]

    def signals(self, condition: str, picks: Rows) -> list[Floats]:
        """(picks, samples) of each of its runs."""
        runs = self.runs[condition]
        return [self.brain.read(run.recording, run.start, self.stop(run), picks) for run in runs]

    def spectra(self, runs: Sequence[Floats], bins: Rows) -> NDArray[np.complex128]:
        """(..., epochs, bins) of `speech`, `signals`, or anything else of their lengths."""
        columns, found = fourier_matrix(self.length, bins, self.taper).view(float), []
        for run in runs:
            rows = run.reshape(-1, run.shape[-1])
            epochs = sliding_window_view(rows, self.length, axis=1)[:, :: self.step]
            starts = range(0, len(rows), _CHANNELS_AT_ONCE)
            own = [
                np.ascontiguousarray(epochs[s : s + _CHANNELS_AT_ONCE]) @ columns for s in starts
            ]
            found.append(np.concatenate(own).view(complex).reshape(*run.shape[:-1], -1, len(bins)))
        return np.concatenate(found, axis=-2)
