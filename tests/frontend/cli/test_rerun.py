"""`sylvian run` on a result's recipe: what counts as a reproduction, and what it says."""

import json
import shutil

import pytest

import sylvian
from sylvian.engine.results import format_recipe
from sylvian.io.result_tables import write_result_table
from sylvian_frontend.cli import main
from tests.support.sensors import RECIPE, make_raw, save, write_cohort

OPTIONS = {"shortest_event": 2}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("made")
    write_cohort(folder / "data", trials=6)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sylvian.engine.results.entry_points", lambda group: [])  # no reports
        sylvian.run(
            RECIPE, folder / "data", folder / "result", cache=folder / "cache", options=OPTIONS
        )
        yield folder


@pytest.fixture
def here(made, tmp_path):
    return shutil.copytree(made, tmp_path / "here")


@pytest.fixture
def rerun(here, made, capsys):
    """`rerun(recipe, *flags)` gives the exit status, all that was printed, and the new result."""

    def run(recipe, *flags):
        out = here / "out"
        shutil.rmtree(out, ignore_errors=True)
        paths = [here / recipe, "--data", here / "data", "--out", out, "--cache", made / "cache"]
        status = main(["run", *map(str, paths), "--jobs", "1", *flags])
        result = sylvian.load_result(out) if out.exists() else None
        return status, "".join(capsys.readouterr()), result

    return run


def replace(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def assert_new_analysis(outcome, cause, *, warned):
    status, printed, result = outcome
    assert status == 0 and f"not a reproduction: {cause}" in printed and "Reproduc" not in printed
    assert result.provenance["rerun"]["outcome"] == "new"
    assert result.provenance["inputs"][0]["options"] != OPTIONS
    assert any(cause in warning for warning in result.summary["warnings"]) == warned


@pytest.mark.parametrize(
    "arguments", [["result"], ["result/recipe.yaml", "--option", "shortest_event=2"]]
)
def test_the_same_data_is_reproduced_with_its_options(rerun, arguments):
    status, printed, result = rerun(*arguments)
    assert status == 0 and "Reproduced: all 9 tables are the same" in printed
    assert result.provenance["rerun"]["outcome"] == "same"
    assert result.provenance["inputs"][0]["options"] == OPTIONS


@pytest.mark.parametrize(
    ("is_older", "error", "status"), [(True, 1e-12, 0), (True, 1e-7, 3), (False, 1e-12, 3)]
)
def test_only_another_version_may_round_otherwise(here, rerun, is_older, error, status):
    if is_older:
        replace(here / "result/provenance.json", f'"{sylvian.__version__}"', '"0.5.0"')
    table = sylvian.load_result(here / "result").table("connectivity")
    table["wpli"] *= 1 + error
    write_result_table(table, here / "result/tables/connectivity.tsv")
    found, printed, _ = rerun("result")
    assert found == status
    assert ("The findings read the same" if status else "rounds otherwise in conn") in printed


def test_other_numbers_are_reported_with_the_versions_that_changed(here, rerun):
    provenance = json.loads((here / "result/provenance.json").read_text())
    provenance["versions"]["numpy"] = "1.0"
    (here / "result/provenance.json").write_text(json.dumps(provenance))
    replace(here / "result/tables/trials.tsv", "\t6\t0\t6", "\t6\t0\t4")
    status, printed, result = rerun("result")
    assert status == 3 and "Not reproduced" in result.summary["warnings"][0]
    assert "differ from the stored ones: trials (by up to 2)" in printed
    assert "numpy 1.0 then" in printed
    assert rerun("result/recipe.yaml")[0] == 0  # as scripts have always had it

    shutil.rmtree(here / "result/tables")
    assert rerun("result/recipe.yaml")[2].provenance["rerun"]["outcome"] == "unchecked"


def test_missing_and_changed_files_are_named(here, rerun):
    save(make_raw(9, trials=6), here / "data", "02")
    outcome = rerun("result/recipe.yaml")
    assert_new_analysis(outcome, "only some of the result's files were found", warned=True)
    assert "Changed: sub-02_task-speak_eeg.fif" in outcome[1]

    (here / "data/sub-01_task-speak_eeg.fif").unlink()
    status, printed, result = rerun("result")
    assert (status, result) == (2, None)
    assert "Missing from data: sub-01_task-speak_eeg.fif. Changed: sub-02" in printed
    assert_new_analysis(rerun("result/recipe.yaml"), "the data is other data", warned=False)


def test_a_dataset_that_grew_is_analysed_whole_unless_the_result_is_named(here, rerun):
    save(make_raw(3, trials=6), here / "data", "03")
    outcome = rerun("result/recipe.yaml")
    assert_new_analysis(outcome, "the data has gained files", warned=False)
    assert outcome[2].summary["subjects"] == ["01", "02", "03"]
    _, printed, result = rerun("result")
    assert "did not read them: sub-03" in printed and result.summary["subjects"] == ["01", "02"]
    assert_new_analysis(rerun("result", "--fresh"), "a fresh one was asked for", warned=False)


def test_other_settings_make_a_new_analysis(here, rerun):
    outcome = rerun("result/recipe.yaml", "--option", "shortest_event=1")
    assert_new_analysis(outcome, "the reader options are not those", warned=True)
    replace(here / "result/recipe.yaml", "seed: 1", "seed: 2")
    outcome = rerun("result/recipe.yaml")
    assert_new_analysis(outcome, "recipe.yaml was edited", warned=True)
    assert outcome[2].recipe["seed"] == 2


def test_a_first_release_recipe_that_was_edited_to_need_other_files_still_runs(here, rerun):
    replace(here / "result/provenance.json", '"recipe_digest"', '"unknown"')
    replace(here / "result/provenance.json", '"task": "speak"', '"task": "rest"')
    recipe = sylvian.load_result(here / "result").recipe
    recipe["conditions"]["go"]["task"] = "speak"
    (here / "result/recipe.yaml").write_text(format_recipe(recipe))
    status, printed, _ = rerun("result/recipe.yaml")
    assert status == 0 and "not a reproduction: recipe.yaml was edited" in printed


@pytest.mark.parametrize("heading", [True, False], ids=["now", "first release"])
def test_a_recipe_copied_away_from_its_result_says_what_it_lacks(here, rerun, heading):
    lines = (here / "result/recipe.yaml").read_text().splitlines(keepends=True)
    (here / "recipe.yaml").write_text("".join(each for each in lines if heading or each[0] != "#"))
    outcome = rerun("recipe.yaml")
    assert_new_analysis(outcome, "the recipe comes from a result", warned=False)
    assert "give its zip or its folder" in outcome[1]


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ('"path": "', '"path": "../', "provenance.json that goes with"),
        ('"inputs":', '"withheld":', "shared copy"),
        ('"format_version": 1', '"format_version": 2', "newer Sylvian"),
    ],
)
def test_a_result_that_cannot_be_reproduced_is_refused(here, rerun, old, new, says):
    replace(here / "result/provenance.json", old, new)
    status, printed, result = rerun("result")
    assert (status, result) == (2, None) and says in printed
