"""The steps that turn each subject's tracks into movements."""

from collections.abc import Mapping, Sequence

from sylvian.engine.steps import Graph, Sizes, Stage, Step
from sylvian.errors import RecipeError, counted, list_names
from sylvian.io.inputs import Input
from sylvian.recipes.kinematics import Gesture, Rejection, Tracking
from sylvian.recipes.trial_sets import Audio
from sylvian.stages.audio_channel import audio_channel
from sylvian.stages.kinematics.feeds import gestures_of
from sylvian.stages.kinematics.review import recording_key
from sylvian.stages.kinematics.supply import supply_of

_HERE = "sylvian.stages.kinematics"
KINEMATICS = Stage(
    "kinematics", "Movements", f"{_HERE}.finding:run", version=1, sizes=Sizes(megabytes=3)
)
PRODUCTIONS = Stage("productions", "Accepted productions", f"{_HERE}.productions:run", version=1)


def add_kinematics(
    graph: Graph,
    subjects: Mapping[str, tuple[Sequence[Input], Step]],
    *,
    conditions: Sequence[str],
    tracks: Tracking,
    gesture: Gesture,
    audio: Audio,
    rejected: Mapping[str, Sequence[Rejection]],
    fewest: int,
) -> dict[str, Step]:
    """`subjects` has each one's recordings and trial sets. Returns the `productions` steps."""
    if strangers := [label for label, own in rejected.items() if own and label not in subjects]:
        graph.warnings.append(
            f"Some rejected productions fit no subject of this analysis: {list_names(strangers)}."
        )
    steps, wanted = {}, gestures_of(gesture)
    for label, (recordings, trial_sets) in subjects.items():
        supply = supply_of(recordings, graph, tracks, wanted, audio)
        by_sound = [feed for feed in supply.feeds if not feed.is_channels and feed.offset is None]
        aligned = {index for feed in by_sound for index in feed.recordings}
        settings = {
            "feeds": supply.feeds,
            "audio": [
                _audio_of(each, audio, is_needed=index in aligned)
                for index, each in enumerate(recordings)
            ],
            "gestures": {
                name: pair
                for name, pair in wanted.items()
                if any(set(pair) <= feed.sensors.keys() for feed in supply.feeds)
            },
            "tracks": tracks.model_dump(exclude={"sensors", "references", "offset"}),
            "smallest": gesture.smallest,
        }
        found = graph.add(
            KINEMATICS, settings, subject=label, inputs=supply.inputs, needs=[trial_sets], cost=2
        )
        choices = {
            "conditions": list(conditions),
            "lock": gesture.lock,
            "rejected": _fitting(rejected.get(label, []), recordings, graph.warnings),
            "fewest": fewest,
        }
        steps[label] = graph.add(PRODUCTIONS, choices, subject=label, needs=[found], cost=0.2)
    return steps


def _audio_of(recording: Input, audio: Audio, *, is_needed: bool) -> str | None:
    """Where nothing is aligned, the sound is only drawn."""
    purpose = "align the tracks, unless tracks.offset places them"
    try:
        return audio_channel(recording, audio, purpose, guess=is_needed)
    except RecipeError:
        if is_needed:
            raise
        return None


def _fitting(
    rejections: Sequence[Rejection], recordings: Sequence[Input], warnings: list[str]
) -> list[dict[str, object]]:
    """In one order and without their reasons, so that only another choice reruns the step."""
    keys = set(map(recording_key, recordings))
    own = [each for each in rejections if each.recording in keys]
    if stray := len(rejections) - len(own):
        warnings.append(
            f"Subject {recordings[0].subject}: some rejected productions fit no recording of this "
            f"analysis ({counted(stray, 'stretch', 'stretches')}), and leave nothing out."
        )
    stretches = sorted({(each.recording, each.start, each.stop) for each in own})
    return [{"recording": key, "start": start, "stop": stop} for key, start, stop in stretches]
