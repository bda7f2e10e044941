"""What this machine can take."""

import math
import os
import socket
from pathlib import Path

import psutil

from sylvian.engine.cores import available_cores
from sylvian.errors import InputError
from sylvian_platform.gigabytes import in_bytes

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
    return _chosen_limit("SYLVIAN_STEP_MEMORY_GB") or memory() * 3 // 4


def machine_budget() -> int:
    """The bytes that all steps on this machine may take together, in whichever container."""
    return _chosen_limit("SYLVIAN_MACHINE_MEMORY_GB") or psutil.virtual_memory().total * 3 // 4


def host_budget() -> int:
    """The same for this container alone, if it has a limit."""
    return min([machine_budget(), *(limit * 3 // 4 for limit in _container_limit("memory.max"))])


def identity() -> str:
    """Containers have host names of their own, but share their kernel's boot id."""
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return socket.gethostname()


def _chosen_limit(setting: str) -> int | None:
    if (limit := in_bytes(os.environ.get(setting, ""), setting)) == 0:
        raise InputError(f"{setting} must be more than 0, or no step could run. Raise or unset it.")
    return limit


def _container_limit(name: str) -> list[int]:
    try:
        return [int(word) for word in Path("/sys/fs/cgroup", name).read_text().split()]
    except (OSError, ValueError):  # not Linux, or "max"
        return []
