"""Two results side by side."""

import copy
import shutil
from types import SimpleNamespace

import pandas as pd
import pytest
from django.urls import reverse

from sylvian.io.marks import Marks
from sylvian_frontend.pages.comparing.axes import on_same_axes
from sylvian_frontend.pages.comparing.differences import differences_between
from sylvian_frontend.pages.comparing.wording import tables, verdict
from sylvian_frontend.results.blocks import Figure
from sylvian_platform.models import Membership, Study
from tests.support.pages import Page, url
from tests.support.result_views import unpack


def source(subject, checksum, name=None, **changes):
    files = [{"path": name or f"{subject}.fif", "role": "main", "sha256": checksum * 64}]
    usual = {"format": "fif", "subject": subject, "options": {}, "marks": Marks().model_dump()}
    return usual | {"files": files} | changes


def like(result, recipe=(), **provenance):
    return SimpleNamespace(
        recipe=copy.deepcopy(result.recipe) | dict(recipe),
        provenance=result.provenance | provenance,
        summary=result.summary,
    )


def rows(first, second):
    found = tables(differences_between(first, second), "lateralization")
    return [(row["title"], row["detail"], *row["values"]) for _, part in found for row in part]


def test_recipes_differ_in_values_names_and_order(bare):
    windows = {"after": [0.417, 0.6], "before": [0.2, 0.4170001], "late": [0.6, 0.8]}
    changed = like(bare, {"windows": windows, "expected_onset": 0.4, "fine": True})
    assert rows(bare, changed) == [
        ("Fine edges", "", "no", "yes"),
        ("Windows", "", "before, after", "after, before"),
        ("Windows", "before", "0.2, 0.417", "0.2, 0.4170001"),
        ("Windows", "late", None, "0.6, 0.8"),
        ("Expected onset", "", "not set", "0.4"),
    ]


def test_a_key_that_an_earlier_version_lacked_differs_only_off_its_default(bare):
    earlier = like(bare)
    for key in ("robustness", "detection", "cycles_per_hz"):
        del earlier.recipe[key]
    del earlier.recipe["surrogates"]["scheme"]
    assert rows(earlier, bare) == rows(bare, earlier) == []
    changed = like(bare, {"cycles_per_hz": 0.4, "detection": {"include": False, "repeats": 9}})
    assert rows(earlier, changed) == [("Wavelet width", "", None, "0.4")]


def test_equal_recipes_with_other_data_or_software_are_explained(bare):
    first = [source("01", "a"), source("02", "b"), source("03", "c"), source("04", "d")]
    first += [source("05", "e"), source("06", "f")]
    second = [
        source("01", "a", "renamed.fif"),
        source("02", "b", marks=Marks(bad_channels=["Cz"]).model_dump()),
        source("03", "c", options={"unit": "uV"}),
        source("04", "0"),
        source("50", "e", "05.fif"),
    ]
    versions = bare.provenance["versions"] | {"numpy": "9.0"}
    pair = like(bare, inputs=first), like(bare, inputs=second, versions=versions, steps=[])
    assert rows(*pair) == [
        ("02.fif", "marks › bad_channels", None, "Cz"),
        ("03.fif", "reader option › unit", None, "uV"),
        ("05.fif", "subject", "05", "50"),
        ("04.fif", "checksum › main", "dddddddddddd…", "000000000000…"),
        ("06.fif", "", "subject: 06; sha256: ffffffffffff…", None),
        ("numpy", "", bare.provenance["versions"]["numpy"], "9.0"),
    ]
    said = "The data and software versions differ. The recipes are the same."
    assert verdict(differences_between(*pair)) == said


def test_equal_numbers_are_claimed_only_for_equal_steps(bare):
    assert "and so are the numbers" in verdict(differences_between(bare, like(bare)))
    assert "may differ" in verdict(differences_between(bare, like(bare, steps=[{"key": "0"}])))


def figure(y, **yaxis):
    layout = {"yaxis": {"title": {"text": "wPLI"}} | yaxis}
    return Figure("f", "", "", "", [{"type": "scatter", "y": y}], layout, pd.DataFrame())


