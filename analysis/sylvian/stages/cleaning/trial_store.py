"""Where the trials of a subject's recordings are gathered."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from sylvian.cleaning.channels import match_channel
from sylvian.cleaning.clean_trials import Trial
from sylvian.cleaning.epochs import TrialReader
from sylvian.cleaning.segments import SegmentReader
from sylvian.streaming import release


@dataclass
class TrialStore:
    """The file of samples, as it is filled."""

    samples: np.memmap
    channels: list[str]
    offsets: NDArray[np.float64]
    trials: list[Trial] = field(default_factory=list)
    bads: set[str] = field(default_factory=set)
    broken: dict[str, str] = field(default_factory=dict)
    n_rows: int = 0

    def add(
        self,
        reader: TrialReader,
        recording: int,
        wanted: dict[str, list[str]],
        margin: int,
        file_name: str,
    ) -> None:
        """Cuts the trials of one recording into the file, and notes those that it cannot."""
        own_names = [str(match_channel(name, reader.recording.ch_names)) for name in self.channels]
        names = np.array(self.channels)
        self.bads.update(names[np.isin(own_names, reader.recording.info["bads"])].tolist())
        first_row, places = self.n_rows, []
        for condition, events in wanted.items():
            found = reader.find(events)
            for place, reason in zip(found.tolist(), reader.faults(found), strict=True):
                row, step = (None, "cutting") if reason else (self.n_rows, "")
                where = reader.in_file(place), reader.onset(place)
                self.trials.append(Trial(condition, recording, *where, row, step, reason))
                if not reason:
                    places.append(place)
                    self.n_rows += 1
            marked = Trial(condition, recording, -1, None, None, "cutting", "marked bad")
            self.trials += [marked] * reader.count_marked(events)

        for row, trial in enumerate(reader.read(np.array(places), own_names, margin), first_row):
            broken = ~np.isfinite(trial).all(axis=1)
            fresh = [name for name in names[broken].tolist() if name not in self.bads]
            is_gap = 2 * len(fresh) > len(names) - len(self.bads)  # and not a few dead channels
            if is_gap and isinstance(reader, SegmentReader):
                self.trials = [
                    replace(each, step="cutting", reason="has missing values")
                    if each.row == row
                    else each
                    for each in self.trials
                ]
                continue
            if broken.any():
                self.broken |= dict.fromkeys(fresh, file_name)
                self.bads.update(self.broken)
                trial = np.where(broken[:, None], 0, trial)
            if row == first_row:  # taken out in float64, a large offset costs float32 no precision
                self.offsets[recording] = trial.mean(axis=1)
            self.samples[row] = trial - self.offsets[recording][:, None]
            if row % 32 == 0:
                release(self.samples)
        release(self.samples)
