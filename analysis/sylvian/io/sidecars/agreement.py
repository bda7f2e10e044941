"""Whether an events table agrees with the recording's own events, which it replaces."""

import numpy as np

from sylvian.errors import InputError


def check_agreement(
    name: str, listed: np.ndarray, own: np.ndarray, first_samp: int, *, is_sidecar: bool
) -> list[str]:
    """Warnings, from the samples of the table's events and of the recording's.

    A log that runs on another clock still gives trials, so nothing else would show the fault. A
    BIDS sidecar is meant to replace the events, and is never refused.
    """
    if not len(listed) or not len(own):
        return []
    matching = _count_on(listed, own)
    if matching < len(listed) / 2 < _count_on(listed - first_samp, own):
        fault = (
            f"{name}: its onsets count from the start of the acquisition, as MNE's do, and so lie "
            f"{first_samp:,} samples after the recording's own events. Subtract that from them."
        )
        if not is_sidecar:
            raise InputError(fault)
        return [fault]
    if is_sidecar or matching == len(listed) == len(own):
        return []
    return [
        f"{name} replaces the recording's own {len(own):,} events with {len(listed):,}, of which "
        f"{matching:,} lie on one of those. Check that its onsets count from the first sample."
    ]


def _count_on(samples: np.ndarray, others: np.ndarray) -> int:
    return int(np.isin(samples, np.concatenate([others - 1, others, others + 1])).sum())
