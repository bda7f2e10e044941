"""The null distribution of wPLI, from the original kernels."""

import itertools
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from numpy.typing import NDArray

from sylvian.connectivity.draws import null_draws, surrogates_per_signal
from sylvian.connectivity.original.iaaft import Iaaft
from sylvian.connectivity.original.null_kernels import Floats, crossed_wpli, paired_wpli
from sylvian.connectivity.surrogates import factorize, fast_stretch, fractions, unit_size
from sylvian.spectra.morlet import MorletBand

_SURROGATES_AT_ONCE = 32
_WAVELETS_AT_ONCE = 40
_SHARE_OF_TIME_IN_IAAFT = 0.85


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
    """As `connectivity.surrogates.wpli_null`."""
    kept = fast_stretch(band)
    basis, wavelets = factorize(band, kept)
    generators = [Iaaft(unit_size(signal[:, kept])) for signal in signals]
    together = generators[0].draws_at_once
    per_signal = surrogates_per_signal(count, scheme)
    at_once = per_signal if scheme == "crossed" else _SURROGATES_AT_ONCE
    kernel = crossed_wpli if scheme == "crossed" else paired_wpli
    null = np.empty((len(edges), len(band.samples), null_draws(count, scheme)), np.float32)
    times_at_once = max(1, _WAVELETS_AT_ONCE // len(band.frequencies))

    def draw(compressed: Floats, offset: int, place: tuple[int, int]) -> None:
        signal, first = place
        indices = range(first, min(first + together, compressed.shape[1]))
        rngs = [np.random.default_rng([seeds[signal], offset + index]) for index in indices]
        for index, trials in zip(indices, generators[signal].draw_each(rngs), strict=True):
            weights = trials.astype(np.float32) @ basis
            if subtract_evoked:
                weights -= weights.mean(axis=0)
            compressed[signal, index] = weights

    def measure(compressed: Floats, draws: slice, start: int) -> None:
        block = wavelets[start : start + times_at_once]
        rank = basis.shape[1]
        product = block.reshape(-1, rank) @ compressed.reshape(-1, rank).T
        coefficients = product.reshape(*block.shape[:-1], *compressed.shape[:-1])
        for time, at_time in enumerate(coefficients, start):
            for edge, (first, second) in enumerate(edges):
                kernel(at_time, first, second, null[edge, time, draws])

    with ThreadPoolExecutor(threads) as pool:
        for offset in range(0, per_signal, at_once):
            size = min(at_once, per_signal - offset)
            compressed = np.empty((len(signals), size, signals.shape[1], basis.shape[1]), "float32")
            draws = slice(None) if scheme == "crossed" else slice(offset, offset + size)
            places = list(itertools.product(range(len(signals)), range(0, size, together)))
            starts = range(0, len(band.samples), times_at_once)
            for done in fractions(pool.map(partial(draw, compressed, offset), places), places):
                progress((offset + size * done * _SHARE_OF_TIME_IN_IAAFT) / per_signal)
            for done in fractions(pool.map(partial(measure, compressed, draws), starts), starts):
                left = (1 - done) * (1 - _SHARE_OF_TIME_IN_IAAFT)
                progress((offset + size * (1 - left)) / per_signal)
    return null
