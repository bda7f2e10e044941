"""Analyses of speech in MEG, EEG and ECoG. The names in `__all__` are the public interface."""

from sylvian.errors import InputError
from sylvian.version import __version__

__all__ = ["InputError", "__version__"]
