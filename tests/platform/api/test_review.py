import pytest

from sylvian_platform.models import Study
from tests.support.pages import add_recording
from tests.support.review import (
    import_files,
    import_runs,
    import_text,
    run_readings,
    undecided_cnt,
)


@pytest.fixture
def api(api_of, analyst):
    return api_of(analyst)


def test_only_analysts_review(study, analyst, viewer, outsider, api_of):
    run = add_recording(study, "01")
    batch = study.batches.create(state="done")
    batch.uploads.create(path="a.fif", size=1)
    routes = [
        ("PATCH", f"/studies/{study.pk}/labels"),
        ("POST", f"/studies/{study.pk}/labels/pattern"),
        ("PUT", f"/studies/{study.pk}/reader-options"),
        ("GET", f"/studies/{study.pk}/attachments"),
        ("POST", f"/recordings/{run.pk}/previews"),
        ("GET", f"/previews/{study.previews.create(recording=run).pk}"),
        ("POST", f"/batches/{batch.pk}/import-again"),
        ("DELETE", f"/batches/{batch.pk}/held"),
        ("GET", f"/attachments/{run.pk}/recordings"),
        ("POST", f"/attachments/{run.pk}/apply"),
        ("POST", f"/attachments/{run.pk}/undo"),
    ]
    calls = [(*route, {}) for route in routes]
    calls.append(("POST", f"/batches/{batch.pk}/previews", {"path": "a.fif"}))
    apis = [api_of(user) for user in (analyst, viewer, outsider)]
    for call in calls:
        assert [api(*call).status_code == 404 for api in apis] == [False, True, True], call


def test_labels_from_a_pattern_are_saved_together(study, api):
    fitting, unfit = (add_recording(study, "01", name=name) for name in ("P7_covert.fif", "x.fif"))
    study.recordings.update(labels_proposed=True, exclusion="Noisy")
    path = f"/studies/{study.pk}/labels"
    tried = api("POST", f"{path}/pattern", {"pattern": "{subject}_{task}"}).json()
    changes = [{"id": fitting.pk, "subject": "P7", "task": "covert"}]
    assert tried == {"changes": changes, "unfit": [unfit.pk]}

    foreign = add_recording(Study.objects.create(name="Another"), "01")
    refused = api("PATCH", path, {"changes": [*changes, {"id": foreign.pk, "run": "1"}]})
    assert refused.status_code == 409
    assert [(each["key"], each["id"]) for each in refused.json()["problems"]] == [
        ("changes.1", foreign.pk)
    ]
    assert api("PATCH", path, {"changes": changes * 2}).status_code == 400
    assert api("PATCH", path, {"changes": changes}).json() == {"warnings": []}
    listed = api("GET", f"/studies/{study.pk}/recordings").json()
    assert [(each["subject"], each["labels_proposed"], each["exclusion"]) for each in listed] == [
        ("P7", False, "Noisy"),
        ("01", True, "Noisy"),
    ]


def test_a_question_is_previewed_and_answered(study, analyst, api, tmp_path, no_children):
    [upload] = import_files(study, analyst, {"a.cnt": undecided_cnt(tmp_path / "a.cnt")}).values()
    batch, options = f"/batches/{upload.batch_id}", {"data_format": "int16"}
    queued = api("POST", f"{batch}/previews", {"path": "a.cnt", "options": options}).json()
    assert (queued["state"], queued["excerpt"]) == ("queued", None)
    run_readings()
    contents = api("GET", f"/previews/{queued['id']}").json()["excerpt"]["contents"]
    assert contents["n_samples"] == 600 and not study.recordings.exists()
    assert api("POST", f"{batch}/import-again", {"paths": ["b.cnt"]}).status_code == 400
    api("POST", f"{batch}/import-again", {"paths": ["a.cnt"], "options": options})
    run_readings()
    assert study.recordings.get().contents.model_dump(mode="json") == contents
    assert api("POST", f"{batch}/previews", {"path": "a.cnt"}).status_code == 409


def test_options_and_attachments_go_to_many(study, analyst, api, tmp_path, no_children):
    runs = import_runs(study, analyst, tmp_path, "sub-01_raw.fif", "sub-02_raw.fif")
    import_text(study, analyst, tmp_path, "log_events.csv", "onset,trial_type\n1,pa\n")
    ids = [run.pk for run in runs]

    def events():
        run_readings()
        listed = api("GET", f"/studies/{study.pk}/recordings").json()
        return [each["contents"]["events"] for each in listed]

    api("PUT", f"/studies/{study.pk}/reader-options", {"recordings": ids, "options": {"mask": 1}})
    assert events() == [{"1": 2}] * 2
    [attachment] = api("GET", f"/studies/{study.pk}/attachments").json()
    path = f"/attachments/{attachment['id']}"
    foreign = add_recording(Study.objects.create(name="Another"), "01")
    assert api("POST", f"{path}/apply", {"recordings": [foreign.pk]}).status_code == 400
    assert all(each["reading"] for each in api("POST", f"{path}/apply", {"recordings": ids}).json())
    assert events() == [{"pa": 1}] * 2
    api("POST", f"{path}/undo", {"recordings": ids[:1]})
    assert events() == [{"1": 2}, {"pa": 1}]
    assert api("GET", f"{path}/recordings").json() == [
        {"id": ids[1], "applied": True, "reading": False, "error": ""}
    ]
