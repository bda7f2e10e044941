"""One-sample t-tests, with effect sizes. A paired test is this test on the differences."""

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats

Values = NDArray[np.float64]


def t_test(values: Values) -> dict[str, Values]:
    """Test the mean over the first axis against zero, with its 95% confidence interval.

    Statistics are NaN where they are undefined: with one observation, or with no spread.
    """
    n = len(values)
    mean = values.mean(axis=0)
    sem = values.std(axis=0, ddof=1) / np.sqrt(n) if n > 1 else np.full_like(mean, np.nan)
    # Identical values can leave a spread of pure rounding error, and with it a t of 1e16.
    t = mean / np.where(sem > 1e-12 * np.abs(mean), sem, np.nan)
    margin = sem * stats.t.ppf(0.975, n - 1)
    return {
        "mean": mean,
        "sem": sem,
        "t": t,
        "p_two_sided": 2 * stats.t.sf(np.abs(t), n - 1),
        "ci_low": mean - margin,
        "ci_high": mean + margin,
    }


def one_sided_p(t: float, df: int, sign: int) -> float:
    """The p-value for the prediction that the mean has this sign."""
    return float(stats.t.sf(sign * t, df))


def cohens_d(t: float, n: int) -> tuple[float, float, float]:
    """Mean over standard deviation, and its exact 95% interval from the noncentral t."""
    if not np.isfinite(t):
        return np.nan, np.nan, np.nan
    reach = 10 + 3 * abs(t)

    def bound(tail: float) -> float:
        def excess(shift: float) -> float:
            below = stats.nct.cdf(t, n - 1, shift)
            return (below if np.isfinite(below) else float(shift < t)) - tail  # NaN in far tails

        return optimize.brentq(excess, t - reach, t + reach) / np.sqrt(n)

    return t / np.sqrt(n), bound(0.975), bound(0.025)
