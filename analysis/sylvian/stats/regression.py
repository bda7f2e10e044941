"""One variable against another: their correlation, a robust line, and its prediction intervals."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from sylvian.stats.nested_correlation import correlations, permutation_test

Values = NDArray[np.float64]


def correlation_test(x: Values, y: Values, *, permutations: int, seed: int) -> tuple[float, float]:
    """Pearson's r and its two-sided p, against the null that any pairing is as likely.

    Both are NaN if either variable is constant.
    """
    if not (varies(x) and varies(y)):
        return np.nan, np.nan
    together = np.zeros(len(x), np.intp)
    [p], _ = permutation_test(y, x[:, None], together, permutations=permutations, seed=seed)
    return float(correlations(x, y, together)), float(p)


def varies(values: Values) -> bool:
    """By more than rounding error."""
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())


@dataclass(frozen=True)
class Line:
    """A line through the points `x`, `y`."""

    intercept: float
    slope: float
    x: Values
    y: Values

    def at(self, x: Values) -> Values:
        return self.intercept + self.slope * x

    def prediction_interval(self, x: Values, mass: float) -> tuple[Values, Values]:
        """By the least-squares formula, from the residuals of all points about this line.

        Those of RANSAC's inliers alone were chosen for being small.
        """
        n = len(self.x)
        variance = np.square(self.y - self.at(self.x)).sum() / (n - 2)
        leverage = (1 + np.square(x - self.x.mean()) / self.x.var()) / n
        margin = stats.t.ppf((1 + mass) / 2, n - 2) * np.sqrt(variance * (1 + leverage))
        return self.at(x) - margin, self.at(x) + margin

    def outside(self, mass: float) -> NDArray[np.bool_]:
        """Which points lie outside the prediction interval."""
        low, high = self.prediction_interval(self.x, mass)
        rounding = 1e-9 * np.ptp(self.y)
        return (self.y < low - rounding) | (self.y > high + rounding)


def ransac_line(x: Values, y: Values, seed: int) -> Line:
    """The least-squares line of the most points that lie within one MAD of y of some line."""
    from sklearn.linear_model import RANSACRegressor

    # Stopping early would leave the line to the first lucky draw.
    model = RANSACRegressor(max_trials=100, stop_probability=1, random_state=seed % 2**32)
    with warnings.catch_warnings(action="ignore"):  # a consensus of one point has no score
        fitted = model.fit(stats.zscore(x)[:, None], stats.zscore(y)).estimator_
    slope = fitted.coef_[0] * y.std() / x.std()
    intercept = y.mean() + fitted.intercept_ * y.std() - slope * x.mean()
    return Line(float(intercept), float(slope), x, y)
