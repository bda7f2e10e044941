"""Locked recipes in the pages, the API, the result and a share link."""

import json

import pytest
from django.test import Client

from sylvian.io.result_tables import write_result_table
from sylvian.locking.files import read_lock
from sylvian.pipelines import pipeline_names
from sylvian.recipes.parsing import parse_recipe
from sylvian_platform.services.locked_recipes import lock_recipe
from tests.support.jobs import import_files, run_jobs
from tests.support.pages import Page, add_recording, url
from tests.support.result_views import planted_table
from tests.support.sharing import content_of, share

HOSTILE = """"'><blink>x</blink>"""
PLAIN = {"analysis": "lateralization"}


@pytest.mark.parametrize("kind", pipeline_names())
def test_the_form_locks_the_defaults_in_a_study_with_no_data(study, browser, kind):
    form = Page(browser.get(url("lock-new", study), {"analysis": kind}))
    assert "Ready to lock" in form.text
    browser.post(url("lock-new", study), form.fields)
    recipe = study.locked_recipes.get().lock.recipe
    assert json.dumps(recipe) == json.dumps(parse_recipe({"analysis": kind}).as_dict())


def test_pasted_yaml_is_locked_and_one_click_runs_it(study, browser):
    fields = {"recipe.analysis": "lateralization", "locking": "yes"}
    fields |= {"name": HOSTILE, "note": HOSTILE}
    yaml = "analysis: lateralization\nconditions: {b: {task: viewing}, a: {task: covert}}"
    pasted = Page(browser.post(url("analysis-paste", study), fields | {"yaml": yaml}))
    task = "recipe.conditions.0.value.task"
    assert [tag for tag, own in pasted.tags if own.get("name") == task] == ["input"]  # no menu
    refused = Page(browser.post(url("lock-new", study), pasted.fields | {"recipe.alpha": "7"}))
    assert "Nothing was locked" in refused.text and refused.fields["note"] == [HOSTILE]
    browser.post(url("lock-new", study), pasted.fields)
    locked = study.locked_recipes.get()
    assert list(locked.lock.recipe["conditions"]) == ["b", "a"]
    assert "no data to analyse" in Page(browser.post(url("lock-run", locked), follow=True)).text

    add_recording(study, "01", "covert")
    misfit = Page(browser.post(url("lock-run", locked)))
    assert "does not fit the data" in misfit.text and "the task 'viewing'" in misfit.text
    add_recording(study, "01", "viewing")
    started = Page(browser.post(url("lock-run", locked), follow=True))
    assert "Follows the lock" in started.text and "Locked before any upload" in started.text
    checked = Page(browser.post(url("analysis-check", study), misfit.fields | {"recipe.seed": "2"}))
    assert "Seed: 2 (locked: 1)" in checked.text

    withdrawn = Page(browser.post(url("lock-withdraw", locked), {"reason": HOSTILE}, follow=True))
    assert f"Reason: {HOSTILE}" in withdrawn.text and "Run this recipe" not in withdrawn.text
    since = Page(browser.get(url("analysis", study.analyses.get())))
    assert "has since been withdrawn" in since.text
    for page in (started, checked, withdrawn, Page(browser.get(url("locks", study)))):
        assert HOSTILE in page.text and "blink" not in [tag for tag, _ in page.tags]


def test_the_api(study, analyst, api_of, tmp_path):
    api = api_of(analyst)
    made = api("POST", f"/studies/{study.pk}/locks", {"recipe": PLAIN, "note": "Left."}).json()
    assert (made["files_before"], made["author"], made["withdrawn"]) == (0, analyst.email, None)
    here = f"/locks/{made['id']}"
    (tmp_path / "lock.json").write_bytes(api("GET", f"{here}/file").content)
    assert read_lock(tmp_path / "lock.json").sha256 == made["sha256"]
    assert {api(method, here, {}).status_code for method in ("PATCH", "PUT", "DELETE")} == {405}

    add_recording(study, "01", "covert")
    queued = api("POST", f"{here}/run", {}).json()
    assert queued["lock_id"] == made["id"] and queued["lock"]["follows"]
    checked = api("POST", f"/studies/{study.pk}/analyses/check", {"recipe": PLAIN | {"seed": 2}})
    assert [each["key"] for each in checked.json()["lock"]["differences"]] == ["seed"]
    withdrawn = api("POST", f"{here}/withdraw", {"reason": "Superseded"}).json()
    assert withdrawn["withdrawn"] and api("GET", f"/studies/{study.pk}/locks").json() == [withdrawn]


def test_a_result_keeps_the_verdict_and_a_share_link_names_nobody(
    study, owner, api_of, tmp_path, no_children
):
    recipe = PLAIN | {"clusters": {"permutations": 100}}
    lock_recipe(study, owner, recipe, HOSTILE, "Perhaps without xavier.")
    table = planted_table(["01", "02", "03", "xavier"], ["covert"], ["premotor-auditory"], fine=())
    write_result_table(table, tmp_path / "wpli.tsv")
    import_files(study, owner, {"wpli.tsv": tmp_path / "wpli.tsv"})
    changed = recipe | {"exclude_subjects": ["xavier"], "seed": 2}
    queued = api_of(owner)("POST", f"/studies/{study.pk}/analyses", {"recipe": changed}).json()
    run_jobs()
    analysis = study.analyses.get()
    files = {path.name: path.read_text("utf-8") for path in analysis.result_folder.glob("*.*")}
    verdict = json.loads(files["summary.json"])["lock"]
    assert verdict == queued["lock"] and verdict["timing"] == "before-any-data"
    assert verdict["sentence"].endswith("in exclude_subjects and seed.")
    assert verdict["sentence"] in files["methods.md"]
    assert "<td>Leave out</td><td>none</td><td>xavier</td>" in files["report.html"]
    assert "<blink" not in files["report.html"]

    page = share(analysis, owner)[1]
    paths = ["_dash-layout", *(f"files/{name}" for name in files if name != "report.html")]
    shared = {path: content_of(Client().get(page + path)).decode() for path in paths}
    assert not [path for path, text in shared.items() if "xavier" in text]
    assert "1 entry, withheld" in shared["_dash-layout"]
    assert verdict["sentence"] in shared["files/methods.md"]
