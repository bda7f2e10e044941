"""Locks, and what each analysis of their study says of them. Most of these only plan."""

import json
from dataclasses import replace

import pytest

from sylvian.errors import InputError
from sylvian.locking.verdicts import verdict_of
from sylvian.pipelines import get_pipeline
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Decision, Recording
from sylvian_platform.services import analyses, decisions, locked_recipes, trash, uploads
from sylvian_platform.services.locked_recipes import lock_recipe, run_locked, withdraw
from sylvian_platform.services.purging import purge
from tests.support.holdings import add_copy, chosen
from tests.support.pages import add_recording, fail_subject

PLAIN = {"analysis": "lateralization"}
WINDOWS = {"before": [0.2, 0.4], "after": [0.4, 0.6]}
FILTER = {"step": "filter", "low": 1, "high": 40}
TASKS = ("covert", "overt", "viewing")


def add_cohort(study, **contents):
    for label in ("01", "02", "03"):
        for task in TASKS:
            add_recording(study, label, task, **contents)


def differences(analysis):
    verdict = analysis.lock_verdict
    assert verdict == verdict_of(analysis.plan).model_dump(mode="json")
    assert verdict["follows"] == (not verdict["differences"])
    return {each["key"]: (each["locked"], each["used"]) for each in verdict["differences"]}


@pytest.fixture
def lock(study, analyst):
    return lambda **keys: lock_recipe(study, analyst, PLAIN | keys)


@pytest.fixture
def queue(study, analyst):
    return lambda ids=None, **keys: analyses.queue_analysis(study, analyst, PLAIN | keys, ids)


def test_defaults_that_come_from_the_data_are_no_differences(study, analyst, lock, queue):
    locked = lock()
    assert (locked.lock.recipe["cleaning"], locked.lock.recipe["conditions"]) == ("paper", {})
    add_cohort(study)
    first = run_locked(locked, analyst)
    assert first.plan.recipe["conditions"] and first.plan.recipe["regularization"]
    assert differences(first) == {} and first.lock_verdict["timing"] == "before-any-data"
    assert differences(queue(**first.plan.recipe)) == {}
    assert differences(queue(robustness={"vary": {"measure": ["wpli_debiased"]}})) == {}


def test_each_change_is_listed_with_both_values(study, lock, queue):
    lock(windows=WINDOWS, cleaning=[FILTER])
    add_cohort(study)
    changed = queue(windows=WINDOWS | {"after": [0.4, 0.7]}, cleaning=[FILTER | {"low": 2}], seed=2)
    assert differences(changed) == {
        "cleaning.filter.low": (1, 2),
        "seed": (1, 2),
        "windows.after": ([0.4, 0.6], [0.4, 0.7]),
    }


@pytest.mark.parametrize(
    "key, value", [("windows", WINDOWS), ("conditions", {"covert": ["pa"], "viewing": ["pa"]})]
)
def test_an_order_that_decides_a_sign_is_a_difference(study, lock, queue, key, value):
    lock(**{key: value})
    add_cohort(study)
    turned = dict(reversed(value.items()))
    assert differences(queue(**{key: turned})) == {key: (list(value), list(turned))}


def test_picking_two_tasks_of_three_does_not_pass_for_the_default(study, lock, queue):
    lock()
    add_cohort(study)
    picked = {task: {"task": task, "events": ["pa", "ta"]} for task in TASKS[:2]}
    assert list(differences(queue(conditions=picked))) == ["conditions.viewing"]


def test_a_lock_that_does_not_fit_differs_only_where_it_was_mended(study, lock, queue):
    lock(conditions={"covert": ["PA"]})
    add_cohort(study)
    found = differences(queue(conditions={"covert": ["pa"]}))
    assert found == {"conditions.covert.events": (["PA"], ["pa"])}


def test_a_later_change_of_the_papers_cleaning_is_a_difference(study, lock, queue, monkeypatch):
    lock()
    add_cohort(study)
    module = "sylvian.pipelines.lateralization.pipeline"
    pipeline = get_pipeline("lateralization")
    *steps, last = pipeline.paper_cleaning
    monkeypatch.setattr(f"{module}.PAPER_CLEANING", steps)
    monkeypatch.setattr(f"{module}.PIPELINE", replace(pipeline, paper_cleaning=steps))
    assert list(differences(queue())) == [f"cleaning.{last['step']}"]


def test_what_the_study_leaves_out_or_marks_is_listed(study, analyst, lock, queue):
    lock()
    add_cohort(study)
    extra = [add_recording(study, "01", "covert", name=f"{n}.fif") for n in range(4)]
    study.subjects.filter(label="03").update(exclusion="Moved")
    Recording.objects.filter(pk=extra[0].pk).update(exclusion="Noisy")
    Recording.objects.filter(pk=extra[1].pk).update(marks={"bad_channels": ["MEG 001"]})
    trash.move_to_trash(study, analyst, chosen(extra[2]))
    ids = Recording.objects.analysable().exclude(pk=extra[3].pk).values_list("pk", flat=True)
    expected = {f"data.{key}": (0, 1) for key in ("not_chosen", "excluded", "deleted", "marked")}
    assert differences(queue(ids)) == expected | {"exclude_subjects": ([], ["03"])}
    purge(study, chosen(extra[2]))
    assert differences(queue())["data.deleted"] == (0, 1)


