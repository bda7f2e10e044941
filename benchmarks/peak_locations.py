"""Peak locations, for docs/validation.md: python -m benchmarks.peak_locations"""

from functools import partial
from itertools import product

import numpy as np

from sylvian.pipelines.speech_tracking.locations.verdicts import verdict
from sylvian.stats.peak_bootstrap import Resamples, resample_weights
from sylvian.stats.peak_locations import (
    compare_as_published,
    compare_locations,
    find_modes,
    p_two_clusters,
)
from tests.support.peak_maps import GRID, scattered, subject_maps

PLACE, FORWARD = np.array([[1, -2, 0.5], [0, 1, 0]])
DRAWS = 250  # resamples of a comparison


def peak_of(maps):
    return GRID.positions[maps.mean(axis=0).argmax()]


def judged(both, weights):
    """Different by p, by the paper's test, and close."""
    peaks = np.array([peak_of(maps) for maps in both])
    resamples = [Resamples(GRID, maps, weights) for maps in both]
    first, second = (each.strongest(peak) for each, peak in zip(resamples, peaks, strict=True))
    test = compare_locations(first - second, weights.shape[1])
    _, p_paper = compare_as_published(np.subtract(*(r.nearest(peaks.mean(0)) for r in resamples)))
    return test.p < 0.05, p_paper < 0.05, verdict(test, 0, 0.05) == "close"


def wandering(random, n):
    """Broad peaks, which lie at random in each subject and map, about one place."""
    centres = (scattered(random, n, PLACE, scatter=6) for _ in range(2))
    return [subject_maps(random, own, noise=0.03, width=20) for own in centres]


def shifted(random, n, *, shift, noise):
    centres = scattered(random, n, PLACE)
    return [subject_maps(random, centres + y * FORWARD, noise=noise) for y in (0, shift)]


def rivals(random, n, *, heights):
    """Two sources 30 mm apart, with their heights in each map."""
    centres = [scattered(random, n, PLACE + y * FORWARD, scatter=3) for y in (-15, 15)]
    return [
        sum(
            height * subject_maps(random, own, noise=0.1, width=8)
            for height, own in zip(pair, centres, strict=True)
        )
        for pair in heights
    ]


STUDIES = {
    "same place, wandering": (300, wandering),
    "same place, noise 0.15": (200, partial(shifted, shift=0, noise=0.15)),
    "same place, noise 0.4": (200, partial(shifted, shift=0, noise=0.4)),
    "same two equal sources": (200, partial(rivals, heights=[(1, 1), (1, 1)])),
    "10 mm apart, noise 0.15": (50, partial(shifted, shift=10, noise=0.15)),
    "10 mm apart, noise 0.4": (50, partial(shifted, shift=10, noise=0.4)),
    "30 mm apart, a lesser maximum": (50, partial(rivals, heights=[(1, 0), (0.6, 1)])),
}


def location_rates():
    for (name, (runs, make)), n in product(STUDIES.items(), (8, 17)):
        random = np.random.default_rng(n)
        found = [judged(make(random, n), resample_weights(n, DRAWS, random)) for _ in range(runs)]
        own, paper, close = np.mean(found, axis=0)
        print(f"{name}, n {n}: p {own:.3f}, p_paper {paper:.3f}, close {close:.2f}", flush=True)


def two_mode_rates(random, runs, n, scatter, apart):
    places = [PLACE + y * apart / 2 * FORWARD for y in (-1, 1)] if apart else [PLACE]
    hits = np.zeros(2)
    for _ in range(runs):
        maps = subject_maps(random, scattered(random, n, *places, scatter=scatter), width=8)
        cloud, own = (
            Resamples(GRID, maps, weights).strongest(peak_of(maps), 30)
            for weights in (resample_weights(n, 1000, random), np.eye(n))
        )
        if len(find_modes(cloud).shares) == 2:
            hits += 1, p_two_clusters(own, 1000, random) < 0.05
    return hits / runs


if __name__ == "__main__":
    location_rates()
    random = np.random.default_rng(0)
    for (apart, scatter), n in product(((0, 4), (0, 8), (25, 4)), (10, 17)):
        shape, both = two_mode_rates(random, 100, n, scatter, apart)
        print(f"{apart} mm apart, scatter {scatter}, n {n}: modes {shape:.2f}, with p {both:.2f}")
