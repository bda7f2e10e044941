import pytest

from sylvian.errors import RecipeError
from sylvian_platform.services.analyses import (
    cancel_analysis,
    check_analysis,
    queue_analysis,
    retry_analysis,
)
from sylvian_platform.services.exclusions import exclude, include
from sylvian_platform.services.subjects import add_subject, take_participants
from sylvian_platform.services.trash import move_to_trash
from sylvian_platform.services.uploads import open_batch
from tests.support.holdings import RECIPE, add, add_sound, chosen, subject
from tests.support.jobs import import_files, run_jobs
from tests.support.pages import add_recording


@pytest.fixture
def three(study):
    return [add(study, label) for label in ("01", "02", "03")]


def read(plan):
    return [source.subject for source in plan.inputs]


@pytest.mark.parametrize("by_id", [False, True])
def test_excluded_data_is_left_out_and_named_with_its_reason(study, three, by_id):
    second_run = add(study, "01", name="again.fif", run="2")
    exclude(study, chosen(subject(study, "02")), "Fell asleep")
    exclude(study, chosen(second_run), "Coil came off")
    found = check_analysis(study, RECIPE, [three[0].pk, three[2].pk] if by_id else None)
    assert read(found.plan) == ["01", "03"] and found.plan.recipe["exclude_subjects"] == ["02"]
    said = "\n".join(found.warnings)
    assert "subject 02. Reason: Fell asleep" in said
    assert "again.fif of subject 01. Reason: Coil came off" in said


def test_a_recipe_may_name_a_subject_that_is_already_out(study, three):
    absent, trashed = add_subject(study, "04"), add(study, "05")
    exclude(study, chosen(subject(study, "02"), three[2], absent), "Noise")
    move_to_trash(study, None, chosen(trashed))
    recipe = RECIPE | {"exclude_subjects": ["02", "03", "04", "05"]}
    assert read(check_analysis(study, recipe).plan) == ["01"]
    [typo] = check_analysis(study, RECIPE | {"exclude_subjects": ["06"]}).problems
    assert "There is no subject '06'" in typo.message


def test_events_that_only_an_excluded_subject_has_are_no_typing_error(study, three):
    add_recording(study, "04", "covert", events={"pa": 30, "ka": 30})
    exclude(study, chosen(subject(study, "04")), "Pilot")
    assert check_analysis(study, RECIPE | {"conditions": {"all": ["pa", "ka"]}}).plan


def test_a_retry_follows_exclusions_both_ways_and_a_queued_plan_never_does(study, three):
    analysis = queue_analysis(study, None, RECIPE)
    exclude(study, chosen(subject(study, "02")), "Asleep")
    move_to_trash(study, None, chosen(three[2]))
    analysis.refresh_from_db()
    assert read(analysis.plan) == ["01", "02", "03"]

    cancel_analysis(analysis), retry_analysis(analysis)
    assert read(analysis.plan) == ["01"]
    assert f"In the trash, and so left out: {three[2].name}." in analysis.warnings
    include(study, chosen(subject(study, "02")))
    cancel_analysis(analysis), retry_analysis(analysis)
    assert read(analysis.plan) == ["01", "02"]


def test_an_id_that_cannot_be_analysed_is_told_why(study, three):
    exclude(study, chosen(three[0], subject(study, "02")), "Noise")
    move_to_trash(study, None, chosen(three[2]))
    others = [add(study, "emptyroom", empty_room=True), add_sound(study, "01")]
    with pytest.raises(RecipeError) as refusal:
        queue_analysis(study, None, RECIPE, [*(each.pk for each in (*three, *others)), 999])
    causes = ["is excluded (Noise)", "02, who is excluded", "in the trash", "an empty room"]
    causes += ["an attachment", "has no recording 999"]
    for cause, problem in zip(causes, refusal.value.problems, strict=True):
        assert cause in problem.message
    assert "not excluded" in check_analysis(study, RECIPE).problems[0].message


def test_a_failed_subject_is_missed_even_if_it_is_listed_or_has_a_sound_file(study, analyst, three):
    names = ["sub-04_meg.fif", "sub-05_meg.fif", "sub-01_run-2_meg.fif", "sub-emptyroom_meg.fif"]
    batch = open_batch(study, analyst, [(name, 1) for name in names])
    batch.uploads.update(verdict="failed", held=True)
    take_participants(study, {"04": {"age": 30}}), add_sound(study, "05")
    assert "failed to import: 04, 05." in "\n".join(check_analysis(study, RECIPE).warnings)


def test_labels_that_nobody_confirmed_are_warned_of(study, three):
    assert "confirmed" not in "\n".join(check_analysis(study, RECIPE).warnings)
    add(study, "04", name="S04_covert.fif", labels_proposed=True)
    assert "confirmed them: S04_covert.fif" in "\n".join(check_analysis(study, RECIPE).warnings)


def test_an_exclusion_holds_for_a_tables_rows(study, analyst, tmp_path, no_children, monkeypatch):
    monkeypatch.setattr("sylvian.engine.results.entry_points", lambda group: [])  # no report
    rows = [
        f"{label},covert,alpha,premotor-auditory,{side},{t / 10},{(label * n * t + 1) % 7 / 10}"
        for label in (1, 2, 3, 4)
        for n, side in enumerate(("lh", "rh"), start=1)
        for t in range(9)
    ]
    table = tmp_path / "wpli.csv"
    table.write_text("\n".join(["subject,condition,band,connection,hemisphere,time,wpli", *rows]))
    import_files(study, analyst, {table.name: table})
    exclude(study, chosen(add_subject(study, "02")), "Left-handed")
    analysis = queue_analysis(study, None, RECIPE | {"clusters": {"permutations": 100}})
    run_jobs()
    result = analysis.result_folder
    lines = (result / "tables" / "connectivity.tsv").read_text().splitlines()[1:]
    assert {line.split("\t")[0] for line in lines} == {"1", "3", "4"}
    assert "subject 2. Reason: Left-handed" in (result / "summary.json").read_text()
    assert "were left out: 2." in (result / "methods.md").read_text()
