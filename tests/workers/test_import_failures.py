"""Files that fail, questions, and runs that are cut short."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from sylvian import InputError
from sylvian.engine.child import ChildStopped
from sylvian.io.dataset import open_group
from sylvian.io.readers import OpenQuestionError
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Batch, Recording, State, Upload
from sylvian_platform.services import uploads
from sylvian_workers import in_child
from sylvian_workers.attempts import claim, end
from sylvian_workers.imports import batches
from sylvian_workers.imports.reading import lay_out_failed
from tests.support.imports import events, fif, labels, queue, run_batch, verdicts, wav

RUNS = [f"b/sub-01/eeg/sub-01_task-a_run-{n}_eeg.fif" for n in (1, 2, 3)]
SHARED = "b/task-a_events.tsv"
BIDS = {name: fif(n) for n, name in enumerate(RUNS)} | {SHARED: events()}


@pytest.fixture
def send(study, analyst, no_children):
    return lambda files: run_batch(queue(study, analyst, files))


@pytest.fixture
def asking(monkeypatch):
    """A reader that has a question about all but the first run."""

    def ask(folder, group, options):
        if group.run != "1" and "shortest_event" not in options:
            raise OpenQuestionError("Which?", "shortest_event", {"1": "One", "3": "Three"})
        return open_group(folder, group, options)

    monkeypatch.setattr(in_child, "open_group", ask)


def event_counts():
    return [each.contents.events for each in Recording.objects.current()]


def test_a_question_is_answered_for_one_file_at_a_time(send, asking, tmp_path):
    got = send(BIDS)
    batch = Batch.objects.get()
    assert got[RUNS[1]].question["choices"] == {"1": "One", "3": "Three"}
    assert (got[RUNS[1]].format, got[SHARED].format) == ("fif", "")
    group = lay_out_failed(got[RUNS[1]], tmp_path / "preview")
    assert open_group(tmp_path / "preview", group).contents.events == {"pa": 1}
    with pytest.raises(InputError, match="shortest_event"):
        uploads.import_again([got[RUNS[1]]], {"shortest_event": "many"})
    for name in RUNS[1:]:
        uploads.import_again([got[name]], {"shortest_event": "3"})
        with pytest.raises(Conflict):
            uploads.import_again([got[RUNS[2]]], {})
        assert run_batch(batch)[name].question is None
    assert event_counts() == [{"pa": 1}] * 3
    assert [each.options for each in Recording.objects.all()] == [{}, *[{"shortest_event": 3}] * 2]
    assert set(batch.uploads.values_list("verdict", "held")) == {("imported", False)}
    assert not batch.folder.exists()


def test_a_held_file_can_be_discarded(send):
    got = send({"sub-01_raw.fif": fif()[:900], "sub-01_events.tsv": events()})
    assert set(verdicts(got).values()) == {"failed"}
    uploads.discard_held(batch := Batch.objects.get())
    assert not batch.folder.exists() and not Upload.objects.filter(held=True)
    with pytest.raises(Conflict, match="no longer holds"):
        uploads.import_again([got["sub-01_raw.fif"]], {})
    send({"sub-01_raw.fif": fif()})
    assert event_counts() == [{}]


@pytest.mark.parametrize("stem", ["sub-01", "pilot"])
@pytest.mark.parametrize("broken", [b"", b"onset\tduration\ttrial_type\nsoon\t0\tpa\n"])
def test_a_broken_companion_fails_alone_and_is_never_passed_over(send, stem, broken):
    main, table = f"{stem}_raw.fif", f"{stem}_events.tsv"
    got = send({main: fif(), table: broken})
    assert verdicts(got) == {main: "imported", table: "failed"} and table in got[table].message
    recording = Recording.objects.get()
    assert table in " ".join(recording.contents.warnings) and recording.files.count() == 1
    if stem == "sub-01":
        send({table: events()})
        assert verdicts(send({table: broken})) == {table: "failed"}
        assert event_counts() == [{"pa": 1}]


def test_a_run_that_is_cut_short_goes_on_where_it_stopped(study, analyst, no_children, monkeypatch):
    batch = queue(study, analyst, BIDS)
    store = batches.store

    def stop_at_the_second(*arguments):
        if Recording.objects.exists():
            raise ChildStopped
        return store(*arguments)

    monkeypatch.setattr(batches, "TURN_SECONDS", 0)
    monkeypatch.setattr(batches, "store", stop_at_the_second)
    with pytest.raises(ChildStopped):
        run_batch(batch)
    assert list(batch.uploads.values_list("verdict", flat=True)) == ["imported", "", "", ""]
    monkeypatch.setattr(batches, "store", store)
    Batch.objects.update(state=State.QUEUED)
    assert set(verdicts(run_batch(batch)).values()) == {"imported"}
    assert event_counts() == [{"pa": 1}] * 3 and Recording.objects.count() == 3


def test_a_batch_that_fails_keeps_the_verdicts_that_it_gave(send):
    got = send({"a.wav": wav(), "b.wav": wav()[:20]})
    uploads.import_again([got["b.wav"]], {})
    batch = Batch.objects.get()
    assert claim(batch)
    end(batch, State.FAILED, "No memory.")
    assert list(batch.uploads.values_list("verdict", "held")) == [
        ("imported", False),
        ("failed", True),
    ]
    assert labels() == [("", "a.wav")]


def test_a_file_takes_the_same_few_queries_however_many_are_like_it(send):
    def queries(subjects):
        with CaptureQueriesContext(connection) as captured:
            send({f"sub-{subject}/cue.wav": wav() for subject in subjects})
        return len(captured)

    queries(range(1))
    first = queries(range(1, 6))
    queries(range(6, 16))
    assert queries(range(16, 21)) == first
