"""The export job, as its pages and its API routes show it."""

import io
import zipfile

import mne
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from sylvian.bids.plan import ExportOptions
from sylvian.io.dataset import scan
from sylvian_platform.models import Export, Recording, RecordingFile, Session, State, Subject
from sylvian_platform.services import exports as service
from sylvian_workers import exports as job
from sylvian_workers.attempts import Attempt, claim
from sylvian_workers.work import Worker
from tests.support.recordings import make_raw, save

MARKUP = "<script>x</script>"


def add(study, label, **fields):
    subject = Subject.objects.create(study=study, label=label, metadata={"age": 30, MARKUP: "a"})
    recording = Recording(study=study, session=Session.objects.create(subject=subject), **fields)
    raw = make_raw(300, seed=subject.pk).set_annotations(mne.Annotations([1], 0, [MARKUP]))
    [source] = scan(save(raw, recording.folder / f"{label}_raw.fif"))
    recording.name, recording.format = source.name, source.format
    recording.contents_json = source.contents.model_dump_json()
    recording.save()
    RecordingFile.objects.create(recording=recording, **source.files[0].model_dump())
    return recording


@pytest.fixture
def recordings(study, no_children):
    return [add(study, "anna"), add(study, "ben"), add(study, "cleo", exclusion=f"Slept {MARKUP}")]


@pytest.fixture
def page(study):
    return reverse("data-exports", args=[study.pk])


def work():
    """Exports alone: other jobs of the lane would only cost time."""
    while export := job.ready().first():
        assert claim(export)
        with Attempt(export, 1, Worker().stopping) as attempt:
            job.run(export, attempt)


def members(response):
    with zipfile.ZipFile(io.BytesIO(b"".join(response.streaming_content))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_an_export_from_the_page_to_the_download(recordings, page, analyst, client_of, data_folder):
    client = client_of(analyst)
    text = client.get(page).text
    assert "Export 2 recordings" in text and 'value="number" checked' in text
    assert MARKUP not in text and text.count("&lt;script&gt;") == 4  # event, reason, column twice

    address = client.post(page, {"subjects": "number"}).url
    assert "Waiting for its turn" in client.get(address).text
    Subject.objects.update(metadata={"age": 99})  # too late: its inputs are frozen
    work()
    text = client.get(address).text
    assert "Every recording was read back" in text and "was anna" in text and MARKUP not in text

    export = Export.objects.get()
    files = members(client.get(reverse("api:export_file", args=[export.pk])))
    assert files["participants.tsv"] == b"participant_id\tage\nsub-01\t30\nsub-02\t30\n"
    assert b"anna" not in export.file.read_bytes()
    assert export.size == export.file.stat().st_size
    assert list((data_folder / "scratch").iterdir()) == []

    client.post(reverse("data-export-delete", args=[export.pk]))
    assert not export.file.exists() and not Export.objects.exists()
    assert recordings[0].as_input().path.exists()


def test_the_api_takes_excluded_ones_and_names_what_failed(recordings, study, analyst, api_of):
    api, route = api_of(analyst), f"/studies/{study.pk}/exports"
    Subject.objects.filter(label="ben").update(exclusion="Moved")
    check = api("POST", f"{route}/check", {}).json()
    assert (check["n_recordings"], check["events"], len(check["left_out"])) == (1, [MARKUP], 2)
    assert api("POST", route, {"colums": []}).status_code == 400

    body = {"excluded": True, "number_subjects": False, "columns": [MARKUP]}
    own = f"/exports/{api('POST', route, body).json()['id']}"
    assert api("GET", f"{own}/file").status_code == 409
    recordings[1].as_input().path.unlink()
    work()
    done = api("GET", own).json()
    assert (done["state"], done["n_failed"], done["failed"][0]["name"]) == (
        "done",
        1,
        "ben_raw.fif",
    )
    assert api("GET", route).json()[0]["n_failed"] == 1
    table = members(api("GET", f"{own}/file"))["participants.tsv"]
    assert table == b"participant_id\tage\tscript_x_script\nsub-anna\t30\ta\nsub-cleo\t30\ta\n"
    assert api("DELETE", own).status_code == 204
    assert api("GET", own).status_code == 404


def test_only_analysts_and_owners_see_exports(recordings, study, page, check_roles, viewer, api_of):
    export = service.queue_export(study, None, ExportOptions())
    work()
    for name in ("data-export", "api:export_file", "api:get_export"):
        check_roles(reverse(name, args=[export.pk]))
    check_roles(reverse("api:list_exports", args=[study.pk]))
    check_roles(page)
    check_roles(page, "post")
    api, route = api_of(viewer), f"/studies/{study.pk}/exports"
    for request in (
        ("POST", route),
        ("POST", f"{route}/check"),
        ("DELETE", f"/exports/{export.pk}"),
    ):
        assert api(*request, {}).status_code == 404


def test_only_analysts_and_owners_delete(study, check_roles, monkeypatch):
    deleted = []
    monkeypatch.setattr(service, "delete_export", deleted.append)
    export = Export.objects.create(study=study)
    check_roles(reverse("data-export-delete", args=[export.pk]), "post")
    assert deleted == [export, export]


def test_exports_run_one_at_a_time(study):
    first, second = (Export.objects.create(study=study, state=State.QUEUED) for _ in range(2))
    assert list(job.ready()) == [first]
    assert claim(first) and not job.ready().exists()
    service.delete_export(first)
    assert list(job.ready()) == [second]


def test_no_room_is_said_at_once(recordings, page, analyst, client_of, monkeypatch):
    monkeypatch.setattr("sylvian.disk.RESERVE_BYTES", 2**62)
    response = client_of(analyst).post(page, {"excluded": "on"}, follow=True)
    assert "the server has room for 0 MB" in response.text and not Export.objects.exists()
    assert response.redirect_chain == [(f"{page}?excluded=on", 302)]


def test_a_study_with_nothing_to_export_says_what_to_do(study, page, analyst, client_of):
    client = client_of(analyst)
    assert "nothing to export yet" in client.get(page).text
    add(study, "01", exclusion="Slept")
    assert "Every recording is excluded" in client.get(page).text
    assert "Export 1 recording<" in client.get(page, {"excluded": "on"}).text


def test_queries_do_not_grow_with_the_study(recordings, study, page, analyst, client_of):
    client, counts = client_of(analyst), []
    for label in ("dirk", "emma"):
        add(study, label)
        Export.objects.create(study=study, created_by=analyst)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(page).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
