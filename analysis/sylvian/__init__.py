"""Analyses of speech in MEG, EEG and ECoG. The names in `__all__` are the public interface."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from sylvian.errors import InputError
from sylvian.version import __version__

if TYPE_CHECKING:
    from sylvian.connectivity.containers import to_mne_connectivity
    from sylvian.engine.loading import load_result
    from sylvian.engine.local import run
    from sylvian.engine.results import Result

__all__ = ["InputError", "Result", "__version__", "load_result", "run", "to_mne_connectivity"]

# Loaded on first use, since every step's process imports this package.
_MODULES = {
    "Result": "sylvian.engine.results",
    "load_result": "sylvian.engine.loading",
    "run": "sylvian.engine.local",
    "to_mne_connectivity": "sylvian.connectivity.containers",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'sylvian' has no attribute '{name}'")
    return resolve_name(f"{_MODULES[name]}:{name}")


def __dir__() -> list[str]:
    return __all__
