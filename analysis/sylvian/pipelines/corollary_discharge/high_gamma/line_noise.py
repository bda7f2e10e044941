"""How much of the band is mains hum, which the envelope would pass off as activity."""

import numpy as np
from numpy.typing import NDArray

from sylvian.cleaning.clean_trials import CleanTrials
from sylvian.cleaning.trials import spread_evenly
from sylvian.spectra.fourier import hann_power

STRONG = 0.25  # of an electrode's power in the band

_SEGMENTS = 60
_AT, _BESIDE = 2.1, 8.0  # Hz from a harmonic


def hum_shares(
    clean: CleanTrials, picks: NDArray[np.intp], band: tuple[float, float]
) -> dict[int, NDArray[np.float64]]:
    """Mains frequency -> each electrode's share of power by which its harmonics stand out."""
    rows = clean.rows()
    frequencies = np.fft.rfftfreq(clean.n_samples, 1 / clean.sfreq)
    power = np.zeros((len(picks), len(frequencies)))
    for _, data in clean.batches(rows[spread_evenly(len(rows), min(len(rows), _SEGMENTS))], picks):
        power += hann_power(data).sum(axis=0)
    inside = (frequencies >= band[0]) & (frequencies <= band[1])
    shares = {}
    for mains in (50, 60):
        excess = np.zeros(len(picks))
        for harmonic in range(mains, int(band[1] + _AT) + 1, mains):
            distances = np.abs(frequencies - harmonic)
            floor = np.median(power[:, (distances > _AT) & (distances < _BESIDE)], axis=1)
            excess += (power[:, inside & (distances <= _AT)] - floor[:, None]).sum(axis=1)
        shares[mains] = excess / power[:, inside].sum(axis=1)
    return shares
