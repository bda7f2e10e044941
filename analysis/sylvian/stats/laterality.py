"""The lateralization index and the normalization before it (Mantegna et al., equations 5 to 7)."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

Values = NDArray[np.float64]


def sigmoid_normalize(values: Values) -> Values:
    """The logistic of the z-score (ddof 0) along the last axis. A flat series gives 0.5."""
    spread = values.std(axis=-1, keepdims=True)
    varies = spread > 1e-12 * np.abs(values).max(axis=-1, keepdims=True)
    return expit((values - values.mean(axis=-1, keepdims=True)) / np.where(varies, spread, np.inf))


def lateralization_index(left: Values, right: Values) -> Values:
    """(right - left) / (right + left), in [-1, 1] for values that are not negative."""
    total = right + left
    return np.divide(right - left, total, out=np.zeros_like(total), where=total != 0)
