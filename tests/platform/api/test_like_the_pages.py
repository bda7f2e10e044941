"""Routes that do what a page or a form does."""

import pytest

from sylvian.pipelines import pipeline_names
from sylvian_platform.models import Assessment, Recording
from sylvian_platform.services import activity, readings
from sylvian_platform.services.analyses import queue_analysis
from sylvian_platform.services.quality import standing_of
from sylvian_platform.services.uploads import append, open_batch
from tests.support import imports
from tests.support.pages import add_recording, finish
from tests.support.review import fresh, import_runs, import_text, run_readings


@pytest.fixture
def api(api_of, analyst):
    return api_of(analyst)


@pytest.fixture
def analysis(study, analyst):
    for label in ("01", "02", "03"):
        add_recording(study, label, "covert")
    return queue_analysis(study, analyst, {"analysis": "lateralization"})


def test_an_owner_renames_a_study(study, owner, api, api_of):
    path = f"/studies/{study.pk}"
    assert api("PATCH", path, {"name": "Overt"}).status_code == 403
    assert api_of(owner)("PATCH", path, {"name": " "}).status_code == 400
    assert api_of(owner)("PATCH", path, {"name": "Overt"}).json()["name"] == "Overt"
    assert api("GET", path).json()["name"] == "Overt"


def test_batches_are_listed_with_their_totals_and_their_files_by_verdict(study, analyst, api):
    batch = open_batch(study, analyst, [("a.fif", 3), ("b.fif", 5)])
    append(batch.uploads.first(), 0, 2, [b"ab"])
    batch.uploads.filter(path="b.fif").update(verdict="failed")
    study.batches.create(server_folder="meg")
    listed = api("GET", f"/studies/{study.pk}/batches").json()
    totals = [
        [each[key] for key in ("n_files", "size", "received", "created_by")] for each in listed
    ]
    assert totals == [[0, 0, 0, None], [2, 8, 2, analyst.email]]
    every = api("GET", f"/batches/{batch.pk}").json()["files"]
    assert api("GET", f"/batches/{batch.pk}/files?verdict=failed").json() == every[1:]


def test_a_step_is_as_its_analysis_lists_it(analysis, viewer, api_of):
    api = api_of(viewer)
    listed = api("GET", f"/analyses/{analysis.pk}").json()["steps"][1]
    more = {"analysis": analysis.pk, "started": None, "finished": None}
    assert api("GET", f"/steps/{listed['id']}").json() == listed | more


def test_kinds_and_formats_come_with_their_settings(api):
    kind, *others = api("GET", "/analysis-kinds").json()
    assert [each["name"] for each in others] == sorted(set(pipeline_names()) - {"lateralization"})
    released = {"component-coherence", "corollary-discharge", "kinematic-rsa", "speech-tracking"}
    assert released <= {each["name"] for each in others}
    assert kind["name"] == "lateralization" and "bands" in kind["recipe_schema"]["properties"]
    formats = {each["name"]: each["options_schema"] for each in api("GET", "/formats").json()}
    assert "slope" in formats["kit"]["properties"]


def test_a_proposed_recipe_follows_the_data_and_can_be_run(study, analysis, api):
    path = f"/studies/{study.pk}"
    recipe = api("GET", f"{path}/analysis-kinds/lateralization").json()
    assert (recipe["space"], list(recipe["conditions"])) == ("source", ["pa", "ta"])
    assert api("POST", f"{path}/analyses/check", {"recipe": recipe}).json()["problems"] == []
    assert "Did you mean" in api("GET", f"{path}/analysis-kinds/lateral").json()["detail"]


def test_all_failed_assessments_are_retried(study, api):
    for label in ("01", "02"):
        standing_of(add_recording(study, label))
    Assessment.objects.update(state="failed")
    assert api("POST", f"/studies/{study.pk}/quality/retry").status_code == 204
    assert [each.state for each in Assessment.objects.all()] == ["queued", "queued"]


def test_events_can_be_taken_off_after_their_file_is_deleted(
    study, analyst, api, tmp_path, no_children
):
    [run] = import_runs(study, analyst, tmp_path, "sub-01_raw.fif")
    own = run.contents.events
    cues = import_text(study, analyst, tmp_path, "cues.tsv", imports.events().decode())
    readings.apply_attachment(cues, [run])
    run_readings()
    api("DELETE", f"/recordings/{cues.pk}")
    assert fresh(run).contents.events == {"pa": 1}
    assert api("DELETE", f"/recordings/{run.pk}/applied/montage").status_code == 409
    assert api("DELETE", f"/recordings/{run.pk}/applied/events").status_code == 204
    run_readings()
    assert fresh(run).contents.events == own


def test_downloads_are_logged_and_those_of_data_only_for_analysts(
    study, analysis, analyst, viewer, api, no_children
):
    finish(analysis, "Left.")
    imports.run_batch(imports.queue(study, analyst, {"sub-01_a.wav": imports.wav()}))
    sound = Recording.objects.attachments().get()
    export = study.exports.create(state="done")
    export.file.parent.mkdir()
    export.file.write_bytes(b"zip")
    unfinished = study.exports.create()
    assert api("GET", f"/recordings/{sound.pk}/audio").getvalue() == imports.wav()
    paths = {
        f"/analyses/{analysis.pk}/files/summary.json": 200,
        f"/analyses/{analysis.pk}/files/absent.json": 404,
        f"/recordings/{analysis.recordings.first().pk}/audio": 404,
        f"/exports/{export.pk}/file": 200,
        f"/exports/{unfinished.pk}/file": 409,
        f"/studies/{study.pk}/subjects.tsv": 200,
    }
    assert {path: api("GET", path).status_code for path in paths} == paths

    def logged(reader):
        return [each.text for each in activity.entries(study, reader, "download", analyst.email)]

    [of_result] = logged(viewer)
    assert "summary.json" in of_result
    assert logged(analyst) == [
        "Downloaded the table of subjects.",
        f"Downloaded BIDS export {export.pk}.",
        of_result,
        f"Downloaded audio attachment {sound.pk}.",
    ]
