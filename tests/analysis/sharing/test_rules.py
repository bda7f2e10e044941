"""Which words and which names get out."""

import ast
from importlib.resources import files
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sylvian.pipelines import pipeline_names
from sylvian.sharing import rules
from sylvian.sharing.pseudonyms import assign_pseudonyms

SHARING = rules.sharing_of("lateralization")


@settings(derandomize=True, max_examples=40)
@given(st.sets(st.text(max_size=6), max_size=300), st.binary(min_size=1))
def test_pseudonyms_are_distinct_and_hide_the_order(labels, key):
    given_out = assign_pseudonyms(labels, key)
    names = list(given_out.values())
    assert set(given_out) == labels and len(set(names)) == len(labels) and not labels & set(names)
    assert names == sorted(names) and given_out == assign_pseudonyms(sorted(labels)[::-1], key)


def test_pseudonyms_depend_on_the_key_and_never_pass_for_a_label():
    labels = [f"{n:02d}" for n in range(20)]
    one, other = (assign_pseudonyms(labels, key) for key in (b"a", b"b"))
    assert labels != list(one) != list(other)
    assert one["00"] not in assign_pseudonyms([*labels, one["00"]], b"a").values()


def test_a_warning_passes_whole_is_reworded_or_is_counted():
    general = "With 4 subjects no cluster can reach p < 0.05."
    assert SHARING.shared_warnings(
        [
            general,
            "Subjects 01, 02: Flat channels were left out: Cz.",
            "Subject 03: Flat channels were left out: Pz.",
            f"smith.fif: {general}",
            "Something that a later version says of subject 07.",
        ]
    ) == [
        general,
        "In one or more subjects, flat channels were left out.",
        "2 further warnings are withheld, because warnings can name subjects or files. Ask "
        "whoever shared this.",
    ]
    assert SHARING.shared_warnings([]) == []


@pytest.mark.parametrize("analysis", pipeline_names())
def test_every_declared_warning_is_one_that_the_source_still_gives(analysis):
    texts = [
        node.value
        for package in ("sylvian", "sylvian_platform")
        for path in Path(str(files(package))).rglob("*.py")
        if "sharing" not in (path.stem, path.parent.name)
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    own = rules.sharing_of(analysis)
    declared = [*rules._GENERAL_WARNINGS, *rules._REWORDED_WARNINGS]
    declared += [*own.general_warnings, *own.reworded_warnings]
    pieces = [piece.strip() for form in declared for piece in form.split("*")]
    assert [piece for piece in pieces if not any(piece in text for text in texts)] == []


@pytest.mark.parametrize(
    ("left_out", "stored", "shared"),
    [
        ([], "Seed 1.", "Seed 1."),
        (["1"], "Seed 1. These subjects were left out: 1.", "Seed 1. One further subject was"),
        (["a", "b", "c"], "These subjects were left out: a, b and c. On.", "3 further subjects"),
        (["a"], "We dropped a.", "# Methods\n\nThe methods text names subjects, so it is withheld"),
    ],
)
def test_the_methods_count_those_left_out(left_out, stored, shared):
    text = SHARING.methods(SimpleNamespace(recipe={"exclude_subjects": left_out}, methods=stored))
    assert text.startswith(shared) and "out:" not in text
