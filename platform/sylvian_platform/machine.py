"""What this machine can take."""

import math
import os
from pathlib import Path

import psutil

from sylvian.engine.cores import available_cores
from sylvian.errors import InputError

_BYTES_A_WORKER = 2 * 10**9


def cores() -> int:
    """Those this process may use, within its container's quota."""
    usable = available_cores()
    quota = _container_limit("cpu.max")
    return min(usable, math.ceil(quota[0] / quota[1])) if quota else usable


def memory() -> int:
    return min([psutil.virtual_memory().total, *_container_limit("memory.max")])


def default_workers() -> int:
    return max(min(cores(), memory() // _BYTES_A_WORKER), 1)


def step_memory_limit() -> int:
    chosen = os.environ.get("SYLVIAN_STEP_MEMORY_GB")
    if not chosen:
        return memory() * 3 // 4
    try:
        if (limit := int(float(chosen) * 1e9)) > 0:
            return limit
    except (ValueError, OverflowError):
        pass
    raise InputError(f"SYLVIAN_STEP_MEMORY_GB must be a positive number, but is '{chosen}'.")


def _container_limit(name: str) -> list[int]:
    try:
        return [int(word) for word in Path("/sys/fs/cgroup", name).read_text().split()]
    except (OSError, ValueError):  # not Linux, or "max"
        return []
