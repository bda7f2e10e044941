"""A subject's cleaned channels as independent signals, and the forward model of those signals."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from sylvian.array_records import load_record, save_record
from sylvian.cleaning.clean_trials import CleanTrials, Floats, Rows
from sylvian.cleaning.trials import scales_by_type
from sylvian.sources.beamformer import check_rank, data_rank
from sylvian.spectra.covariance import broadband_covariance

_FILE = "subspace.npz"
_DEAD = 1e-3  # of the usual deviation of its type


@dataclass(frozen=True, eq=False)
class Subspace:
    """The principal components of the channels, as many as the data's rank."""

    picks: Rows  # of the clean trials' channels
    transform: Floats  # (signals, picks)
    powers: Floats  # their broadband covariance is diagonal, and this is its diagonal
    sensors: list[str]
    mixing: Floats  # (signals, sensors): takes recorded fields to the signals, through all cleaning

    @classmethod
    def of(cls, clean: CleanTrials, rows: Rows, picks: Rows, rest: Rows | None = None) -> Self:
        """From these trials, once rid of what a forward model cannot know, and with each type of
        sensor at one scale. Given trials of `rest`, each sensor is scaled by its noise in them."""
        from sylvian.cleaning.unmodelled import modelled_part

        covariance = _covariance(clean, rows, picks)
        projector = modelled_part(clean, clean.info(), picks)
        types = [clean.types[i] for i in picks]
        scales = scales_by_type(_deviations(projector, covariance), types)
        if rest is not None:
            noise = _deviations(projector, _covariance(clean, rest, picks))
            # A sensor that was dead at rest must not outweigh all others.
            scales = np.where(noise > _DEAD * scales, noise, scales)
        scaling = projector / scales[:, None]
        covariance = scaling @ covariance @ scaling.T

        cleaning = clean.mixing()[picks]
        used = np.flatnonzero(cleaning.any(axis=0))
        rank = data_rank([covariance], scaling @ cleaning[:, used])
        check_rank(rank)
        powers, axes = np.linalg.eigh(covariance)
        transform = axes[:, -rank:].T @ scaling
        sensors = [clean.channels[index] for index in used]
        return cls(picks, transform, powers[-rank:], sensors, transform @ cleaning[:, used])

    @property
    def rank(self) -> int:
        return len(self.powers)

    def seen(self, gain: Floats, modelled: Sequence[str]) -> Floats:
        """(signals, sources, 3), from a forward model of the sensors `modelled`."""
        mixing = np.zeros((self.rank, len(modelled)))
        mixing[:, [modelled.index(name) for name in self.sensors]] = self.mixing
        return np.tensordot(mixing, gain, 1)

    def save(self, folder: Path) -> None:
        save_record(self, folder / _FILE)

    @classmethod
    def load(cls, folder: Path) -> Self:
        return load_record(cls, folder / _FILE)


def _covariance(clean: CleanTrials, rows: Rows, picks: Rows) -> Floats:
    covariance = np.zeros((len(picks), len(picks)))
    for own, data in clean.batches(rows, picks):
        covariance += broadband_covariance(data) * (len(own) / len(rows))
    return covariance


def _deviations(projector: Floats, covariance: Floats) -> Floats:
    return np.sqrt(np.abs(np.diag(projector @ covariance @ projector.T)))
