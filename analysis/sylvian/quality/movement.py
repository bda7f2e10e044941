"""How far the head moved in the MEG helmet, from whatever the system measured."""

import re

import mne
import numpy as np
from mne.io.constants import FIFF
from numpy.typing import NDArray

from sylvian.errors import InputError
from sylvian.io.inputs import Input
from sylvian.io.readers import Files
from sylvian.io.readers.kit import marker_positions
from sylvian.quality.report import Movement
from sylvian.quality.signals import Signals
from sylvian.quality.spectrum import Spectrum, peak_heights
from sylvian.sources.head_position import BRAIN_CENTRE, device_to_head

Values = NDArray[np.float64]

_POSE_KINDS = [FIFF[f"FIFFV_QUAT_{number}"] for number in range(1, 7)]  # rotation, then shift
_POINTS_SHOWN = 600
_COIL_FITS = 120  # each takes a good part of a second
_COIL_ON = 10  # dB


class HeadTrack:
    """Collects, ten times a second, the channels in which a system wrote the head's position."""

    def __init__(self, signals: Signals) -> None:
        self._signals = signals
        channels = [signals.data.info["chs"][index] for index in signals.order]
        by_name = sorted((each["ch_name"], row) for row, each in enumerate(channels))
        coils = [row for name, row in by_name if re.match("HLC00[123][123]", name)]
        by_kind = {each["kind"]: row for row, each in enumerate(channels)}
        pose = [by_kind[kind] for kind in _POSE_KINDS if kind in by_kind]
        self._rows = coils if len(coils) == 9 else pose if len(pose) == 6 else []
        self._step, self._seen = max(round(signals.sfreq / 10), 1), 0
        self._kept: list[Values] = []

    def add(self, piece: Values) -> None:
        self._kept.append(piece[self._rows, -self._seen % self._step :: self._step])
        self._seen += piece.shape[1]

    def movement(self) -> Movement | None:
        values = np.hstack(self._kept).T
        # Both systems write zeros where they have no fit.
        parts = values.reshape(len(values), -1, 3) if len(self._rows) == 9 else values[:, None]
        known = np.flatnonzero(
            np.isfinite(values).all(axis=1) & np.all(np.any(parts, axis=2), axis=1)
        )
        # A position that never changes was written once and not tracked.
        if not self._rows or len(known) < 2 or not np.ptp(values[known], axis=0).any():
            return None
        times = known * self._step / self._signals.sfreq
        if len(self._rows) == 9:
            note = "From CTF's continuous head localization."
            return _tracked(self._signals, times, parts[known], note)
        coils = _coils_in_helmet(self._signals.data.info, values[known])
        return _tracked(
            self._signals, times, coils, "From the head positions that MaxFilter wrote."
        )


def measure_movement(
    source: Input, signals: Signals, track: HeadTrack, spectrum: Spectrum, meg: slice
) -> Movement:
    """`meg` is a group of MEG channels in the spectrum."""
    if source.format == "kit":
        return _between_markers(source)
    return (
        track.movement()
        or _from_coil_signals(signals, spectrum, meg)
        or Movement(note="The recording has no continuous head localization.")
    )


def landmarks_in_helmet(info: mne.Info) -> list[list[float]]:
    """The left ear, nasion and right ear, to compare runs by. Empty if they are not known."""
    points = {
        p["ident"]: p["r"] for p in info["dig"] or [] if p["kind"] == FIFF.FIFFV_POINT_CARDINAL
    }
    try:
        to_device = np.linalg.inv(device_to_head(info))
        return mne.transforms.apply_trans(to_device, [points[n] for n in (1, 2, 3)]).tolist()
    except (InputError, KeyError):
        return []


def _between_markers(source: Input) -> Movement:
    markers = marker_positions(Files({source.folder / f.path: f.role for f in source.files}))
    if len(markers) < 2:
        had = "only one marker file" if len(markers) else "no marker file"
        return Movement(note=f"The recording has {had}. Add those from before and after it.")
    coils = np.linalg.norm(markers[-1] - markers[0], axis=1) * 1000
    if not coils.any():
        return Movement(note="Its two marker files hold one and the same measurement.")
    note = "From the marker coils before and after the recording."
    return Movement(largest=coils.max(), coils=coils.round(2).tolist(), note=note)


def _from_coil_signals(signals: Signals, spectrum: Spectrum, meg: slice) -> Movement | None:
    """Fit MEGIN's coils, if the spectrum shows that at least three were on."""
    raw = signals.data
    if signals.n_epochs or not (raw.info["hpi_meas"] and raw.info["hpi_meas"][0].get("hpi_coils")):
        return None
    frequencies = mne.chpi.get_chpi_info(raw.info, on_missing="ignore")[0]
    peaks = [peak_heights(spectrum, meg, frequency) for frequency in frequencies]
    if sum(len(heights) > 0 and np.median(heights) > _COIL_ON for heights in peaks) < 3:
        return None
    step = max(1.0, signals.n_samples / signals.sfreq / _COIL_FITS)
    try:
        amplitudes = mne.chpi.compute_chpi_amplitudes(raw, t_step_min=step)
        locations = mne.chpi.compute_chpi_locs(raw.info, amplitudes, t_step_max=0, too_close="info")
        poses = mne.chpi.compute_head_pos(raw.info, locations)
    except (ValueError, RuntimeError) as error:
        return Movement(note=f"The head coils were on, but could not be fitted: {error}")
    if len(poses) < 2:
        return Movement(note="The head coils were on, but fewer than three fitted well.")
    coils = _coils_in_helmet(raw.info, poses[:, 1:7])
    note = f"From the head coils' signals (cHPI), fitted every {step:.0f} s."
    return _tracked(signals, poses[:, 0] - raw.first_time, coils, note, step)


def _coils_in_helmet(info: mne.Info, poses: Values) -> Values:
    """(times, coils, 3) from device-to-head poses. Points on a head stand in for unknown coils."""
    coils = [point["r"] for point in info["dig"] or [] if point["kind"] == FIFF.FIFFV_POINT_HPI]
    scalp = BRAIN_CENTRE + 0.09 * np.vstack([np.eye(3), -np.eye(3)[:2]])
    points = np.array(coils) if len(coils) >= 3 else scalp
    return (points - poses[:, None, 3:]) @ mne.transforms.quat_to_rot(poses[:, :3])


def _tracked(
    signals: Signals, times: Values, coils: Values, note: str, step: float = 0.1
) -> Movement:
    distances = np.linalg.norm(coils - coils[0], axis=2).max(axis=1) * 1000
    duration = signals.n_samples / signals.sfreq
    count = int(np.clip(duration / (1.5 * step), 1, _POINTS_SHOWN))
    peaks = np.full(count, np.nan)
    np.fmax.at(peaks, np.clip((times / duration * count).astype(int), 0, count - 1), distances)
    if (unknown := np.isnan(peaks).mean()) >= 0.05:
        note += f" There is no position for {unknown:.0%} of the time."
    return Movement(
        largest=distances.max(),
        note=note,
        times=((np.arange(count) + 0.5) * duration / count).round(3).tolist(),
        distances=[None if np.isnan(peak) else round(peak, 2) for peak in peaks],
    )
