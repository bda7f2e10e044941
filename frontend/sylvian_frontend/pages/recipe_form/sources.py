"""What an analysis can be run on: all of a study's recordings together, or one of its tables."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from sylvian.io.inputs import Input
from sylvian_platform.models import Recording
from sylvian_platform.services.analysis_support import support_of

RECORDINGS = "recordings"


@dataclass(frozen=True)
class Source:
    key: str  # its value in the form
    title: str
    recordings: list[Recording]

    @property
    def ids(self) -> list[int]:
        return [recording.pk for recording in self.recordings]

    @property
    def folders(self) -> set[Path]:
        return {recording.folder for recording in self.recordings}

    @cached_property
    def inputs(self) -> list[Input]:
        """With the study's support, such as the annotations that a recipe may name."""
        own = [recording.as_input() for recording in self.recordings]
        return [*own, *support_of(self.recordings[0].study)[0]] if own else []

    @property
    def simulated(self) -> bool:
        return any(recording.contents.simulated for recording in self.recordings)


NO_DATA = Source(RECORDINGS, "", [])


def sources_among(held: Iterable[Recording]) -> dict[str, Source]:
    """By key: the recordings first, then the tables from the newest."""
    recordings = []
    sources: list[Source] = []
    for each in held:
        if each.contents.kind == "table":
            sources.insert(0, Source(f"table-{each.pk}", each.name, [each]))
        else:
            recordings.append(each)
    if recordings:
        title = f"All {len(recordings)} recordings" if recordings[1:] else recordings[0].name
        sources.insert(0, Source(RECORDINGS, title, recordings))
    return {source.key: source for source in sources}
