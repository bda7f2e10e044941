import json

import pytest
import yaml

from sylvian.errors import RecipeError
from sylvian.recipes.files import MAX_RECIPE_BYTES, load_recipe, recipe_from_text

START = "analysis: lateralization\n"
BOMB = "a0: &a0 [x, x, x, x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 5)}]\n" for n in range(15)
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_encodings(tmp_path, encoding, newline):
    path = tmp_path / "recipe.yaml"
    path.write_text(START + "conditions:\t{écoute: [pa]}\t\n", encoding, newline=newline)
    assert list(load_recipe(path).conditions) == ["écoute"]


@pytest.mark.parametrize("dump", [yaml.safe_dump, lambda values: json.dumps(values, indent="\t")])
def test_a_written_recipe_reads_back(dump):
    text = "conditions: {'no': ['null', '01', '1e3', 😀]}\nregularization: 1e-5\nfine: true"
    recipe = recipe_from_text(START + text)
    assert recipe_from_text(dump(recipe.as_dict())) == recipe


def test_names_stay_as_they_were_typed():
    names = ["01", "010", "no", "on", "null", "1.10", "1e3", "1_0", "12:30", "2020-01-01", "7"]
    text = f"conditions: {{no: [{', '.join(names)}], 1: [1,2, 3]}}\nexclude_subjects: 010"
    recipe = recipe_from_text(START + text)
    assert recipe.conditions["no"].events == names
    assert recipe.conditions["1"].events == ["1", "2", "3"]
    assert recipe.exclude_subjects == ["010"]


def test_numbers_and_switches():
    text = "seed: 010\nsurrogates: {count: 1e3}\nspan: [0,.80]\nfine: yes\nsubtract_evoked: False"
    recipe = recipe_from_text(START + text)
    assert (recipe.seed, recipe.surrogates.count, recipe.span) == (10, 1000, (0, 0.8))
    assert (recipe.fine, recipe.subtract_evoked) == (True, False)


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("Space :  Sensor \nConnections: [[A, b]]\n"
         "REGIONS: {A: {LH: C3, Rh: C4}, b: {lh: F3, rh: F4}}",
         "space: sensor\nconnections: [[A, b]]\n"
         "regions: {A: {lh: C3, rh: C4}, b: {lh: F3, rh: F4}}"),
        ("Direction: Left to right\nmeasure: wPLI", "direction: left-to-right\nmeasure: wpli"),
        ("Extra measures: [PLV]\nfine: TRUE", "extra_measures: [plv]\nfine: true"),
        ("Exclude-Subjects: [SUB-01, ' sub-02 ', 1.10]", "exclude_subjects: [01, 02, '1.10']"),
        ("Conditions: {Seed: {Events: [Pa, 1e3]}}", "conditions: {Seed: [Pa, '1e3']}"),
        ("alpha: 0,05\nwindows: {a: [0,2; 0,4]}", "alpha: 0.05\nwindows: {a: [0.2, 0.4]}"),
        ("Expected onset (ms): 450,5", "expected_onset: 0.4505"),
        ("windows_ms: {a: [200, 0.4 s]}", "windows: {a: [0.2, 0.4]}"),
        ("epoch: [−500 ms, 1.5s]\nsfreq: 250 Hz", "epoch: [-0.5, 1.5]\nsfreq: 250"),
    ],
)  # fmt: skip
def test_a_recipe_reads_the_same_however_it_was_typed(typed, clean):
    assert recipe_from_text("Analysis: Lateralization\n" + typed) == recipe_from_text(START + clean)


def test_aliases_and_merges():
    text = "conditions:\n  a: &a {events: [pa], task: x}\n  b: {<<: *a, task: y}"
    second = recipe_from_text(START + text).conditions["b"]
    assert (second.events, second.task) == (["pa"], "y")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nseed: 2", "line 3: The key 'seed' appears twice"),
        ("surrogates:\n\tcount: 1", "line 3: Indent with spaces"),
        ("span: [0, 0,8]", "line 2: .* decimal points"),
        ("bands: {a: [8,5, 12]}", "line 2: .* decimal points"),
        ("sfreq: 1,000", "line 2: .* decimal point"),
        ("span: 0,8", r"span: .*line 2"),
        ("sfreq: 250 ms", r"sfreq: .*number.*line 2"),
        ("Seed: 1\nSEED: 2", r"seed: It appears again as 'SEED'.*line 3"),
        ("Surrogates:\n  Count: -1", r"surrogates.count: .*line 3"),
        ("span: [0, 1\nseed: 1", "line 3: This is not valid YAML"),
        ("\nsurrogates:\n  cuont: 3", r"Did you mean 'count'\? \(recipe.yaml, line 4\)"),
        ("seed: !!python/object/apply:os.getpid []", "line 2: .* tags"),
        ("seed: &a [*a]", "too deeply nested"),
        ("seed: \x07", "line 2: Remove the control character"),
        ("seed: " + "[" * 5000, "nested too deeply"),
        (BOMB, "too large"),
        ("#" * MAX_RECIPE_BYTES, "limit for a recipe"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_name_the_file_and_line(tmp_path, text, message):
    path = tmp_path / "recipe.yaml"
    path.write_text(START + text)
    with pytest.raises(RecipeError, match=message) as raised:
        load_recipe(path)
    assert "recipe.yaml" in str(raised.value)


@pytest.mark.parametrize("text", ["", "# only a comment", "- a list", "just words"])
def test_text_that_is_no_recipe(text):
    with pytest.raises(RecipeError, match="recipe"):
        recipe_from_text(text)


def test_a_missing_file(tmp_path):
    with pytest.raises(RecipeError, match="does not exist"):
        load_recipe(tmp_path / "recipe.yaml")
