"""The surrogate test at the paper's size, beside NeuroKit2 and mne-connectivity.

One subject and condition: 480 trials x 500 samples x 28 parcels, 98 edges, 5 frequencies, 201
times, 1,000 surrogates. Run it alone: python benchmarks/surrogates.py [--independent-count N]
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from surrogate_floor import fft_seconds, peak_flops, sort_seconds
from threadpoolctl import threadpool_limits

from sylvian.connectivity.draws import ITERATIONS, surrogates_per_signal
from sylvian.connectivity.measures import band_connectivity
from sylvian.connectivity.surrogates import compare_with_null, factorize, wpli_null
from sylvian.engine.cores import available_cores
from sylvian.spectra.morlet import MorletBand, band_frequencies

TRIALS, SAMPLES, SFREQ, SURROGATES = 480, 500, 250, 1000
EDGES = [(premotor, auditory) for premotor in range(7) for auditory in range(7, 14)]
BAND = MorletBand(band_frequencies(8, 12), SFREQ, SAMPLES, np.arange(250, 451))


def make_signals() -> np.ndarray:
    """1/f noise with an alpha peak: (hemispheres, parcels, trials, samples)."""
    frequencies = np.fft.rfftfreq(2 * SAMPLES, 1 / SFREQ)
    gain = 1 / np.sqrt(frequencies + 1) + 0.5 * np.exp(-((frequencies - 10) ** 2) / 8)
    rng = np.random.default_rng(0)
    parcels = [
        np.fft.irfft(np.fft.rfft(rng.normal(size=(TRIALS, 2 * SAMPLES))) * gain)[:, :SAMPLES]
        for _ in range(28)
    ]
    return np.array(parcels, np.float32).reshape(2, 14, TRIALS, SAMPLES)


def time_peer(draws: int) -> tuple[float, float]:
    """CPU seconds per draw: for the surrogates of every series, and for the wPLI."""
    from mne_connectivity import spectral_connectivity_epochs
    from neurokit2 import signal_surrogate

    series = make_signals().reshape(-1, SAMPLES).astype(float)
    indices = tuple(np.vstack([EDGES, np.add(EDGES, 14)]).T)
    rng = np.random.default_rng(1)
    drawing = measuring = 0.0
    with threadpool_limits(1):
        for _ in range(draws):
            started = time.process_time()
            drawn = np.array([signal_surrogate(x, "IAAFT", random_state=rng) for x in series])
            drawing += time.process_time() - started
            started = time.process_time()
            spectral_connectivity_epochs(
                drawn.reshape(28, TRIALS, SAMPLES).swapaxes(0, 1)[..., BAND.samples],
                method="wpli",
                indices=indices,
                sfreq=SFREQ,
                mode="cwt_morlet",
                cwt_freqs=BAND.frequencies,
                cwt_n_cycles=BAND.frequencies / 2,
                verbose="error",
            )
            measuring += time.process_time() - started
    return drawing / draws, measuring / draws


def time_sylvian(scheme: str, count: int, threads: int) -> tuple[float, float, float]:
    """CPU seconds, wall seconds and peak gigabytes, for the work of the pipeline's step."""
    hemispheres = make_signals()
    options = {"seeds": range(14), "scheme": scheme, "subtract_evoked": True, "threads": threads}
    with threadpool_limits(1):
        wpli_null(hemispheres[0][:, :4], EDGES, BAND, count=1, **options)  # compiles the kernels
        cpu, wall = time.process_time(), time.perf_counter()
        for signals in hemispheres:
            observed = band_connectivity(signals, EDGES, BAND, ["wpli"])["wpli"]
            compare_with_null(observed, wpli_null(signals, EDGES, BAND, count=count, **options))
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
    return time.process_time() - cpu, time.perf_counter() - wall, peak


def time_floor() -> tuple[tuple[float, ...], tuple[float, ...], float, float]:
    """For `crossed`: seconds of FFTs and of sorts (own, library), operations, and their peak."""
    surrogates = surrogates_per_signal(SURROGATES, "crossed")
    series = 28 * TRIALS * surrogates
    wavelets = len(BAND.frequencies) * len(BAND.samples)
    rank = factorize(BAND, slice(0, SAMPLES))[0].shape[1]
    projection = series * 2 * rank * (SAMPLES + 2 * wavelets)
    # For each pair and trial: two products, their difference, and two sums.
    wpli = 5 * 2 * len(EDGES) * wavelets * surrogates**2 * TRIALS
    with threadpool_limits(1):
        ffts = tuple(series * 2 * ITERATIONS * each for each in fft_seconds(SAMPLES))
        sorts = tuple(series * (ITERATIONS + 1) * each for each in sort_seconds(SAMPLES))
        return ffts, sorts, projection + wpli, peak_flops()


def print_floor(cpu: float, ffts: tuple, sorts: tuple, operations: float, peak: float) -> None:
    arithmetic = operations / peak
    floors = {
        f"FFTs (SciPy's take {ffts[1]:.1f} s)": min(ffts),
        f"sorts (NumPy's take {sorts[1]:.1f} s)": min(sorts),
        f"arithmetic ({operations / 1e9:.0f} GFLOP at {peak / 1e9:.0f} a second)": arithmetic,
        "FFTs and arithmetic": min(ffts) + arithmetic,
        "FFTs, arithmetic and sorts": min(ffts) + arithmetic + min(sorts),
    }
    for name, seconds in floors.items():
        print(f"  {name}: {seconds:.1f} CPU s alone; the test takes {cpu / seconds:.2f}x that")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-draws", type=int, default=2)
    parser.add_argument("--independent-count", type=int, default=96)
    arguments = parser.parse_args()
    threads = available_cores()

    # A process each, so that each has its own peak memory.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        drawing, measuring = pool.submit(time_peer, arguments.peer_draws).result()
        peer = (drawing + measuring) * SURROGATES
        print(
            f"peer: {drawing / (28 * TRIALS) * 1e3:.2f} ms a series, {measuring:.2f} s a call, "
            f"{peer:,.0f} CPU s (extrapolated from {arguments.peer_draws} of {SURROGATES} draws)"
        )
        runs = (("crossed", SURROGATES, 1000), ("independent", arguments.independent_count, 15))
        for scheme, count, target in runs:
            cpu, wall, peak = pool.submit(time_sylvian, scheme, count, threads).result()
            cpu, wall = (seconds * SURROGATES / count for seconds in (cpu, wall))
            extrapolated = f" (extrapolated from {count} draws)" * (count != SURROGATES)
            verdict = "met" if peer / cpu >= target and peak < 2 else "MISSED"
            print(
                f"{scheme}: {cpu:,.1f} CPU s, {wall:,.1f} s on {threads} cores{extrapolated}, "
                f"{peak:.2f} GB, {peer / cpu:.1f}x (target {target}x under 2 GB: {verdict})"
            )
            if scheme == "crossed":
                print_floor(cpu, *pool.submit(time_floor).result())


if __name__ == "__main__":
    main()
