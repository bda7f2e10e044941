"""A least-squares vector autoregression in each sliding window, over all trials (Ding 2000).

x(t) = c + sum over k of A_k x(t - k) + e(t), with one intercept c in a window. Signals are
(trials, channels, times). `mean_removed` says that the mean over trials was taken from each
sample, which changes the degrees of freedom and nothing else.
"""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import lapack

from sylvian.connectivity.var import VarModel
from sylvian.connectivity.window_products import (
    Floats,
    Signals,
    factored,
    standardized,
    window_products,
)
from sylvian.connectivity.windows import Windows


def fit_windows(
    signals: Signals, windows: Windows, order: int, *, mean_removed: bool = False
) -> Iterator[VarModel]:
    """One model after another, in the signals' units. Raises DependentChannelError."""
    channels = signals.shape[1]
    freedom = residual_freedom(signals, windows, order, mean_removed)
    samples, units = standardized(signals)
    for window, matrix in enumerate(window_products(samples, windows, order)):
        factor = factored(matrix, channels, window)[1:, 1:]  # past the ones, it is of centred sums
        yield VarModel.of_factor(factor, order, freedom).scaled(units)


def granger_f(
    signals: Signals, windows: Windows, order: int, *, mean_removed: bool = False
) -> Floats:
    """(windows, to, from): F for "no lag of `from` helps to predict `to`", given all other lags.

    Its degrees of freedom are `order` and `residual_freedom`. Wald's statistic is order * F.
    """
    _, channels, times = signals.shape
    freedom = residual_freedom(signals, windows, order, mean_removed)
    statistics = np.empty((len(windows.starts(times)), channels, channels))
    for window, matrix in enumerate(window_products(standardized(signals)[0], windows, order)):
        factor = factored(matrix, channels, window)
        inverse = lapack.dtrtri(factor[1:-channels, 1:-channels], lower=True)[0].T
        of_source = inverse.reshape(order, channels, -1).swapaxes(0, 1)  # (from, lags, columns)
        weights = (inverse @ factor[-channels:, 1:-channels].T).reshape(order, channels, -1)
        weights = weights.swapaxes(0, 1)  # (from, lags, to)
        precision = np.linalg.inv(of_source @ of_source.swapaxes(1, 2))
        gained = np.einsum("jki,jki->ij", weights, precision @ weights)
        left = factor[-channels:, -channels:]
        statistics[window] = gained / np.einsum("ij,ij->i", left, left)[:, None]
    return statistics * (freedom / order)


def residual_freedom(signals: Signals, windows: Windows, order: int, mean_removed: bool) -> int:
    trials, channels, _ = signals.shape
    freedom = windows.rows(trials, order, mean_removed=mean_removed) - channels * order
    if freedom < channels:
        raise ValueError(f"{trials} trials are too few for {channels} channels at order {order}")
    return freedom
