import pytest

from sylvian.errors import InputError
from sylvian_platform.models import Recording
from sylvian_platform.services.label_patterns import LabelPattern
from sylvian_platform.services.labelled import labels_in
from sylvian_platform.services.labels import Change, LabelsRefused, relabel
from sylvian_platform.services.recordings import correct_labels, same_signal
from tests.support.pages import add_recording, add_table
from tests.support.review import fresh


def subjects(study):
    return [each.subject for each in labels_in(study).values()]


def with_files(recording, **digests):
    recording.files.all().delete()
    for role, digest in digests.items():
        recording.files.create(path=role, role=role, sha256=digest, size=1)
    return recording


def test_subjects_can_be_swapped_even_where_half_the_swap_would_be_refused(study):
    first, second = (with_files(add_recording(study, each), main="a") for each in ("01", "02"))
    with pytest.raises(LabelsRefused) as refusal:
        relabel(study, {first.pk: Change(subject="02")})
    assert "count twice" in str(refusal.value.faults[first.pk])
    assert relabel(study, {first.pk: Change("02"), second.pk: Change("01")}) == []
    assert subjects(study) == ["02", "01"]


def test_one_bad_row_saves_nothing_and_every_bad_row_is_named(study):
    good, spaced, blank = (add_recording(study, each) for each in ("01", "02", "03"))
    table = add_table(study)
    changes = {good.pk: Change("07"), spaced.pk: Change(task="a b"), blank.pk: Change("")}
    with pytest.raises(LabelsRefused) as refusal:
        relabel(study, changes | {table.pk: Change("1"), 999: Change()})
    assert set(refusal.value.faults) == {spaced.pk, blank.pk, table.pk, 999}
    assert subjects(study) == ["01", "02", "03", ""]


def test_the_same_four_labels_are_saved_with_a_warning(study):
    first, second = (
        add_recording(study, "01", name="a.fif"),
        add_recording(study, "02", name="b.fif"),
    )
    [warning] = relabel(study, {first.pk: Change(run="01"), second.pk: Change("01", run="1")})
    assert "a.fif, b.fif have the same" in warning
    assert relabel(study, {second.pk: Change(run="2")}) == []


def test_a_label_that_moves_a_recording_past_an_exclusion_is_warned_of(study):
    recording = add_recording(study, "01")
    study.subjects.update(exclusion="Fell asleep")
    assert "analyses now take" in correct_labels(recording, subject="02")[0]
    assert "analyses now leave out" in correct_labels(recording, subject="01")[0]


def test_a_subject_that_may_be_a_mistake_is_warned_of(study):
    recording = add_recording(study, "anna", "covert")
    add_recording(study, "01", name="odd.fif")
    study.recordings.filter(name="odd.fif").update(subject_guessed=True)
    assert correct_labels(recording, subject="1") == ["01 and 1 count as different subjects."]
    assert "odd.fif, which names no subject" in correct_labels(recording, subject="01")[0]


def test_only_giving_the_subject_confirms_one_recording(study):
    recording = add_recording(study, "01")
    study.recordings.update(subject_guessed=True, labels_proposed=True)
    correct_labels(recording, task="covert")
    assert recording.subject_guessed and recording.labels_proposed
    correct_labels(recording, subject="01")
    assert not recording.subject_guessed and not recording.labels_proposed


@pytest.mark.parametrize(
    ("flags", "typed", "subject"),
    [
        ({"subject_guessed": True}, "01", "emptyroom"),
        ({"labels_proposed": True}, None, "emptyroom"),
        ({"subject_guessed": True}, "07", "07"),
        ({}, "01", "01"),
        ({}, "", "emptyroom"),
    ],
)
def test_an_empty_room_keeps_only_a_real_subject(study, flags, typed, subject):
    recording = add_recording(study, "01")
    study.recordings.update(**flags)
    correct_labels(recording, subject=typed, empty_room=True)
    assert [each.label for each in study.subjects.all()] == [subject]
    assert not Recording.objects.analysable()


def test_what_is_no_longer_an_empty_room_is_numbered_apart_from_everyone(study):
    add_recording(study, "1")
    rooms = [add_recording(study, "emptyroom", name=name) for name in "ab"]
    study.recordings.filter(name__in=["a", "b"]).update(empty_room=True)
    relabel(study, {room.pk: Change("emptyroom", empty_room=False) for room in rooms})
    assert subjects(study) == ["1", "02", "03"]
    assert all(fresh(room).subject_guessed for room in rooms)
    with pytest.raises(InputError, match="no person"):
        correct_labels(rooms[0], subject="emptyroom")


def test_an_attachment_needs_no_subject_and_may_repeat_in_one(study):
    first, second = (
        with_files(add_recording(study, each, format="audio", kind="audio"), main="a")
        for each in ("01", "02")
    )
    assert correct_labels(second, subject="01") == []
    correct_labels(first, subject="", task="story")
    assert (first.session, first.task) == (None, "story")
    for bad in ({"session": "2"}, {"empty_room": True}):
        with pytest.raises(InputError):
            correct_labels(first, **bad)


@pytest.mark.parametrize(
    ("files", "same"),
    [
        ({"main": "header", "data": "other"}, False),
        ({"main": "header"}, False),
        ({"main": "renamed", "data": "samples"}, True),
    ],
)
def test_samples_and_not_headers_make_two_recordings_the_same(study, files, same):
    first = with_files(add_recording(study, "01"), main="header", data="samples")
    second = with_files(add_recording(study, "02"), **files)
    assert (first in same_signal(study, second.as_input())) == same


@pytest.mark.parametrize(
    ("pattern", "path", "labels"),
    [
        ("{subject}_{task}_{run}", "a/S01_covert_2_raw.fif.gz", "subject=S01 task=covert run=2"),
        ("{subject}_{task}", "sub-P-01_task-a.edf", "subject=P-01 task=a"),
        ("{subject}/{session}/*", "lab/anna/day1/x.con", "subject=anna session=day1"),
        (r"{Subject}\*", "anna/x.con", "subject=anna"),
        ("*_run{run}", "R01_a_run_RUN12.sqd", "run=12"),
        ("{subject}*", "R0123_covert.ds", "subject=R0123"),
        ("{subject}-{task}.wav", "01-story.wav", "subject=01 task=story"),
        ("({subject})+", "(7)+.fif", "subject=7"),
        ("{subject}-{task}", "P-01-covert.fif", None),
        ("{subject}_{task}", "S01_covert_2.fif", None),
        ("{subject}/*", "x.fif", None),
        (".+{subject}", "abc.fif", None),
        ("*a" * 90 + "{run}b", "a" * 250, None),
    ],
)
def test_patterns(pattern, path, labels):
    expected = labels and dict(pair.split("=") for pair in labels.split())
    assert LabelPattern(pattern).labels_of(path) == expected


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("*", "names no label"),
        ("{subjet}", "Did you mean 'subject'"),
        ("{run}_{run}", "twice"),
        ("{subject}*{run}", "where one label ends"),
        ("{subject", "no partner"),
        ("{run}" + "x" * 200, "at most 200"),
    ],
)
def test_bad_patterns(pattern, cause):
    with pytest.raises(InputError, match=cause):
        LabelPattern(pattern)
