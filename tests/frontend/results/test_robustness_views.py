"""The figures of a robustness check against its tables, and what a share link gives of them."""

import json
import shutil

import numpy as np
import pytest

from sylvian.engine.results import Result
from sylvian.sharing.copies import write_copy
from sylvian.sharing.result import Audience, SharedResult
from sylvian_frontend.results import catalogue
from sylvian_frontend.results.definition import open_view
from sylvian_frontend.results.group_only import GroupOnly
from sylvian_frontend.results.robustness.opening import pointer
from sylvian_frontend.results.static_html import as_html
from tests.support.result_views import planted_table, result_of

LABELS = ["zelda", "yorick", "xanthe", "wilbur", "vesna", "ulrich"]
START, END = "windows.before.start", "windows.before.end"


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    """Of its 12 variants, one has a window that ends before it starts."""
    table = planted_table(LABELS, ["covert"], ["premotor-auditory"], []).loc[:, :"wpli"]
    check = {"vary": {START: [0.38, 0], END: [0.3, 0.7, 0.8]}, "effect": {"test": "before"}}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sylvian_frontend.results.report.get_plotlyjs", str)
        return result_of(table, tmp_path_factory.mktemp("checked"), robustness=check)


def blocks_of(view):
    state = catalogue.read(view, "").state
    own = [each for each in view.outline if each.topic == "Robustness"]
    return {getattr(b, "name", b): b for section in own for b in section.blocks(state)}


@pytest.fixture(scope="module")
def blocks(checked):
    return blocks_of(open_view(checked))


def dots(figure, name):
    [trace] = (each for each in figure.traces if each.get("name") == name)
    return dict(zip(trace["x"], trace["y"], strict=True))


def test_the_curve_draws_each_variant_at_its_rank(checked, blocks):
    figure = blocks["robustness-curve"]
    ranked = checked.table("robustness_variants").sort_values("effect", ignore_index=True)
    ranked.index += 1
    significant = ranked["p_two_sided"] < 0.05
    assert len(ranked) == 11 and 0 < significant.sum() < 11
    assert dots(figure, "p < 0.05") == ranked["effect"][significant].to_dict()
    assert dots(figure, "p ≥ 0.05") == ranked["effect"][~significant].to_dict()
    assert dots(figure, "The recipe’s own") == ranked.query("variant == 1")["effect"].to_dict()
    lines = [each for each in figure.traces if each["mode"] == "lines"]
    drawn = sorted(
        (x, *y[:2]) for t in lines for x, y in zip(t["x"][::3], t["y"].reshape(-1, 3), strict=True)
    )
    assert drawn == list(ranked[["ci_low", "ci_high"]].itertuples(name=None))


def test_the_marks_under_a_variant_are_its_options(checked, blocks):
    figure, options = blocks["robustness-curve"], checked.table("robustness_options")
    axis = figure.layout["yaxis2"]
    rows = {
        y: text.strip("<b>/") for y, text in zip(axis["tickvals"], axis["ticktext"], strict=True)
    }
    marks = [
        pair for t in figure.traces if "yaxis" in t for pair in zip(t["x"], t["y"], strict=True)
    ]
    for row in figure.table.itertuples():
        wanted = [*options.query("variant == @row.variant")["option"]]
        wanted += ["p &lt; 0.05"] * (row.p_two_sided < 0.05)
        assert sorted(rows[y] for x, y in marks if x == row.rank) == sorted(wanted)
    headings = {each["text"] for each in figure.layout["annotations"]}
    assert headings == {f"<b>Windows › before › {end} (s)</b>" for end in ("start", "end")}


def test_each_option_is_drawn_at_the_mean_of_its_variants(checked, blocks):
    figure = blocks["robustness-choices"]
    both = checked.table("robustness_options").merge(checked.table("robustness_variants"))
    means = both.groupby("option")["effect"].mean()
    axis = figure.layout["yaxis"]
    rows = dict(zip(axis["tickvals"], axis["ticktext"], strict=True))
    drawn = {rows[y]: x for x, y in dots(figure, "Other option").items()}
    assert drawn == pytest.approx(means.drop(["0.2", "0.417"]).to_dict())


def test_each_subject_is_left_out_under_their_own_label(checked, blocks):
    figure = blocks["robustness-without-subject"]
    own = checked.table("robustness_subjects").query("variant == 1").set_index("subject")["effect"]
    labels = figure.layout["xaxis"]["ticktext"]
    drawn = {labels[x - 1]: y for x, y in dots(figure, "p < 0.05").items()}
    assert drawn == pytest.approx({label: own.drop(label).mean() for label in LABELS})


def test_the_page_leads_to_the_check_and_lists_what_was_skipped(checked, blocks):
    opening = as_html(pointer(open_view(checked)))
    significant = checked.table("robustness_variants").query("p_two_sided < 0.05 and effect < 0")
    assert 'href="#section-robustness"' in opening
    assert f"in {len(significant)} of 11 variants" in opening
    [skipped] = blocks["robustness-skipped"].shown.to_dict("records")
    assert skipped["Windows › before › start (s)"] == "0.38"
    assert "must come before the end" in skipped["Reason"]


@pytest.mark.parametrize("with_subjects", [False, True])
def test_a_share_link_gives_the_curve_and_no_label(checked, tmp_path, with_subjects):
    """As if the check had varied a key that is given by subject."""
    folder = shutil.copytree(checked.path, tmp_path / "stored")
    summary = checked.summary | {
        "warnings": [
            *checked.summary["warnings"],
            f"The variants that differ in {END} are the same, so they are no further evidence.",
            "In 3 variants of the robustness check: Subject zelda has few trials.",
            "In 2 variants of the robustness check: The windows a and b overlap, so they share "
            "samples.",
        ]
    }
    (folder / "summary.json").write_text(json.dumps(summary))
    for name in ("summary.json", "methods.md", "recipe.yaml", *folder.glob("tables/robustness*")):
        text = (folder / name).read_text().replace(END, "anatomy.adjustments.zelda")
        text = text.replace("\t0.7\t", "\t[yorick]\t").replace("must come", "of xanthe must come")
        (folder / name).write_text(text)
    assert "[yorick]" in {*Result(folder).table("robustness_options")["option"]}

    shared = SharedResult(folder, audience=Audience(b"key", with_subjects))
    view = open_view(shared)
    shown = blocks_of(view if with_subjects else GroupOnly(view))
    copy = write_copy(shared, tmp_path / "copy")
    files = (path for path in copy.path.rglob("*.*") if path.suffix != ".nc")
    everything = "".join([repr(shown), *(path.read_text() for path in files)])
    assert [label for label in LABELS if label in everything] == []

    effects = checked.table("robustness_variants")["effect"]
    assert np.array_equal(shown["robustness-curve"].table["effect"], effects.sort_values())
    assert {*shown["robustness-curve"].table["Withheld setting 1"]} == {
        f"option {number}" for number in (1, 2, 3, 4)
    }
    assert ("robustness-without-subject" in shown) == with_subjects
    assert ("robustness_subjects" in copy.table_names) == with_subjects
    *general, withheld = copy.summary["warnings"]
    assert "The robustness check lacks 1 variant that could not be computed." in general
    assert general[-1].startswith("In 2 variants of the robustness check: The windows")
    assert withheld.startswith("2 further warnings are withheld")
