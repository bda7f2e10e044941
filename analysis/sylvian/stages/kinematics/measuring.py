"""The gestures and movements of one trial set, on the recording's clock."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sylvian.kinematics.gaps import bridged
from sylvian.kinematics.gestures import TONGUE_BODY, midsagittal_distance, velocity_of
from sylvian.kinematics.landmarks import NOISE_SDS, Movement, find_movements, typical_amplitude
from sylvian.kinematics.paths import RATE, Paths
from sylvian.kinematics.phase import BAND, circular_mean, relative_phase
from sylvian.stages.kinematics.review import AT_A_GAP, PARAMETERS, Traces
from sylvian.timing import runs

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_MARGIN = 1.5  # s around a trial set, in which its first movement may start and its last may end


@dataclass(frozen=True, eq=False)
class Sweep:
    """Tracks in a recording: its time = offset + (1 + drift) * theirs."""

    paths: Paths
    offset: float = 0.0
    drift: float = 0.0

    @property
    def end(self) -> float:
        return self.offset + (1 + self.drift) * self.paths.lost.shape[1] / self.paths.sfreq


@dataclass(frozen=True, eq=False)
class SetGestures:
    """Sampled evenly on the recording's clock, so that drift also scales durations and speeds."""

    times: Floats
    inside: Mask  # the trial set itself, without the margins
    distances: dict[str, Floats]  # with no NaN
    lost: dict[str, Mask]
    noise: dict[str, float]
    heights: dict[str, Floats]

    @classmethod
    def of(
        cls, sweeps: Sequence[Sweep], onset: float, end: float, pairs: Mapping[str, Sequence[str]]
    ) -> Self:
        """`pairs` has each gesture's two sensors. What no sweep covers is lost."""
        times = np.arange(np.floor((onset - _MARGIN) * RATE), (end + _MARGIN) * RATE) / RATE
        sensors = list(dict.fromkeys(name for pair in pairs.values() for name in pair))
        positions = {name: np.full((len(times), 3), np.nan) for name in sensors}
        lost = {name: np.ones(len(times), bool) for name in sensors}
        noise, covered = dict.fromkeys(sensors, 0.0), np.zeros(len(times), bool)
        oriented = np.ones(len(times), bool)
        for sweep in sweeps:
            own = (times - sweep.offset) / (1 + sweep.drift)
            if not (has := sweep.paths.covers(own)).any():
                continue
            places, losses = sweep.paths.at(own[has])
            # Two sweeps that meet need not join smoothly.
            losses |= (covered | np.roll(covered, 1) | np.roll(covered, -1))[has]
            for name in set(sensors) & set(sweep.paths.sensors):
                row = sweep.paths.sensors.index(name)
                positions[name][has], lost[name][has] = places[row], losses[row]
                noise[name] = max(noise[name], sweep.paths.noise[row])
            covered[has], oriented[has] = True, sweep.paths.oriented

        inside = (times >= onset) & (times < end)
        # A margin that has no tracks is no gap: the tracks may begin with the first movement.
        kept = slice(*np.flatnonzero(inside | covered)[[0, -1]] + [0, 1])
        distances, gaps = {}, {}
        for gesture, (first, second) in pairs.items():
            gaps[gesture] = (lost[first] | lost[second])[kept]
            direct = np.linalg.norm(positions[first] - positions[second], axis=1)
            in_plane = midsagittal_distance(positions[first], positions[second])
            distance = np.where(oriented, in_plane, direct)[kept]
            distances[gesture] = bridged(distance[:, None], np.isnan(distance))[:, 0]
        return cls(
            times[kept],
            inside[kept],
            distances,
            gaps,
            {gesture: float(np.hypot(noise[a], noise[b])) for gesture, (a, b) in pairs.items()},
            {name: np.where(lost[name], np.nan, positions[name][:, 2])[kept] for name in sensors},
        )

    def typical(self, gesture: str) -> float:
        distance, lost = self.distances[gesture][self.inside], self.lost[gesture][self.inside]
        return typical_amplitude(distance, self.noise[gesture], lost)

    def movements(self, gesture: str, least: float) -> list[Movement]:
        """Those of more than `least` mm whose middle lies in the trial set."""
        if not self.typical(gesture):
            return []
        least = max(least, NOISE_SDS * self.noise[gesture])
        distance, lost = self.distances[gesture], self.lost[gesture]
        return [
            each
            for each in find_movements(distance, RATE, least, lost, self.times[0])
            if self.inside[round(((each.onset + each.offset) / 2 - self.times[0]) * RATE)]
        ]

    def rows(self, least: Mapping[str, float]) -> list[dict[str, Any]]:
        found = {gesture: self.movements(gesture, least[gesture]) for gesture in self.distances}
        phases, rows = self._relative_phase(found), []
        for gesture, movements in found.items():
            for each, production in zip(movements, _productions(movements), strict=True):
                during = phases[(self.times >= each.start) & (self.times <= each.end)]
                rows.append(
                    asdict(each)
                    | {name: getattr(each, name) for name in PARAMETERS}
                    | {
                        "gesture": gesture,
                        "production": production,
                        "relative_phase": (
                            circular_mean(during) if np.isfinite(during).all() else np.nan
                        ),
                        "left_out": "" if each.is_whole else AT_A_GAP,
                    }
                )
        return rows

    def traces(self, envelope: Floats | None) -> Traces:
        def shown(gesture: str, values: Floats) -> Floats:
            return np.where(self.lost[gesture], np.nan, values)

        main = next(iter(self.distances))
        return Traces(
            self.times,
            {name: shown(name, own) for name, own in self.distances.items()},
            {name: shown(name, velocity_of(own, RATE)) for name, own in self.distances.items()},
            dict(self.heights),
            envelope,
            self.times[0] + (runs(self.lost[main]) - 0.5) / RATE,
        )

    def _relative_phase(self, found: Mapping[str, list[Movement]]) -> Floats:
        """Of the tongue body against the other gesture. It is NaN unless both move in cycles."""
        phases = np.full(len(self.times), np.nan)
        if len(found) < 2 or min(map(len, found.values())) < 5:
            return phases
        lips = next(gesture for gesture in found if gesture != TONGUE_BODY)
        onsets = np.array([each.onset for each in found[lips]])
        rate = 1 / np.median(onsets[2:] - onsets[:-2])
        if rate * BAND >= RATE / 2:
            return phases
        phases = relative_phase(self.distances[TONGUE_BODY], self.distances[lips], RATE, rate)
        return np.where(self.lost[lips] | self.lost[TONGUE_BODY], np.nan, phases)


def _productions(movements: Sequence[Movement]) -> list[int]:
    """An opening and the closing after it share a number. Either may stand alone."""
    phases = [each.phase for each in movements]
    goes_on = [pair == ("opening", "closing") for pair in zip(["", *phases], phases, strict=False)]
    return np.cumsum(np.logical_not(goes_on)).tolist()
