"""One subject's coherence with the speech at the sensors, its test, and partial coherence."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from sylvian.cleaning.clean_trials import Floats
from sylvian.connectivity.coherence import Bins, CrossSpectra, Spectra
from sylvian.connectivity.coherence_surrogates import corrected_p, null_maxima
from sylvian.connectivity.partial_coherence import least_partial_coherence
from sylvian.engine.notes import Notes
from sylvian.engine.results import write_arrays
from sylvian.engine.steps import StepContext, derive_seed
from sylvian.pipelines.speech_tracking.paired import Paired
from sylvian.pipelines.speech_tracking.sensors.array import Sensor
from sylvian.pipelines.speech_tracking.sensors.selection import Selected, select
from sylvian.timing import USABLE_SHARE

_FILE = "sensors.nc"
_SHOWN_UP_TO = 10.0  # Hz, or the highest band's end


def run(
    context: StepContext,
    *,
    bands: dict[str, list[float]],
    types: list[str],
    sounds: list[str],
    sites: list[str],
    edge: list[str] | None,
    surrogates: int,
) -> None:
    """`edge` is None for no partial coherence, and empty to find it from the layout."""
    paired, notes = Paired.of(context), Notes()
    chosen = select(paired, types, sounds, sites, edge, notes)
    highest = max(_SHOWN_UP_TO, *(high for _, high in bands.values()))
    bins = paired.bins((0, min(highest, USABLE_SHARE * paired.brain.clean.sfreq)))
    in_band = [np.searchsorted(bins, paired.bins(band)) for band in bands.values()]
    found, sums = [], []
    for done, condition in enumerate(paired.runs):
        rng = np.random.default_rng(derive_seed(context.seed or 0, condition))
        measured, own = _measure(paired, condition, chosen, bins, in_band, surrogates, rng)
        found.append(measured)
        sums.append(own)
        context.progress((done + 1) / len(paired.runs))

    # Side by side and not summed: a lead in one condition would cancel a lag in another.
    pooled = [CrossSpectra.side_by_side([s.at(own) for s in sums]).best() for own in in_band]
    result = xr.concat(found, "condition").assign(
        pooled=(("band", "site"), [value for value, _ in pooled]),
        weights=(("band", "site", "component"), [weights for _, weights in pooled]),
        channel=(("site", "component"), _channels(chosen.sites)),
    )
    labels = {"condition": list(paired.runs), "band": list(bands)}
    labels |= chosen.labels() | {"frequency": bins * paired.resolution}
    write_arrays(result.assign_coords(labels), context.out / _FILE)
    notes.save(context.out)


def load(folder: Path) -> xr.Dataset:
    return xr.load_dataset(folder / _FILE, engine="h5netcdf")


def _measure(
    paired: Paired,
    condition: str,
    chosen: Selected,
    bins: Bins,
    bands: Sequence[Bins],
    surrogates: int,
    rng: np.random.Generator,
) -> tuple[xr.Dataset, CrossSpectra]:
    envelope = paired.speech(condition)
    speech = paired.spectra(envelope, bins)
    signals = sensor_spectra(paired, condition, chosen.sites, bins)
    sums = CrossSpectra.of(signals, speech)
    best = [sums.at(own).best() for own in bands]
    coherence = np.array([value for value, _ in best])

    tested = np.unique(np.concatenate(bands))
    transform = partial(paired.spectra, bins=bins[tested])
    among = [np.searchsorted(tested, own) for own in bands]
    maxima = null_maxima(signals[..., tested], envelope, transform, among, surrogates, rng)

    controlled: Floats = np.full(coherence.shape, np.nan)
    if chosen.controls:
        controls = sensor_spectra(paired, condition, chosen.controls, bins)
        for row, own in zip(controlled, bands, strict=True):
            row[:] = least_partial_coherence(signals[..., own], speech[:, own], controls[..., own])
    by_site = {"coherence": coherence, "p": corrected_p(coherence, maxima), "partial": controlled}
    spectra = [sums.coherence(weights) for _, weights in best]
    found = xr.Dataset({name: (("band", "site"), values) for name, values in by_site.items()})
    return found.assign(spectrum=(("band", "site", "frequency"), spectra)), sums


def _channels(sensors: Sequence[Sensor]) -> Bins:
    """(sensors, components), with -1 for the missing half of a pair."""
    width = max(len(each.channels) for each in sensors)
    return np.array([(*each.channels, -1)[:width] for each in sensors])


def sensor_spectra(
    paired: Paired, condition: str, sensors: Sequence[Sensor], bins: Bins
) -> Spectra:
    channels = _channels(sensors)
    spectra = paired.spectra(paired.signals(condition, channels.ravel()), bins)
    spectra[channels.ravel() < 0] = 0
    return spectra.reshape(*channels.shape, *spectra.shape[1:])
