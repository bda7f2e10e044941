"""What an analysis can be run on: all of a study's recordings together, or one of its tables."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from sylvian.io.inputs import Input
from sylvian.io.track_channels import sensors_in
from sylvian.pipelines.speech_tracking.speech.matching import channels_of
from sylvian.pipelines.speech_tracking.speech.settings import Speech
from sylvian_platform.models import Recording
from sylvian_platform.services.analysis_support import support_of

RECORDINGS = "recordings"
_FEWEST_TRIALS = 10  # fewer events likelier mark where a story starts and ends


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
    def has_tracks(self) -> bool:
        """Whether these are recordings that come with articulator tracks, as files or channels."""
        return self.key == RECORDINGS and any(
            # A gesture takes two sensors. One alone is likelier to be an accelerometer.
            each.format == "tracks" or len(sensors_in(each.contents.channels)) > 1
            for each in self.inputs
        )

    @property
    def has_running_speech(self) -> bool:
        """Whether these are recordings with sound, as files or channels, and with no trials."""
        return (
            self.key == RECORDINGS
            and any(each.format == "audio" or channels_of(each, Speech()) for each in self.inputs)
            and all(sum(each.contents.events.values()) < _FEWEST_TRIALS for each in self.recordings)
        )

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
