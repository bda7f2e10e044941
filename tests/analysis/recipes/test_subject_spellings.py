import pytest

from sylvian.errors import RecipeError
from sylvian.recipes.parsing import parse_recipe


@pytest.mark.parametrize("key", ["electrodes.exclude", "active.include", "active.exclude"])
def test_lists_under_both_spellings_of_a_subject_add_up(key):
    section, name = key.split(".")
    lists = {"01": ["G1", "G2"], "sub-01": ["G2", "G3"], "sub-02": "G4"}
    recipe = parse_recipe({"analysis": "corollary-discharge", section: {name: lists}})
    assert recipe.as_dict()[section][name] == {"01": ["G1", "G2", "G3"], "02": ["G4"]}


def test_two_different_adjustments_of_one_subject_are_refused():
    def parse(scale):
        anatomy = {"adjustments": {"01": {"scale": 1.1}, "sub-01": {"scale": scale}}}
        return parse_recipe({"analysis": "kinematic-rsa", "anatomy": anatomy})

    assert list(parse(1.1).anatomy.adjustments) == ["01"]
    with pytest.raises(RecipeError, match="'01' and 'sub-01' are one subject"):
        parse(0.9)
