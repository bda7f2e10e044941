import pytest
from django.utils import timezone

from sylvian.errors import InputError
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Recording, Study
from sylvian_platform.services.analyses import queue_analysis
from sylvian_platform.services.exclusions import exclude
from sylvian_platform.services.readings import attached_path
from sylvian_platform.services.restoring import restore
from sylvian_platform.services.subjects import drop_empty_subjects, take_participants
from sylvian_platform.services.trash import check_deletion, move_to_trash, trash_of
from tests.support.holdings import (
    RECIPE,
    add,
    add_copy,
    add_guess,
    add_sound,
    chosen,
    details_by_label,
    subject,
    subject_of,
)
from tests.support.pages import add_recording


def current(study):
    return set(study.recordings.filter(removed=None))


def test_only_analyses_that_read_it_or_an_earlier_version_used_it(study):
    old, unread = add(study, "01"), add(study, "01", "rest")
    recipe = RECIPE | {"conditions": {"covert": {"task": "covert"}}}
    analysis = queue_analysis(study, None, recipe)
    assert unread in analysis.recordings.all()
    for _ in range(2):
        newer = add(study, "01")
        Recording.objects.filter(pk=old.pk).update(removed=timezone.now(), replaced_by=newer)
        old = newer
    assert check_deletion(study, chosen(newer)).analyses == [analysis]
    assert check_deletion(study, chosen(unread)).analyses == []
    assert trash_of(study) == []


def test_an_attachment_is_used_by_analyses_of_the_recordings_it_was_applied_to(study):
    applied, other = (
        add_recording(study, None, name=n, format="events", kind="events") for n in "ab"
    )
    add(study, "01").files.create(path=attached_path(applied, "a"), role="events", size=1)
    analysis = queue_analysis(study, None, RECIPE)
    deletion = check_deletion(study, chosen(applied))
    assert deletion.analyses == [analysis] and "keep it" in deletion.notes[0]
    assert check_deletion(study, chosen(other)).analyses == []


def test_two_copies_cannot_be_restored_together(study):
    first = add(study, "01")
    both = chosen(first, add_copy(first, "01"))
    move_to_trash(study, None, both)
    with pytest.raises(Conflict, match="Restore only one"):
        restore(study, both)


def test_a_subject_goes_and_comes_back_whole(study, analyst):
    earlier, *own = add(study, "01", "a"), add(study, "01", session="b"), add_sound(study, "01")
    take_participants(study, {"01": {"age": 30}})
    person = subject(study, "01")
    exclude(study, chosen(person), "Asleep")
    Recording.objects.filter(pk=earlier.pk).update(removed=timezone.now())  # as released
    move_to_trash(study, analyst, chosen(person))
    drop_empty_subjects(study)
    assert details_by_label(study) == {} and current(study) == set()
    listed = [(item.recordings, item.record.removed_by) for item in trash_of(study)]
    assert listed == [(own, analyst), ([earlier], None)]

    restore(study, chosen(person))
    assert details_by_label(study) == {"01": {"age": 30}} and current(study) == set(own)
    assert subject(study, "01").exclusion == "Asleep" and len(trash_of(study)) == 1


def test_one_recording_brings_back_its_subjects_exclusion(study):
    recording = add(study, "01")
    exclude(study, chosen(subject(study, "01")), "Asleep")
    move_to_trash(study, None, chosen(subject(study, "01")))
    assert restore(study, chosen(recording)) == ["Subject 01 has its details back."]
    assert subject(study, "01").exclusion == "Asleep" and trash_of(study) == []


def test_a_session_takes_only_its_own(study):
    first, second = add(study, "01", session="a"), add(study, "01", session="b")
    move_to_trash(study, None, chosen(first.session))
    assert current(study) == {second}


@pytest.mark.parametrize(
    ("add_rival", "cause"),
    [
        (lambda gone: add_copy(gone, "01"), "subject 01 already has this content as copy.fif"),
        (lambda gone: add_copy(gone, "09", subject_guessed=True), "subject 09 already has"),
        (lambda gone: add(gone.study, "01"), "has another file of this name"),
    ],
)
def test_restoring_never_makes_trials_count_twice(study, add_rival, cause):
    harmless, gone = add(study, "02"), add(study, "01")
    move_to_trash(study, None, chosen(harmless, gone))
    rival = add_rival(gone)
    with pytest.raises(Conflict, match=cause):
        restore(study, chosen(harmless, gone))
    assert current(study) == {rival}


@pytest.mark.parametrize("guess_first", [True, False])
def test_restoring_never_makes_one_person_of_two(study, guess_first):
    makers = [add_guess, add] if guess_first else [add, add_guess]
    gone = makers[0](study, "01")
    move_to_trash(study, None, chosen(gone))
    other = makers[1](study, "01")
    assert restore(study, chosen(gone)) == ["anna.fif, which names no subject, is now subject 02."]
    guess, named = (gone, other) if guess_first else (other, gone)
    assert (subject_of(named).label, subject_of(guess).label) == ("01", "02")


def test_ids_of_another_study_are_unknown(study):
    foreign = add(Study.objects.create(name="Other"), "01")
    for record in (foreign, foreign.session, foreign.session.subject):
        with pytest.raises(InputError, match="The study has no"):
            move_to_trash(study, None, chosen(record))
    move_to_trash(foreign.study, None, chosen(foreign.session.subject))
    for record in (foreign, foreign.session.subject):
        with pytest.raises(InputError, match="The trash has no"):
            restore(study, chosen(record))
