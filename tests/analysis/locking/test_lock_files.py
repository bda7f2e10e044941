"""Lock files, and runs with no server that are held to one."""

import json
from datetime import UTC, datetime

import pytest

import sylvian
from sylvian.io.result_tables import write_result_table
from sylvian.locking.files import format_lock, read_lock, seal
from sylvian.locking.showing import for_outsiders
from sylvian.pipelines import pipeline_names
from sylvian.recipes.by_subject import SUBJECT_KEYS
from sylvian.recipes.parsing import parse_recipe
from sylvian.references import bibtex_of
from sylvian_frontend.cli import main
from tests.support.result_views import planted_table

RECIPE = {"analysis": "lateralization", "clusters": {"permutations": 100}}


def write_lock(path, recipe=RECIPE):
    time = datetime(2026, 3, 1, 9, 30, tzinfo=UTC)
    lock = seal(parse_recipe(recipe), "Präregistrierung", "Left, then right.", time, 0, 0)
    path.write_text(format_lock(lock), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locked")
    write_result_table(planted_table(4, ["covert"], fine=()), folder / "wpli.tsv")
    write_lock(folder / "lock.json")
    return folder


@pytest.fixture
def run(folder, tmp_path, monkeypatch):
    monkeypatch.setattr("sylvian.engine.results.entry_points", lambda group: [])  # no report

    def run(recipe, out, **options):
        data, cache = folder / "wpli.tsv", folder / "cache"
        return sylvian.run(recipe, data, tmp_path / out, cache=cache, **options)

    return run


@pytest.mark.parametrize("analysis", pipeline_names())
def test_a_file_that_an_editor_has_tidied_is_the_same_lock(analysis, tmp_path):
    path = write_lock(tmp_path / "lock.json", {"analysis": analysis})
    lock = read_lock(path)
    tidied = json.dumps(json.loads(path.read_bytes()), indent="\t").replace(".0,", ",")
    path.write_text(tidied, encoding="utf-8-sig", newline="\r\n")
    assert read_lock(path) == lock


@pytest.mark.parametrize(
    "change, refusal",
    [
        (lambda lock: lock | {"locked": "2025-03-01T09:30:00+00:00"}, "has changed since"),
        (lambda lock: lock | {"note": "Right, then left."}, "has changed since"),
        (lambda lock: json.loads(json.dumps(lock, sort_keys=True)), "has changed since"),
        (lambda lock: lock | {"format_version": 2}, "newer Sylvian"),
        (lambda lock: lock["recipe"], "not a lock file"),
        (lambda lock: [lock], "not a lock file"),
    ],
)
def test_a_changed_file_is_refused(change, refusal, tmp_path):
    path = write_lock(tmp_path / "lock.json")
    path.write_text(json.dumps(change(json.loads(path.read_bytes()))))
    with pytest.raises(sylvian.InputError, match=refusal):
        read_lock(path)


def test_the_command_runs_a_lock_and_lists_what_differs(folder, tmp_path, run, capsys):
    shared = ["--data", folder / "wpli.tsv", "--cache", folder / "cache", "--jobs", "1"]

    def command(out, *more):
        return main(["run", *map(str, [*more, *shared, "--out", tmp_path / out])])

    assert command("a", "--locked", folder / "lock.json") == 0
    said = capsys.readouterr().out
    assert "follows the recipe that was locked on 2026-03-01 at 09:30 UTC" in said
    assert "the lock file's own claim" in said and "The input was a table" in said
    (tmp_path / "other.json").write_text(json.dumps(RECIPE | {"seed": 2}))
    assert command("b", tmp_path / "other.json", "--locked", folder / "lock.json") == 0
    assert "Seed: locked 1; used 2" in capsys.readouterr().out
    assert command("c") == 2 and "Give a RECIPE" in capsys.readouterr().err


def test_a_reproduction_keeps_the_lock_and_an_edit_is_compared_anew(folder, run):
    first = run(RECIPE, "first", locked=folder / "lock.json")
    verdict = first.summary["lock"]
    assert (verdict["version"], verdict["follows"], verdict["timing"]) == (1, True, "unattested")
    assert verdict["sentence"] in first.methods.partition("## References")[0]
    del first.provenance["lock"]["expected"]["alpha"]  # as if a later version had added that key
    (first.path / "provenance.json").write_text(json.dumps(first.provenance))
    assert run(first.path, "again").summary["lock"] == verdict

    recipe = first.path / "recipe.yaml"
    recipe.write_text(recipe.read_text("utf-8").replace("seed: 1", "seed: 2"), "utf-8")
    assert [each["key"] for each in run(recipe, "edited").summary["lock"]["differences"]] == [
        "seed"
    ]


def test_a_result_made_with_no_lock_cannot_gain_one(folder, run, tmp_path):
    plain = run(RECIPE, "plain")
    assert "lock" not in plain.summary and "lock" not in plain.provenance
    with pytest.raises(sylvian.InputError, match="not made under this lock"):
        run(plain.path, "again", locked=folder / "lock.json")
    fresh = run(plain.path, "fresh", locked=folder / "lock.json", fresh=True)
    assert bibtex_of(fresh.methods) == bibtex_of(plain.methods) != ""
    other = write_lock(tmp_path / "other.json", {"analysis": "speech-tracking"})
    with pytest.raises(sylvian.InputError, match="lock is of a speech-tracking recipe"):
        run(RECIPE, "other", locked=other)


def test_a_check_other_than_the_locked_one_is_named(run, tmp_path):
    check = {"vary": {"windows.before.start": [0.25]}}
    lock = write_lock(tmp_path / "lock.json", RECIPE | {"robustness": check})
    tried = (
        check,
        {"vary": {"windows.before.start": [0.3]}},
        check | {"effect": {"test": "after"}},
    )
    results = (
        run(RECIPE | {"robustness": own}, f"{n}", locked=lock) for n, own in enumerate(tried)
    )
    named = ["not run as locked" in each.summary["lock"]["context"] for each in results]
    assert named == [False, True, True]


def test_outsiders_get_counts_for_every_key_that_names_subjects(folder, run):
    verdict = run(RECIPE, "out", locked=folder / "lock.json").summary["lock"]
    named = {"title": "", "kind": "value", "locked": {}, "used": {"anna": [1]}}
    listed = [named | {"key": key} for key in (*SUBJECT_KEYS, "anatomy")]
    shared = for_outsiders(verdict | {"differences": listed, "note": "Not anna."})
    assert "anna" not in json.dumps(shared) and for_outsiders(shared) == shared
    assert [each["used"] for each in shared["differences"]] == [1] * len(listed)
