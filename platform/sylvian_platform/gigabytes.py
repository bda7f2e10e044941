"""Sizes that an administrator gives in gigabytes."""

import math

from sylvian.errors import InputError

MAX_GIGABYTES = 10**9


def in_bytes(gigabytes: str, name: str) -> int | None:
    """None if the text is blank. `name` is the setting's, for a refusal."""
    if not gigabytes.strip():
        return None
    try:
        number = float(gigabytes)
    except ValueError:
        number = math.nan
    if not 0 <= number <= MAX_GIGABYTES:
        raise InputError(
            f"{name} must be a number of gigabytes from 0 to {MAX_GIGABYTES:,}, such as 500 or "
            f"2.5, but is '{gigabytes[:40]}'."
        )
    return round(number * 10**9)
