"""Run as a program, it fills numba's cache with the kernels that many test processes need."""

import numpy as np
from mne.transforms import fit_matched_points

from sylvian.connectivity.surrogates import wpli_null
from sylvian.spectra.morlet import MorletBand

if __name__ == "__main__":
    fit_matched_points(np.eye(5, 3), np.eye(5, 3))
    signals = np.random.default_rng(0).normal(size=(2, 4, 500))
    band = MorletBand(np.array([10.0]), 250, 500, np.array([250, 260]))
    wpli_null(signals, [(0, 1)], band, seeds=[1, 2], count=4)
