"""Missing values, which a filter would otherwise spread over a whole recording."""

from collections.abc import Collection

import mne
import numpy as np

from sylvian.cleaning.stretches import spans
from sylvian.timing import runs

BAD_MISSING = "BAD_missing"
_MOSTLY_THERE = 0.99


def bridge_gaps(raw: mne.io.BaseRaw, unused: Collection[str] = ()) -> list[str]:
    """Bridge each gap with a straight line and mark it bad, in place.

    Returns the channels that lack too much for that, outside what is marked bad already. They are
    marked bad instead. Gaps in the `unused` channels, such as an eye tracker's, cost no trials.
    """
    good, marked = np.zeros((2, raw.n_times), bool)
    for start, stop, is_good in spans(raw, only_cuts=False):
        good[start:stop] = is_good
    lost = []
    for name, values in zip(raw.ch_names, raw._data, strict=True):
        if np.isfinite(values.sum()):
            continue
        there = np.isfinite(values)
        if name in raw.info["bads"] or name in unused:
            values[:] = 0
        elif not there.any() or there[good].sum() < _MOSTLY_THERE * good.sum():
            lost.append(name)
            values[:] = 0
        else:
            gaps, known = np.flatnonzero(~there), np.flatnonzero(there)
            values[gaps] = np.interp(gaps, known, values[known])
            marked |= good & ~there
    raw.info["bads"] = [*raw.info["bads"], *lost]
    starts, stops = runs(marked).T / raw.info["sfreq"]
    raw.annotations.append(raw.first_time + starts, stops - starts, [BAD_MISSING] * len(starts))
    return lost
