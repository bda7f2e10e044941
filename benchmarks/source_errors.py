"""What moves one subject's peak, for docs/validation.md: python -m benchmarks.source_errors

The simulator's heads and fields give one frequency's cross-spectral density directly, so that
each cause can be taken away alone. Peaks are placed between grid points.
"""

from dataclasses import dataclass

import numpy as np

from sylvian.pipelines.speech_tracking.maps.settings import REGULARIZATION
from sylvian.pipelines.speech_tracking.simulated_reader import make_reader
from sylvian.pipelines.speech_tracking.simulation import POSITION_ERROR
from sylvian.simulate.cap import simulate_capped_head
from sylvian.simulate.heads import megin_scanner, simulate_head
from sylvian.sources.coherent_sources import Densities, source_coherence, vector_filters
from sylvian.sources.head_model import make_head_model
from sylvian.sources.volume import Volume
from sylvian.stats.peak_bootstrap import Resamples

SFREQ, SPACING, REACH, HEADS, DRAWS = 100.0, 8.0, 35.0, 6, 4
BACKGROUND, SOURCE, COHERENCE = 0.25, 0.12, 0.25  # densities per Hz, as at about 0.5 Hz


@dataclass(frozen=True)
class Case:
    epochs: int | None = None  # independent ones. None is endless data
    regularization: float | None = None
    sides: tuple[int, ...] = (0, 1)  # those that follow the voice
    exact: bool = False  # each source is a dipole of the analysis's own forward model
    position_error: float = POSITION_ERROR


CASES = {
    "one exact dipole, no loading": Case(None, 1e-6, (0,), exact=True),
    "one exact dipole, loading 0.05": Case(None, 0.05, (0,), exact=True),
    "one exact dipole": Case(sides=(0,), exact=True),
    "two exact dipoles": Case(exact=True),
    "patches": Case(position_error=0),
    "patches, head error": Case(),
    "600 epochs": Case(600),
    "120 epochs": Case(120),
    "600 epochs, loading 0.05": Case(600, 0.05),
    "600 epochs, loading 0.5": Case(600, 0.5),
}


class Subject:
    def __init__(self, sensors, random, position_error):
        if sensors == "meg":
            head = simulate_head(megin_scanner(SFREQ), random, position_error)
        else:
            head = simulate_capped_head(random, SFREQ, position_error)
        reader = make_reader(head, random, "both", noisy=False)
        model = make_head_model(head.recorded, "volume", SPACING)
        self.sensors, self.centres = sensors, 1000 * reader.centres[:2]
        distances = np.linalg.norm(1000 * model.positions[:, None] - self.centres, axis=-1)
        near = model.usable & (distances.min(axis=1) < REACH)
        self.volume = Volume.of((1000 * model.positions[near]).round(3))
        noise = reader.noise
        scaling = np.diag(1 / np.hypot(np.linalg.norm(noise.background, axis=1), noise.sensors))
        if sensors == "eeg":
            scaling = scaling @ (np.eye(len(scaling)) - 1 / len(scaling))
        self.gain = np.tensordot(scaling, model.gain[:, near], 1)
        self.fields = scaling @ reader.fields[:, :2] * np.sqrt(SOURCE)
        white = np.diag(noise.sensors / np.sqrt(SFREQ / 2))
        self.noise = scaling @ np.c_[noise.background * np.sqrt(BACKGROUND), white]

    def errors(self, case, random):
        fields, centres = self._dipoles() if case.exact else (self.fields, self.centres)
        densities = self._densities(fields, case, random)
        loading = case.regularization or REGULARIZATION[self.sensors]
        filters = vector_filters(self.gain, densities.brain[0], loading, self.sensors)
        maps = Resamples(self.volume, source_coherence(filters, densities).T, np.ones((1, 1)))
        return [
            np.linalg.norm(maps.strongest(centres[side], REACH)[0] - centres[side])
            for side in case.sides
        ]

    def _dipoles(self):
        """At the nearest grid points, in the orientations that best fit the patches."""
        sources = self.volume.nearest(self.centres)
        gains = self.gain[:, sources].swapaxes(0, 1)
        fields = gains @ np.linalg.pinv(gains, rcond=0.1) @ self.fields.T[..., None]
        return fields[..., 0].T, self.volume.positions[sources]

    def _densities(self, fields, case, random):
        shares = np.isin([0, 1], case.sides) * np.sqrt(COHERENCE)
        mixing = np.c_[fields @ shares, fields * np.sqrt(1 - shares**2), self.noise]
        if case.epochs is None:
            return Densities((mixing @ mixing.T)[None], mixing[None, :, :1].astype(complex))
        parts = random.standard_normal((mixing.shape[1], 2 * case.epochs))
        spectra = (mixing @ parts).view(complex)[..., None]
        return Densities.of(spectra, parts[:1].view(complex)[..., None])


if __name__ == "__main__":
    for sensors in ("eeg", "meg"):
        random = np.random.default_rng(0)
        subjects = {
            error: [Subject(sensors, np.random.default_rng(seed), error) for seed in range(HEADS)]
            for error in (0, POSITION_ERROR)
        }
        for name, case in CASES.items():
            draws = subjects[case.position_error] * (DRAWS if case.epochs else 1)
            errors = np.ravel([each.errors(case, random) for each in draws])
            print(
                f"{sensors}, {name}: median {np.median(errors):.1f} mm, worst {errors.max():.1f}, "
                f"{np.mean(errors < 10):.0%} of {len(errors)} within 10",
                flush=True,
            )
