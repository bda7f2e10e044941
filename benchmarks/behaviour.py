"""The figures of docs/validation.md: python -m benchmarks.behaviour"""

import numpy as np

from sylvian.behaviour.detection import detect_latencies, envelope_of
from sylvian.stats.regression import correlation_test, ransac_line
from tests.support import pretests

STUDIES, SUBJECTS = 1000, 40


def false_positives(distribution: str) -> None:
    """Two unrelated measures, tested before and after their outliers are removed."""
    draw = {"normal": lambda z: z, "skewed": lambda z: np.exp(0.5 * z)}[distribution]
    found = np.empty((STUDIES, 2), bool)
    for seed in range(STUDIES):
        x, y = draw(np.random.default_rng([1, seed]).standard_normal((2, SUBJECTS)))
        kept = ~ransac_line(x, y, seed).outside(0.99)
        for index, points in enumerate([(x, y), (x[kept], y[kept])]):
            found[seed, index] = correlation_test(*points, permutations=1000, seed=seed)[1] < 0.05
    everyone, trimmed = found.mean(axis=0)
    either = found.any(axis=1).mean()
    print(f"{distribution}: all {everyone:.1%}, no outliers {trimmed:.1%}, either {either:.1%}")


def detection_error(burst_over_noise: float) -> None:
    cues = 1.0 + 1.5 * np.arange(120)
    truth = pretests.latencies(0, count=len(cues))
    noise = 0.04 * 10 ** (-burst_over_noise / 20)
    sound = pretests.syllables(cues + truth, cues[-1] + 1.5, noise=noise)
    found = detect_latencies(envelope_of([sound[:, None]], pretests.RATE), 0, cues, (0.1, 2))
    error = 1000 * (found - truth)
    print(
        f"burst {burst_over_noise:g} dB over noise: {np.isfinite(found).sum()} found, "
        f"median error {np.nanmedian(error):+.1f} ms, largest {np.nanmax(np.abs(error)):.1f} ms"
    )


if __name__ == "__main__":
    for level in (30, 20, 12, 8):
        detection_error(level)
    for name in ("normal", "skewed"):
        false_positives(name)
