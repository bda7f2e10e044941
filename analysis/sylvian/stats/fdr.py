"""False discovery rate control."""

import numpy as np
from numpy.typing import NDArray
from scipy.stats import false_discovery_control


def adjust_fdr(p: NDArray[np.float64]) -> NDArray[np.float64]:
    """Benjamini-Hochberg adjusted p-values along the last axis. A NaN counts as 1 and stays NaN."""
    undefined = np.isnan(p)
    adjusted = false_discovery_control(np.where(undefined, 1.0, p), axis=-1)
    return np.where(undefined, np.nan, adjusted)
