"""What a recording's sensors read from dipoles in the fitted template."""

from dataclasses import replace
from functools import cache

import mne
import numpy as np
from numpy.typing import NDArray

from sylvian.errors import InputError
from sylvian.sources import template
from sylvian.sources.bem import Conductor, dipole_fields, make_conductor
from sylvian.sources.coils import read_coils
from sylvian.sources.coregistration import TemplateFit
from sylvian.sources.head_position import device_to_head

Floats = NDArray[np.float64]


def meg_picks(info: mne.Info, *, references: bool = False) -> NDArray[np.intp]:
    return mne.pick_types(info, meg=True, ref_meg=references, exclude=[])


def compute_gain(info: mne.Info, fit: TemplateFit, positions: Floats) -> Floats:
    """(MEG channels, dipoles, 3) for dipoles at MNI positions (m), along the MNI axes."""
    compensated = bool(info.compensation_grade)
    picks = meg_picks(info, references=compensated)
    sensors = info if len(picks) == info["nchan"] else mne.pick_info(info, picks, verbose="error")
    coils = read_coils(sensors).moved(fit.head_to_template @ device_to_head(info))
    # Shrinking the helmet instead of growing the head lets all subjects share one conductor.
    coils = replace(coils, points=coils.points / fit.scale)
    gain = dipole_fields(_template_conductor(), coils, positions) / fit.scale**2
    if compensated:
        gain = np.tensordot(_compensation(sensors)[meg_picks(sensors)], gain, axes=1)
    return gain


@cache
def _template_conductor() -> Conductor:
    return make_conductor(template.inner_skull().coarser().coarser())


def _compensation(info: mne.Info) -> Floats:
    """The matrix that takes plain readings to the recording's grade of gradient compensation."""
    probe = mne.io.RawArray(np.eye(info["nchan"]), info, verbose="error")
    try:
        probe.apply_gradient_compensation(0, verbose="error")
    except (ValueError, RuntimeError) as error:
        raise InputError(
            f"The recording has grade {info.compensation_grade} gradient compensation, but lacks "
            "the reference channels that define it. Export it again with them."
        ) from error
    return np.linalg.inv(probe.get_data())