def test_a_review_and_a_retry_are_held_to_the_same_lock(study, analyst, lock, queue):
    ica = [{"step": "ica", "components": 3, "review": "wait"}]
    locked = lock(cleaning=ica)
    add_cohort(study, channels={f"MEG {n:03d}": "mag" for n in range(9)})
    analysis = run_locked(locked, analyst)
    fit = analysis.steps.exclude(fit="").get(subject="02").fit
    choice = {"fit": fit, "remove": [1]}
    reviewed = study.recordings.filter(session__subject__label="02").first()
    Decision.objects.create(study=study, recording=reviewed, subject="02", fit=fit, choice=choice)
    decisions.catch_up(analysis)
    analysis.refresh_from_db()
    [(was, used)] = differences(analysis).values()
    assert was == {} and used["02"]["remove"] == [1]

    lock(cleaning=ica, exclude_subjects=["01"])
    fail_subject(analysis, "01", "Flat.")
    analyses.go_on_without_failed(analysis)
    assert list(differences(analysis)) == ["exclude_subjects", "component_choices"]
    assert analysis.locked_recipe == locked and analysis.lock_verdict["other_locks"] == 1


def test_an_analysis_from_before_the_lock_never_claims_it(study, lock, queue):
    add_cohort(study)
    early = queue()
    analyses.cancel_analysis(early)
    locked = lock()
    analyses.retry_analysis(early)
    assert (early.lock_verdict, early.locked_recipe, early.plan.lock) == (None, None, None)
    assert (locked.lock.files_before, locked.lock.analyses_before) == (9, 1)
    late = queue().lock_verdict
    assert (late["follows"], late["timing"]) == (True, "after-the-data")


@pytest.mark.parametrize("is_the_same", [True, False])
def test_deleting_for_good_does_not_make_a_study_empty(study, analyst, lock, queue, is_the_same):
    def upload(digests):
        recording = add_recording(study, "01", "covert")
        sent = study.batches.create(state="done").uploads
        sent.create(path=recording.name, size=9, block_digests=digests, recording=recording)
        return recording

    gone = upload("a" * 64)
    trash.move_to_trash(study, analyst, chosen(gone))
    purge(study, chosen(gone))
    assert lock().lock.files_before == 1
    upload(("a" if is_the_same else "b") * 64)
    verdict = queue().lock_verdict
    assert verdict["timing"] == ("after-the-data" if is_the_same else "after-other-data")
    assert "had received 1 file" in verdict["context"]


def test_a_copy_of_what_is_in_the_trash_arrived_when_that_did(study, analyst, lock, queue):
    first = add_recording(study, "01", "covert")
    lock()
    trash.move_to_trash(study, analyst, chosen(first))
    add_copy(first, "02")
    verdict = queue().lock_verdict
    assert (verdict["follows"], verdict["timing"]) == (True, "after-the-data")


def test_an_upload_under_way_counts(study, analyst, lock):
    uploads.open_batch(study, analyst, [("sub-01_meg.fif", 1000)])
    assert lock().lock.files_before == 1


def test_several_locks_and_withdrawn_ones_stay_in_view(study, analyst, lock, queue):
    first, second = lock(), lock(seed=2)
    lock(analysis="speech-tracking")
    add_cohort(study)
    assert [queue(seed=seed).locked_recipe for seed in (1, 2, 3)] == [first, second, first]
    withdraw(first, analyst, "A typing error")
    assert differences(queue()) == {"seed": (2, 1)}
    withdraw(second, analyst)
    verdict = queue().lock_verdict
    assert verdict["withdrawn"] and not verdict["follows"]
    assert "was withdrawn" in verdict["context"] and "1 other lock of" in verdict["context"]
    for refused in (withdraw, run_locked):
        with pytest.raises(Conflict, match="withdrawn"):
            refused(first, analyst)
    assert study.activities.filter(action="lock").count() == 5


def test_a_lock_is_never_edited_or_deleted(lock):
    locked = lock()
    locked.lock_json = json.dumps({})
    for change in (locked.save, locked.delete):
        with pytest.raises(TypeError, match="never"):
            change()


def test_limits(study, analyst, lock, monkeypatch):
    for note, refusal in (("x" * 5001, "limit is 5,000"), ("a\0b", "control characters")):
        with pytest.raises(InputError, match=refusal):
            lock_recipe(study, analyst, PLAIN, note=note)
    monkeypatch.setattr(locked_recipes, "MAX_STANDING", 1)
    lock()
    with pytest.raises(Conflict, match="Withdraw one first"):
        lock()