def test_axes_are_shared_only_where_they_mean_the_same():
    fixed = figure([0.0], range=[-1, 1])
    first, second, shared = on_same_axes(fixed, figure([0.0, float("nan"), 10.0]))
    assert first.layout == second.layout and shared == ["y"]
    assert first.layout["yaxis"]["range"] == [-1, 10.6]
    assert fixed.layout["yaxis"]["range"] == [-1, 1]
    others = [
        figure([0, 9], title={"text": "Debiased wPLI"}),
        figure([1, 9], type="log"),
        figure([0, 1], ticktext=["early", "late"]),
        figure(["early", "late"]),
    ]
    assert [on_same_axes(fixed, other)[2] for other in others] == [[]] * 4
    matrix = figure([1, 2], range=[2.5, 0.5])
    assert on_same_axes(matrix, matrix)[2] == ["y"]
    assert on_same_axes(matrix, figure([1, 3], range=[3.5, 0.5]))[2] == []


@pytest.fixture
def pair(publish, planted, bare):
    return publish(planted), publish(bare)


def address(first, second):
    return reverse("result-compare", args=[first.pk, second.pk])


def figures(page):
    return {own["data-name"]: own["data-packed"] for tag, own in page.tags if tag == "figure"}


def test_a_side_that_lacks_the_pick_shows_nothing_until_told(
    pair, planted, bare, viewer, client_of
):
    (first, second), browser = pair, client_of(viewer)
    page = Page(browser.get(address(*pair), {"condition": "viewing", "band": "<blink>"}))
    assert planted.summary["findings"][2]["sentence"] in page.text
    assert f"#{second.pk} has no condition “viewing”" in page.text
    assert "Neither result has the band '<blink>'" in page.text
    assert bare.summary["headline"] not in page.text
    assert all(name.startswith(f"#{first.pk}-") for name in figures(page))
    assert (
        "Covert <b>speech</b>" in page.text
        and "Labels of subjects in only one absent a, b, c" in page.text
    )

    page = Page(browser.get(address(*pair), {"instead.condition": "overt"}))
    assert planted.summary["headline"] in page.text and bare.summary["headline"] in page.text
    assert f"#{second.pk} has no subject “01”" in page.text
    drawn = [unpack(figures(page)[f"#{each.pk}-lateralization-index"]) for each in pair]
    assert drawn[0]["layout"]["yaxis"]["range"] == drawn[1]["layout"]["yaxis"]["range"]
    for content, result in zip(drawn, (planted, bare), strict=True):
        means = result.table("time_tests").query("effect == 'li'")["mean"][:41]
        assert content["data"][1]["y"] == means.tolist()


def test_both_must_be_visible(publish, bare, viewer, client_of, api_of):
    elsewhere = Study.objects.create(name="Elsewhere")
    mine, theirs, browser = publish(bare), publish(bare, elsewhere), client_of(viewer)
    member = Membership.objects.create(study=elsewhere, user=viewer, role="viewer")
    for status in (200, 404):
        offered = Page(browser.get(url("analysis-compare", mine))).having("href")
        assert (address(mine, theirs) in offered) == (status == 200)
        for one, other in ((mine, theirs), (theirs, mine)):
            assert browser.get(address(one, other)).status_code == status
            answer = api_of(viewer)("GET", f"/analyses/{one.pk}/compare/{other.pk}")
            assert answer.status_code == status
        Membership.objects.filter(pk=member.pk).delete()


def test_the_api_and_what_cannot_be_compared(pair, publish, bare, viewer, client_of, api_of):
    first, second = pair
    found = api_of(viewer)("GET", f"/analyses/{first.pk}/compare/{second.pk}").json()
    only = {"place": ["subjects"], "kind": "only-second", "first": None, "second": ["a", "b", "c"]}
    assert only in found["data"] and not found["same_computation"]
    assert found["headlines"][1] == bare.summary["headline"]

    shutil.rmtree(second.result_folder)
    causes = {first: "two different", second: "is missing", publish(bare, state="failed"): "failed"}
    for other, cause in causes.items():
        answer = api_of(viewer)("GET", f"/analyses/{first.pk}/compare/{other.pk}")
        assert answer.status_code == 409 and cause in answer.json()["detail"]
        assert cause in Page(client_of(viewer).get(address(first, other), follow=True)).text
