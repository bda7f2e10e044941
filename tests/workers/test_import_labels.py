"""Labels, duplicates and versions, for attachments too."""

import pytest

from sylvian.io.marks import Marks
from sylvian_platform.broker import Lane
from sylvian_platform.models import Assessment, Recording, Subject
from sylvian_platform.services import readings
from sylvian_platform.services.recordings import correct_labels, remove_recording
from sylvian_workers.work import Worker
from tests.support.imports import events, fif, labels, queue, run_batch, verdicts, wav


@pytest.fixture
def send(study, analyst, no_children):
    return lambda files, **options: run_batch(queue(study, analyst, files, options))


def signals():
    return Recording.objects.with_signals()


def reread():
    Assessment.objects.all().delete()
    assert Worker().run_next(Lane.IMPORTS)


def test_labels_are_proposed_and_numbers_fill_the_gaps(send):
    got = send({"R0123_covert.fif": fif(0), "a/raw.fif": fif(1), "sub-01_raw.fif": fif(2)})
    facts = [(r.subject_label, r.labels_proposed, r.subject_guessed) for r in signals()]
    assert facts == [("R0123", True, False), ("02", False, True), ("01", False, False)]
    assert "suggests subject R0123, task covert" in got["R0123_covert.fif"].message
    assert Assessment.objects.count() == 3


def test_a_proposed_label_never_joins_a_number_that_was_handed_out(send):
    send({"raw.fif": fif(0)})
    got = send({"subject01_rest.fif": fif(1)})
    assert labels() == [("01", "subject01_rest.fif"), ("02", "raw.fif")]
    assert "is now subject 02" in got["subject01_rest.fif"].message


def test_a_changed_file_whose_name_tells_its_subject_is_a_version(send):
    send({"R0123_covert.fif": fif(0)})
    correct_labels(signals().get(), subject="07")
    send({"R0123_covert.fif": fif(1)})
    assert labels() == [("07", "R0123_covert.fif")]
    assert signals().get().as_input().path.read_bytes() == fif(1)


@pytest.mark.parametrize(
    ("name", "folder", "versions"),
    [
        ("run1.fif", "Subject 1", 2),
        ("R01234_rest.fif", "Subject 12", 2),
        ("R0123_rest.fif", "R0123", 1),
        ("subject07_rest.fif", "study", 1),
    ],
)
def test_a_folder_makes_a_version_only_if_the_name_tells_the_same_subject(
    send, name, folder, versions
):
    send({name: fif(0)})
    send({f"{folder}/{name}": fif(1)})
    assert signals().count() == versions


def test_a_namesake_that_may_be_a_version_is_pointed_out(send):
    send({"v1/sub-01_raw.fif": fif(0)})
    assert "also has v1/sub-01" in send({"v2/sub-01_raw.fif": fif(1)})["v2/sub-01_raw.fif"].message


def test_attachments_and_empty_rooms_get_no_number(send):
    table = b"participant_id\tage\nsub-05\t31\n"
    got = send({"participants.tsv": table, "cue.wav": wav(), "emptyroom_raw.fif": fif()})
    assert labels() == [
        ("", "cue.wav"),
        ("", "participants.tsv"),
        ("emptyroom", "emptyroom_raw.fif"),
    ]
    assert signals().get().empty_room and not Recording.objects.analysable()
    assert Subject.objects.get(label="05").metadata == {"age": 31}
    assert "new details for 05" in got["participants.tsv"].message
    send({"participants.tsv": table.replace(b"31", b"32")})
    assert len(labels()) == 3 and Subject.objects.get(label="05").metadata == {"age": 32}


def test_a_number_is_never_one_that_the_participants_table_lists(send):
    got = send({"participants.tsv": b"participant_id\tage\n1\t31\n", "raw.fif": fif()})
    assert "is subject 02" in got["raw.fif"].message and signals().get().subject_label == "02"


def test_the_same_small_file_of_another_subject_or_run_is_no_duplicate(send):
    stems = ("sub-01_run-1", "sub-01_run-2", "sub-02_run-1")
    files = {f"{stem}.wav": wav() for stem in stems}
    files |= {f"{stem}_events.tsv": events() for stem in (*stems, "x/a", "x/b", "y/a")}
    assert set(verdicts(send(files)).values()) == {"imported"}
    assert set(verdicts(send(files | {"again/sub-01_run-1.wav": wav()})).values()) == {"duplicate"}
    remove_recording(Recording.objects.get(name="sub-02_run-1.wav"))
    assert verdicts(send({"sub-02_run-1.wav": wav()})) == {"sub-02_run-1.wav": "imported"}


@pytest.mark.parametrize("stem", ["sub-01_task-a", "pilot"])
@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_events_join_their_recording_whichever_comes_first(send, stem, order):
    files = [{f"{stem}_events.tsv": events()}, {f"{stem}_raw.fif": fif()}]
    for index in order:
        send(files[index])
    [recording] = Recording.objects.current()
    assert recording.contents.events == {"pa": 1}
    assert Recording.objects.first().replaced_by == recording
    assert set(verdicts(send(files[0])).values()) == {"duplicate"}


def test_two_peoples_recordings_may_have_the_same_header(send, shared_data):
    trio = {f"test.{end}": b"" for end in ("vhdr", "vmrk", "eeg")}
    trio = {name: (shared_data / "eeg-formats" / name).read_bytes() for name in trio}
    send(trio)
    send(trio | {"test.eeg": trio["test.eeg"][::-1]})
    assert labels() == [("01", "test.vhdr"), ("02", "test.vhdr")]


def test_a_new_version_keeps_what_people_decided(send):
    marks = Marks(bad_channels=["C3"]).model_dump()
    send({"sub-01_raw.fif": fif(0)}, shortest_event=3)
    signals().update(marks=marks, exclusion="Fell asleep", empty_room=True)
    options = signals().get().options
    send({"sub-01_events.tsv": events()})
    assert signals().get().marks == marks and signals().get().files.count() == 2
    got = send({"new/sub-01_raw.fif": fif(1)})
    new = signals().get()
    assert (new.marks, new.exclusion, new.empty_room) == ({}, "Fell asleep", True)
    assert new.options == options != {}
    assert "have been dropped" in got["new/sub-01_raw.fif"].message


@pytest.mark.parametrize("top", ["", "new/"])
def test_a_new_version_keeps_an_applied_file_and_the_way_back(send, top):
    own = {"sub-01_raw.fif": fif(0), "sub-01_events.tsv": events("own")}
    send(own | {"corrected_events.csv": events("applied")})
    readings.apply_attachment(Recording.objects.attachments().get(), list(signals()))
    reread()
    own = {top + name: content for name, content in own.items()}
    assert set(verdicts(send(own)).values()) == {"duplicate"}
    got = send({f"{top}sub-01_raw.fif": fif(1), f"{top}sub-01_events.tsv": events("newer")})
    assert "not read until" in got[f"{top}sub-01_events.tsv"].message
    assert signals().get().contents.events == {"applied": 1}
    readings.undo_attachment("events", list(signals()))
    reread()
    assert signals().get().contents.events == {"newer": 1}
