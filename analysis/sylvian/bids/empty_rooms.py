"""Which empty rooms go with a recording. Once the dates are gone, only its sidecar can say."""

from dataclasses import dataclass, field
from datetime import date

import mne

from sylvian.io.inputs import Input


@dataclass
class EmptyRooms:
    """Those that were written, by their path in the dataset."""

    _found: dict[str, tuple[Input, date | None]] = field(default_factory=dict)

    def add(self, path: str, source: Input, info: mne.Info) -> None:
        self._found[path] = source, _day(info)

    def of(self, source: Input, info: mne.Info) -> list[str]:
        """Those filed under its subject and session, or else those of its day."""
        if source.empty_room:
            return []
        filed = [
            path
            for path, (room, _) in self._found.items()
            if room.subject == source.subject and room.session in (None, source.session)
        ]
        return filed or [
            path for path, (_, day) in self._found.items() if day and day == _day(info)
        ]


def _day(info: mne.Info) -> date | None:
    return info["meas_date"].date() if info["meas_date"] else None
