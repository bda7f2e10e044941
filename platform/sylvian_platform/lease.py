"""How long a job's worker may be silent before the job is given to another."""

import os
from contextlib import suppress

from sylvian.errors import InputError

DEFAULT_SECONDS = 20.0
MAX_ATTEMPTS = 3


def lease_seconds(attempt: int = 1) -> float:
    """A shorter one holds for first attempts only, so a busy machine cannot use them all up."""
    chosen = os.environ.get("SYLVIAN_LEASE_SECONDS") or DEFAULT_SECONDS
    with suppress(ValueError):
        if 1 <= (seconds := float(chosen)) <= 3600:
            return seconds if attempt <= 1 else max(seconds, DEFAULT_SECONDS)
    raise InputError(f"SYLVIAN_LEASE_SECONDS must be from 1 to 3600, but is '{chosen}'.")


def heartbeat_seconds() -> float:
    return min(lease_seconds() / 4, 1.0)


def sweep_seconds() -> float:
    return min(lease_seconds() / 4, 3.0)


def grace_seconds() -> float:
    """For a worker to be heard again after the database was away."""
    return lease_seconds() / 4
