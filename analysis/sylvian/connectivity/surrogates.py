"""The surrogate test of band-averaged wPLI, at each time."""

import itertools
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.fft import prev_fast_len

from sylvian.connectivity.draws import null_draws, surrogates_per_signal
from sylvian.connectivity.iaaft import Iaaft
from sylvian.connectivity.null_kernels import crossed_wpli, paired_wpli
from sylvian.lanes import LANES, workspace
from sylvian.spectra.morlet import MorletBand

_SURROGATES_AT_ONCE = 32
_DRAWS_PER_TASK = 4
_WAVELETS_AT_ONCE = 40
_SHARE_OF_TIME_IN_IAAFT = 0.75
# Few trials often give a wPLI of exactly 1. Float32 rounding must not break such a tie.
_TIE = 1e-6

Floats = NDArray[np.float32]


@dataclass(frozen=True)
class SurrogateTest:
    """Each array is (edges, times)."""

    p: NDArray[np.float64]
    median: Floats
    percentile_95: Floats


def compare_with_null(observed: NDArray[np.float64], null: Floats) -> SurrogateTest:
    """Test (edges, times) against (edges, times, draws). The null is sorted in place."""
    exceeded = np.count_nonzero(null >= (observed[..., None] - _TIE).astype(np.float32), axis=-1)
    null.sort(axis=-1)
    draws = null.shape[-1]
    median = null[..., [(draws - 1) // 2, draws // 2]].mean(axis=-1)
    percentile_95 = null[..., min(int(np.ceil(0.95 * (draws + 1))), draws) - 1].copy()
    return SurrogateTest((1 + exceeded) / (1 + draws), median, percentile_95)


def wpli_null(
    signals: NDArray[np.floating],
    edges: Sequence[tuple[int, int]],
    band: MorletBand,
    *,
    seeds: Sequence[int],
    count: int = 1000,
    scheme: str = "crossed",
    subtract_evoked: bool = False,
    threads: int = 1,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Floats:
    """The wPLI (edges, times, draws) of IAAFT surrogates of (signals, trials, samples).

    Every trial of every signal gets its own surrogates, from that signal's seed. If the evoked
    response was subtracted from the signals, say so: it is then subtracted from each surrogate
    too, since that removes a degree of freedom and raises wPLI.
    """
    kept = fast_stretch(band)
    basis, wavelets = factorize(band, kept)
    generators = [Iaaft(unit_size(signal[:, kept])) for signal in signals]
    crossed = scheme == "crossed"
    per_signal = surrogates_per_signal(count, scheme)
    at_once = per_signal if crossed else min(per_signal, _SURROGATES_AT_ONCE)
    kernel = crossed_wpli if crossed else paired_wpli
    pairs = np.array(edges, np.intp).reshape(-1, 2)
    n_times, n_frequencies, _, rank = wavelets.shape
    batches, n_trials = -(-at_once // LANES), signals.shape[1]
    times_at_once = max(1, _WAVELETS_AT_ONCE // n_frequencies)
    compressed = workspace(len(signals), rank, batches, n_trials, dtype=np.float32)
    null = np.empty((len(edges), n_times, null_draws(count, scheme)), np.float32)
    own = threading.local()

    def draw(indices: range, place: tuple[int, int]) -> None:
        first, signal = place
        for slot, index in enumerate(indices[first : first + _DRAWS_PER_TASK], first):
            trials = generators[signal].draw(np.random.default_rng([seeds[signal], index]))
            weights = trials.astype(np.float32) @ basis
            if subtract_evoked:
                weights -= weights.mean(axis=0)
            compressed[signal, :, slot // LANES, :, slot % LANES] = weights.T

    def measure(indices: range, start: int) -> None:
        if not hasattr(own, "coefficients"):  # fresh memory each time would double their cost
            shape = len(signals), times_at_once, n_frequencies, 2, batches, n_trials
            own.coefficients = workspace(*shape, dtype=np.float32)
        block = wavelets[start : start + times_at_once]
        rows, columns = block.reshape(-1, rank), compressed.reshape(len(signals), rank, -1)
        product = own.coefficients.reshape(len(signals), -1, columns.shape[2])
        np.matmul(rows, columns, out=product[:, : len(rows)])
        draws = slice(None) if crossed else slice(indices.start, indices.stop)
        for time in range(len(block)):
            sums = np.zeros((len(edges), per_signal if crossed else 1, batches * LANES), np.float32)
            kernel(own.coefficients, time, pairs, sums.reshape(*sums.shape[:2], batches, LANES))
            found = sums[..., : len(indices)] / n_frequencies
            null[:, start + time, draws] = found.reshape(len(edges), -1)

    with ThreadPoolExecutor(threads) as pool:
        for offset in range(0, per_signal, at_once):
            indices = range(offset, min(offset + at_once, per_signal))
            size = len(indices)
            places = list(itertools.product(range(0, size, _DRAWS_PER_TASK), range(len(signals))))
            starts = range(0, n_times, times_at_once)
            for done in fractions(pool.map(partial(draw, indices), places), places):
                progress((offset + size * done * _SHARE_OF_TIME_IN_IAAFT) / per_signal)
            for done in fractions(pool.map(partial(measure, indices), starts), starts):
                left = (1 - done) * (1 - _SHARE_OF_TIME_IN_IAAFT)
                progress((offset + size * (1 - left)) / per_signal)
    return null


def fractions(finished: Iterable[None], tasks: Sequence[object]) -> Iterator[float]:
    return (number / len(tasks) for number, _ in enumerate(finished, 1))


def unit_size(signal: NDArray[np.floating]) -> NDArray[np.float64]:
    return signal.astype(float) / (float(np.abs(signal).max()) or 1.0)


def fast_stretch(band: MorletBand) -> slice:
    """The epoch, shortened to a length with a fast FFT by samples that no wavelet reaches.

    The usual 501 samples are 3 x 167, and transform several times slower than 500.
    """
    reached = band.reach()
    length = prev_fast_len(band.n_samples, real=True)
    if length < reached.stop - reached.start:
        return slice(0, band.n_samples)
    start = max(0, reached.stop - length)
    return slice(start, start + length)


def factorize(band: MorletBand, kept: slice) -> tuple[Floats, Floats]:
    """Split the transform into a basis (samples, rank) and wavelets (times, frequencies, 2, rank).

    The wavelets of one band overlap so much that some 50 waveforms span them all, to 1e-5 of
    their size. Surrogates are stored as weights of those, which saves most memory and work.
    """
    reached = band.reach()
    gram = np.zeros((reached.stop - reached.start,) * 2)
    for matrix in band.matrices():
        parts = np.vstack([matrix[:, reached].real, matrix[:, reached].imag])
        gram += parts.T @ parts
    energies, directions = np.linalg.eigh(gram)
    directions = directions[:, energies > 1e-10 * energies[-1]]
    basis = np.zeros((band.n_samples, directions.shape[1]))
    basis[reached] = directions
    wavelets = [np.stack([m.real @ basis, m.imag @ basis], axis=1) for m in band.matrices()]
    return basis[kept].astype(np.float32), np.stack(wavelets, axis=1).astype(np.float32)
