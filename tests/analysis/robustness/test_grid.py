"""Which variants a check makes, and which steps they share."""

from collections import Counter
from dataclasses import replace
from textwrap import dedent

import pytest

from sylvian.engine.plan import make_plan
from sylvian.engine.waiting import held_back
from sylvian.errors import RecipeError
from sylvian.pipelines.lateralization import headline
from sylvian.recipes.files import recipe_from_text
from sylvian.recipes.parsing import parse_recipe
from sylvian.robustness.dotted import dotted_keys, places_of, value_at, with_value
from sylvian.robustness.grid import Grid, suggested_check
from sylvian.stages.components.review import fits_of
from tests.support.sensors import CHANNELS, RECIPE, fake_input

CAP = dict.fromkeys([*CHANNELS, "Fp1", "Fp2", "Cz", "Pz", "O1", "O2"], "eeg")
INPUTS = [fake_input(f"0{each}", "speak", n_samples=100_000, channels=CAP) for each in (1, 2, 3)]
WITH_SURROGATES = RECIPE | {"surrogates": {"count": 100}}
EDGE = "windows.before.end + windows.after.start"


def planned(vary=None, recipe=WITH_SURROGATES, **check):
    return make_plan(parse_recipe(recipe | {"robustness": {"vary": vary or {}, **check}}), INPUTS)


def added(plan):
    own = {step.key for step in planned().steps}
    assert own <= {step.key for step in plan.steps}
    assert len({step.name for step in plan.steps}) == len(plan.steps)
    return Counter(step.stage for step in plan.steps if step.key not in own)


def test_group_level_variants_add_two_steps():
    plan = planned({EDGE: [0.3, 0.35, 0.45], "measure": ["wpli_debiased"]})
    assert added(plan) == {"effects": 1, "robustness": 1}
    assert len(plan.steps[-2].settings["variants"]) == 8


def test_a_variant_computes_only_what_its_choices_reach_and_no_surrogates():
    plan = planned({"bands.alpha": [[9, 13]], "cycles_per_hz": [0.4, 0.6], EDGE: [0.4]})
    assert added(plan) == {"regions": 3, "connectivity": 15, "effects": 6, "robustness": 1}


def test_a_key_wrongly_declared_late_still_gets_its_own_steps(monkeypatch):
    wrong = replace(headline.HEADLINE, late_keys=lambda *_: ["windows", "cycles_per_hz"])
    monkeypatch.setattr(headline, "HEADLINE", wrong)
    assert added(planned({"cycles_per_hz": [0.4], EDGE: [0.4]}))["connectivity"] == 3


def test_the_completed_recipe_plans_the_same_steps():
    plan = planned({"cycles_per_hz": [0.4], EDGE: [0.4]})
    assert plan.recipe["robustness"]["effect"]["test"] == "before-after"
    again = make_plan(parse_recipe(plan.recipe), plan.inputs, as_read=True)
    assert [step.key for step in again.steps] == [step.key for step in plan.steps]


def test_the_suggested_check_can_be_run():
    plan = planned()
    check = suggested_check(parse_recipe(plan.recipe), plan.inputs)
    assert {"bands.alpha", "cycles_per_hz", EDGE} <= set(check.vary)
    assert planned(check.vary).steps[-1].settings["refused"] == []


def test_every_key_leads_to_its_own_value():
    values = {"a.b": {"c": [1, 2]}, "a": {"b": 3}, "steps": [{"step": "ica", "n": 4}], "x+y": 5}
    places = {key: places_of(key, values)[0] for key in dotted_keys(values)}
    assert value_at(places["a.b.c.end"], values) == 2
    assert value_at(places["steps.ica.n"], values) == 4
    assert value_at(places["x+y"], values) == 5
    for place in places.values():
        assert value_at(place, with_value(place, values, "new")) == "new"
        assert value_at(place, values) != "new"


def test_the_recipes_own_value_comes_first_and_each_once_however_it_is_written():
    text = """
    analysis: lateralization
    robustness:
      vary:
        bands.alpha: [[9, 13], [8, 12.0]]
        windows.before.start: [0.20, 0.10, 100 ms]
        subtract_evoked: [true, no]
    """
    recipe = recipe_from_text(dedent(text))
    options = [each.options for each in Grid.of(recipe.as_dict(), recipe.robustness.vary).choices]
    assert options == [[[8, 12], [9, 13]], [0.2, 0.1], [True, False]]


def test_the_suggestion_for_source_space_is_within_the_limits():
    recipe = parse_recipe(planned().recipe | {"space": "source", "regularization": 3})
    vary = suggested_check(recipe, INPUTS).vary
    assert {"region_signal", "regularization"} <= set(vary)
    assert len([*Grid.of(recipe.as_dict(), vary).settings()]) == 648


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"windows.befor": [[0, 1]]}, "Did you mean 'windows.before'"),
        ({"exclude_subjects": [["01"]]}, "cannot be varied"),
        ({"alpha": [0.01]}, "alpha cannot be varied"),
        ({"measure": ["wpli"]}, "is wpli already"),
        ({"measure": ["pli"]}, "measure cannot be pli"),
        ({"bands.alpha": [[200, 210]]}, r"cannot be \[200, 210\].*half the sampling rate"),
        ({"windows.before.start + windows.after.end": [0.3]}, "same value"),
        ({"windows.before": [[0.1, 0.4]], EDGE: [0.4]}, "Vary only one"),
        ({"bands": [{"beta": [15, 20]}]}, "no band 'alpha'"),
        ({key: [*range(100, 111)] for key in ["seed", "sfreq", "clusters.permutations"]}, "1,728"),
        ({key: [*range(100, 107)] for key in ["seed", "sfreq"]}, "64 ways.*seed, sfreq"),
    ],
)
def test_a_mistaken_grid_is_refused(vary, message):
    with pytest.raises(RecipeError, match=message):
        planned(vary)


def test_an_unknown_effect_is_refused():
    with pytest.raises(RecipeError, match="Did you mean 'before-after'"):
        planned({EDGE: [0.4]}, effect={"test": "before-afte"})


def test_variants_wait_for_the_review_and_never_go_around_it():
    reviewed = WITH_SURROGATES | {"cleaning": [{"step": "ica", "review": "wait"}]}
    plan = planned({"cycles_per_hz": [0.4]}, reviewed)
    assert list(fits_of(plan)) == ["01", "02", "03"]
    assert {step.key for step in plan.steps if step.variant} <= held_back(plan)
    with pytest.raises(RecipeError, match="another ICA"):
        planned({"seed": [2]}, reviewed)
