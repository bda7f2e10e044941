import stat
from pathlib import Path

import pytest
from django.test import Client

from sylvian.io.checksums import require_unchanged
from sylvian_platform import pairing
from sylvian_platform.backups.backing_up import back_up
from sylvian_platform.backups.restoring import restore
from sylvian_platform.backups.verifying import verify
from sylvian_platform.broker import Lane
from sylvian_platform.models import Analysis, Batch, Recording, State, Step, Study, Upload, User
from sylvian_platform.services import analyses, quality, uploads
from sylvian_platform.services.results import open_result
from sylvian_workers.attempts import claim
from sylvian_workers.work import Worker
from tests.support import components, imports, productions
from tests.support.installs import Install, archived, records
from tests.support.jobs import run_jobs

FORMAT_1 = Path(__file__).with_name("format-1.tar")


def lasting_records(install):
    """Without what a restore resets: the steps of running analyses, and senders' time."""
    found = records(without=("WorkerProcess", "DiskUse"))
    rows = {name: found[f"sylvian_platform.{name}"] for name in ("Analysis", "Step", "Batch")}
    running = {row["id"] for row in rows["Analysis"] if row["state"] == "running"}
    rows["Step"][:] = [row for row in rows["Step"] if row["analysis_id"] not in running]
    for row in rows["Analysis"]:
        row["plan_json"] = row["plan_json"].replace(str(install.folder).replace('"', r"\""), "")
        if row["id"] in running:
            row["paused"] = row["awaiting_review"] = None
    for row in rows["Batch"]:
        row["heartbeat"] = row["state"] != "waiting" and row["heartbeat"]
    found.pop("sylvian_platform.Notice")  # a call to review is withdrawn until the steps are back
    for row in rows["Analysis"]:
        del row["review_announced"]
    return found


@pytest.mark.parametrize("target", ["sqlite", "postgresql"])
@pytest.mark.parametrize("source", ["sqlite", "postgresql"])
def test_every_record_and_file_comes_back(
    source, target, lab, known, lab_on_postgresql, postgresql_server, tmp_path
):
    with lab.used():
        expected = lasting_records(lab)
    if (source, target) == ("sqlite", "postgresql"):
        new = lab_on_postgresql
    else:
        url = postgresql_server.create() if target == "postgresql" else ""
        new = Install(tmp_path / 'new "place" ü', url)
    with new.used():
        if new != lab_on_postgresql:
            assert restore(lab.folder.parent / f"{source}.tar").damage == []

        found = lasting_records(new)
        assert found == expected
        assert len(found["mfa.Authenticator"]) == 1
        kept = {name: each for name, each in lab.files().items() if not name.endswith(".digests")}
        assert new.files() == kept
        for name in ("secret-key", "identity", "atlases/hcp-mmp1/lh.annot"):
            assert (new.folder / name).read_bytes() == (lab.folder / name).read_bytes()
        pairing.require_pair()
        assert verify().damage == []
        assert Study.objects.create(name="Next").pk == 3  # the second was deleted
        assert_pages_work(new, known)


def assert_pages_work(install, known):
    done, _, reviewed, spoken = (Analysis.objects.get(pk=pk) for pk in known["analysis_id"])
    for source in reviewed.plan.inputs:
        assert source.folder.is_relative_to(install.folder)
        require_unchanged(source)
    assert components.review_of(reviewed, "21").decided == [12]
    assert productions.speaker_of(spoken, "21").ready
    assert quality.standing_of(Recording.objects.get(pk=known["recording_id"][0])).assessment.active
    client = Client()
    client.force_login(User.objects.get(email="owner@example.org"))
    assert client.get(f"/api/v1/analyses/{done.pk}/files/summary.json").status_code == 200


def test_the_archive_is_private_and_has_shared_files_once(lab_archive, lab, tmp_path):
    assert stat.S_IMODE(lab_archive.stat().st_mode) == 0o600
    with lab.used():
        notes = back_up(tmp_path / "again.tar").notes
    assert notes == [
        "NOT in the archive: 1 file imported in place. It holds only the links, so back up the "
        "server's import folders too."
    ]
    _, files, manifest = archived(lab_archive)
    same = [name for name, content in files.items() if content == imports.events()]
    assert len(same) == 2
    assert sum(f"data/{name}" in manifest["sha256"] for name in same) == 1


def test_jobs_that_were_running_end_with_the_same_numbers(own_lab, known, no_children, tmp_path):
    study, owner = Study.objects.get(), User.objects.get(email="owner@example.org")
    analyses.cancel_analysis(Analysis.objects.get(pk=known["analysis_id"][1]))
    ids = [each.pk for each in Analysis.objects.get(pk=known["analysis_id"][2]).recordings.all()]
    recipe = components.recipe("accept", cleaning="none", bands={"beta": [15, 17]})
    analysis = analyses.queue_analysis(study, owner, recipe, ids)
    assert Worker().run_next(Lane.ANALYSES)
    assert claim(analysis.steps.filter(state=State.QUEUED).first())
    batch = imports.queue(study, owner, {"sub-41_raw.fif": imports.fif(41)})
    assert claim(batch)

    back_up(tmp_path / "busy.tar")

    for jobs in (Step.objects, Batch.objects):
        jobs.filter(state=State.RUNNING).update(state=State.QUEUED)
    Worker().drain(Lane.ANALYSES)
    expected = open_result(analysis).path / "tables" / "connectivity.tsv"
    (own_lab.folder / "studies" / "1" / "recordings").rename(tmp_path / "out of reach")
    with Install(tmp_path / "new").used():
        restore(tmp_path / "busy.tar")
        arriving = Upload.objects.get(path="next.fif")
        uploads.append(arriving, 4, 996, [bytes(996)])
        assert arriving.file.read_bytes() == b"half" + bytes(996)
        imported = imports.run_batch(batch)
        Worker().drain(Lane.ANALYSES)
        analysis.refresh_from_db()
        assert (analysis.state, analysis.error) == ("done", "")
        found = open_result(analysis).path / "tables" / "connectivity.tsv"
        assert found != expected
        assert found.read_bytes() == expected.read_bytes()
        assert imports.verdicts(imported) == {"sub-41_raw.fif": "imported"}


def test_an_archive_of_format_1_opens_and_its_import_goes_on(no_children, tmp_path):
    with Install(tmp_path / "new").used():
        restore(FORMAT_1)
        pairing.require_pair()
        pairing.pair()
        assert Study.objects.get().created.microsecond == 123456
        assert Study.objects.create(name="Next").pk == 3
        run_jobs()
        assert [each.name for each in Recording.objects.all()] == ["cues.tsv", "more.tsv"]
        assert verify().damage == []
