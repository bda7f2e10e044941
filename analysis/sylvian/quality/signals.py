"""A recording, or its epochs end to end, read once from start to finish."""

from collections.abc import Iterator

import mne
import numpy as np
from numpy.typing import NDArray

from sylvian.errors import InputError, briefly
from sylvian.io.events import epoch_names, marks_bad_span, read_events
from sylvian.io.inputs import Input
from sylvian.io.sidecars import Recording

Values = NDArray[np.float64]

_VALUES_A_PIECE = 2**21
_FEWEST_SAMPLES = 16


class Signals:
    def __init__(self, data: Recording, order: list[int]) -> None:
        """`order` says where in the file each channel of the pieces is."""
        self.data, self.order = data, order
        self.sfreq = float(data.info["sfreq"])
        self.n_epochs = len(data.events) if isinstance(data, mne.BaseEpochs) else 0
        self.unbroken = len(data.times) if self.n_epochs else int(data.n_times)
        self.n_samples = self.unbroken * max(self.n_epochs, 1)

    def pieces(self) -> Iterator[Values]:
        """(channels, samples), with NaN for all that is not finite."""
        length = max(_VALUES_A_PIECE // len(self.order) // 4096, 1) * 4096
        if self.n_epochs:
            length = max(length // self.unbroken, 1) * self.unbroken
        for start in range(0, self.n_samples, length):
            piece = np.asarray(self._read(start, start + length).real[self.order], float)
            piece[np.isinf(piece)] = np.nan
            yield piece

    def _read(self, start: int, stop: int) -> NDArray[np.inexact]:
        try:
            if self.n_epochs:
                epochs = slice(start // self.unbroken, stop // self.unbroken)
                return np.hstack(self.data.get_data(item=epochs))
            return self.data.get_data(start=start, stop=stop)
        except (OSError, EOFError, ValueError, RuntimeError) as error:
            raise InputError(
                f"The samples after {start / self.sfreq:.0f} s cannot all be read. The file may be "
                f"damaged: copy or export it again. ({briefly(error)})"
            ) from error

    def bad_spans(self) -> list[tuple[float, float, str]]:
        """The file's own, as start, end and description. A cut has no length."""
        if self.n_epochs:
            return []
        notes, length = self.data.annotations, self.n_samples / self.sfreq
        starts = notes.onset - self.data.first_time
        return [
            (max(float(start), 0.0), min(float(start + duration), length), str(text))
            for start, duration, text in zip(starts, notes.duration, notes.description, strict=True)
            if marks_bad_span(text) and start < length and start + duration >= 0
        ]

    def events(self, source: Input) -> tuple[NDArray[np.int64], list[str]]:
        """Samples and names. An epoch's event is at its time 0, or as near as the epoch gets."""
        if not self.n_epochs:
            events = read_events(self.data, source)
            return events.samples, events.names
        zero = np.clip(round(-self.data.tmin * self.sfreq), 0, self.unbroken - 1)
        return np.arange(self.n_epochs) * self.unbroken + zero, epoch_names(self.data)

    def plan_segments(self, seconds: float) -> tuple[NDArray[np.intp], int]:
        """The starts and length of half-overlapping segments that cross no cut or bad span.

        They are shorter than `seconds` if most of the data is in shorter stretches.
        """
        stretches = self._clear_stretches()
        sizes = np.sort([len(stretch) for stretch in stretches])
        usual = sizes[np.searchsorted(sizes.cumsum(), sizes.sum() / 2)]
        length = min(max(round(seconds * self.sfreq), 2), int(usual))
        hop = length - length // 2
        starts = [np.arange(each.start, each.stop - length + 1, hop) for each in stretches]
        return np.concatenate(starts), length

    def _clear_stretches(self) -> list[range]:
        """Epochs, or what lies between bad spans. If next to nothing does, the whole recording."""
        if self.n_epochs:
            return [range(n * self.unbroken, (n + 1) * self.unbroken) for n in range(self.n_epochs)]
        stretches, first = [], 0
        for start, end, _ in sorted(self.bad_spans()):
            stretches.append(range(first, round(start * self.sfreq)))
            first = max(first, round(end * self.sfreq))
        stretches.append(range(first, self.n_samples))
        usable = [each for each in stretches if len(each) >= _FEWEST_SAMPLES]
        return usable or [range(self.n_samples)]


class Segments:
    """Cuts segments out of pieces that come one after another."""

    def __init__(self, starts: NDArray[np.intp], length: int) -> None:
        self._starts, self._length = starts, length
        self._held: Values | None = None
        self._seen = 0

    def of(self, piece: Values) -> list[Values]:
        """Those that end in this piece."""
        held = piece if self._held is None else np.hstack([self._held, piece])
        self._seen += piece.shape[1]
        first = self._seen - held.shape[1]
        count = np.searchsorted(self._starts, self._seen - self._length, "right")
        starts, self._starts = self._starts[:count] - first, self._starts[count:]
        self._held = held[:, -self._length :]
        return [held[:, start : start + self._length] for start in starts]
