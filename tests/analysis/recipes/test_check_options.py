"""The values that a robustness check tries, as a recipe file gives them."""

import json

import pytest

from sylvian.engine.results import format_recipe
from sylvian.errors import RecipeError
from sylvian.recipes.files import recipe_from_text


def options_in(written):
    text = f"analysis: lateralization\nrobustness:\n  vary:\n    key: {written}\n"
    return recipe_from_text(text).robustness.vary["key"]


@pytest.mark.parametrize(
    ("written", "options"),
    [
        ("[0.5,1.5]", [0.5, 1.5]),
        ("[2, 3]", [2, 3]),
        ("[[7,11],[9,13]]", [[7, 11], [9, 13]]),
        ("[null, ~, 0.4]", [None, None, 0.4]),
        ("[[null, go]]", [["null", "go"]]),
    ],
)
def test_plain_lists_are_read(written, options):
    assert options_in(written) == options


@pytest.mark.parametrize("written", ["[0,5]", "[1,5, 2,5, 3,5]"])
def test_decimal_commas_are_not_taken_for_more_values(written):
    with pytest.raises(RecipeError, match=r"Line 4: .* can be read in two ways"):
        options_in(written)


def test_what_programs_write_is_read_back():
    vary = {"expected_onset": [None, 0.4], "seed": [2, 3]}
    values = {"analysis": "lateralization", "robustness": {"vary": vary}}
    for text in (format_recipe(values), json.dumps(values, separators=(",", ":"))):
        assert recipe_from_text(text).robustness.vary == vary
