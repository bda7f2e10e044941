"""The region signals of one subject: what the regions step hands to the measuring steps."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sylvian.cleaning.trials import Trials
from sylvian.engine.steps import StepContext
from sylvian.pipelines.lateralization.edges import signal_name
from sylvian.sources.parcels import HEMISPHERES
from sylvian.spectra.morlet import MorletBand, band_frequencies
from sylvian.streaming import batches
from sylvian.timing import in_span

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Cell:
    """The signals of one condition, band and hemisphere."""

    condition: str
    band: str
    names: list[str]
    data: NDArray[np.float32]  # (signals, trials, samples)
    edges: list[tuple[int, int]]  # indices into the signals
    wavelets: MorletBand
    progress: Callable[[float], None]


def save_signals(
    folder: Path, band_index: int, trials: Trials, filters: dict[str, NDArray[np.float64]]
) -> None:
    """Apply one filter over the channels per signal."""
    weights = np.array(list(filters.values()), np.float32)
    data = np.concatenate([weights @ trials.data[batch] for batch in batches(trials.data)])
    signals = replace(trials, data=np.asarray(data), channels=list(filters))
    signals.save(folder / f"band-{band_index}")


def measure_cells(
    context: StepContext,
    edges: Sequence[Sequence[str]],
    bands: Mapping[str, Sequence[float]],
    span: Sequence[float],
    cycles_per_hz: float,
    measure: Callable[[Cell], dict[str, NDArray]],
) -> None:
    """Save what `measure` gives per cell as (conditions, bands, edges, hemispheres, times)."""
    folder = context.output_of("regions")
    signals = [Trials.load(folder / f"band-{index}") for index in range(len(bands))]
    conditions, times, sfreq = list(signals[0].counts), signals[0].times, signals[0].sfreq
    samples = np.flatnonzero(in_span(times, span))
    regions = list(dict.fromkeys(region for edge in edges for region in edge))
    pairs = [(regions.index(first), regions.index(second)) for first, second in edges]

    shape = (len(conditions), len(bands), len(edges), len(HEMISPHERES), len(samples))
    places = list(np.ndindex(len(conditions), len(bands), len(HEMISPHERES)))
    found: dict[str, NDArray[np.float64]] = {}
    for number, (condition, band, hemisphere) in enumerate(places):

        def progress(fraction: float, finished: int = number) -> None:
            context.progress((finished + fraction) / len(places))

        name, limits = list(bands.items())[band]
        names = [signal_name(region, HEMISPHERES[hemisphere]) for region in regions]
        picks = [signals[band].channels.index(signal) for signal in names]
        data = np.asarray(signals[band].of(conditions[condition]).swapaxes(0, 1)[picks])
        wavelets = MorletBand(band_frequencies(*limits), sfreq, len(times), samples, cycles_per_hz)
        cell = Cell(conditions[condition], name, names, data, pairs, wavelets, progress)
        for key, values in measure(cell).items():
            found.setdefault(key, np.empty(shape))[condition, band, :, hemisphere] = values
        label = f"{cell.condition}, {name}, {HEMISPHERES[hemisphere]}"
        logger.info("%s: %d edges over %d trials.", label, len(edges), data.shape[1])
        progress(1)
    np.savez(context.out / "measures.npz", allow_pickle=False, time=times[samples], **found)
