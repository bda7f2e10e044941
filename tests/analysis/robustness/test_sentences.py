"""What a check says of awkward variants, from effects that are given."""

import json
from dataclasses import asdict

import pytest

from sylvian.engine.results import Result
from sylvian.engine.steps import StepContext
from sylvian.recipes.parsing import parse_recipe
from sylvian.robustness import curve
from sylvian.robustness.effects import RECORD
from sylvian.robustness.headline import Effect

RECIPE = parse_recipe({"analysis": "speech-tracking"}).as_dict()


def effect(*values, title="A minus B", unit="r"):
    return Effect(title, unit, {f"{number:02}": own for number, own in enumerate(values)})


@pytest.fixture
def check(tmp_path):
    def check(*effects):
        records = [{"setting": [at], "effect": asdict(own)} for at, own in enumerate(effects)]
        main, out = tmp_path / "main", tmp_path / "out"
        main.mkdir()
        (main / "summary.json").write_text("{}")
        (main / "methods.md").write_text("Methods.\n")
        (tmp_path / RECORD).write_text(json.dumps(records))
        context = StepContext(None, [], {"main": main, "effects": tmp_path}, out, 1, 1, print)
        asked = {"vary": {"seed": [*range(101, 100 + len(effects))]}}
        curve.run(context, recipe=RECIPE, check=asked, refused=[], main="main", effects=["effects"])
        return Result(out)

    return check


def test_a_variant_that_measures_something_else_is_skipped(check):
    flipped, rescaled = effect(-1, -2, -3, title="B minus A"), effect(10, 20, 30, unit="%")
    result = check(effect(1, 2, 3), flipped, effect(2, 3, 5), rescaled)
    assert result.table("robustness_variants")["variant"].tolist() == [1, 3]
    assert "something else: B minus A" in result.table("robustness_skipped")["reason"][0]


def test_leaving_out_a_subject_whom_the_recipe_lacks_is_no_case(check):
    sentences = check(effect(1, 1.2, 1.1, 0.9), effect(1, 2, 3, 4, 5)).summary["robustness"]
    assert "in 4 of 4 cases" in sentences["sentences"][-1]


def test_a_subject_without_whom_the_effect_reverses_is_no_case_of_it_holding(check):
    values = (-1, -1.1, -0.9, -1, 10)
    sentences = check(effect(*values), effect(*values[::-1])).summary["robustness"]["sentences"]
    assert "in 0 of 5 cases" in sentences[-1]


def test_two_subjects_have_no_leave_one_out_and_a_warning(check):
    summary = check(effect(1, 2), effect(1, 3)).summary
    assert summary["robustness"]["joint_p"] == 0.5
    assert not any("Without" in each for each in summary["robustness"]["sentences"])
    assert "cannot give a p-value under 0.5" in summary["warnings"][0]
