"""Records of every kind that a study can hold, for tests of browsing and the trash."""

from sylvian_platform.models import Recording
from sylvian_platform.services.recordings import session_of
from sylvian_platform.services.selections import Selection
from tests.support.pages import add_recording

RECIPE = {"analysis": "lateralization"}


def add(study, subject, task="covert", *, session="", name=None, **fields):
    """A recording. `fields` are those of its record."""
    recording = add_recording(study, subject, task, name=name)
    fields["session"] = session_of(study, subject, session)
    Recording.objects.filter(pk=recording.pk).update(**fields)
    return Recording.objects.get(pk=recording.pk)


def add_guess(study, number, name="anna.fif"):
    return add(study, number, name=name, subject_guessed=True)


def add_sound(study, subject, name="speech.wav"):
    contents = {"kind": "audio", "facts": {"Duration": "2 s"}, "events": {}, "channels": {}}
    return add_recording(study, subject, name=name, format="audio", **contents)


def add_copy(original, subject, name="copy.fif", **fields):
    copy = add(original.study, subject, name=name, **fields)
    copy.files.update(sha256=original.files.get().sha256)
    return copy


def chosen(*records):
    """The selection of these recordings, sessions and subjects."""
    ids = {}
    for record in records:
        ids.setdefault(f"{type(record).__name__.lower()}s", []).append(record.pk)
    return Selection(**ids)


def subject(study, label):
    return study.subjects.get(label=label)


def details_by_label(study):
    return dict(study.subjects.participants().values_list("label", "metadata"))


def subject_of(recording):
    return Recording.objects.get(pk=recording.pk).session.subject
