"""Lab presets, in the pages and the API."""

import json

import pytest
from django.test import Client

from sylvian_platform.models import Preset
from sylvian_platform.services.analyses import queue_analysis
from sylvian_platform.services.presets import save_preset
from sylvian_platform.services.tokens import create_token
from tests.support.pages import Page, url

HOSTILE = """"'><blink>x</blink>"""
RECIPE = {
    "analysis": "lateralization",
    "conditions": {"second": ["ta"], "first": ["pa"]},
    "windows": {"late": [0.5, 0.7], "early": [0.1, 0.3]},
    "exclude_subjects": ["03"],
}


@pytest.fixture
def form(study, recordings, browser):
    """`form(route, changes)` sends a new form's fields to a route."""
    fields = Page(browser.get(url("analysis-new", study))).fields
    return lambda route, changes: browser.post(url(f"analysis-{route}", study), fields | changes)


def test_from_an_analysis_into_a_new_one(study, analyst, browser, form):
    first = queue_analysis(study, analyst, RECIPE)
    assert "Everyone on this server" in Page(browser.get(url("analysis-preset", first))).text
    browser.post(url("analysis-preset", first), {"name": HOSTILE})
    preset = Preset.objects.get()
    assert "03" not in preset.recipe_json and preset.recipe["version"] == 1

    filled = Page(form("use-preset", {"preset": preset.pk, "recipe.exclude_subjects": "02"}))
    for page in (filled, Page(browser.get(url("presets")))):
        assert HOSTILE in page.text and "blink" not in [tag for tag, _ in page.tags]
    browser.post(url("analysis-new", study), filled.fields)
    expected = first.recipe | {"exclude_subjects": ["02"]}
    assert study.analyses.first().recipe_json == json.dumps(expected)  # in the same order


def test_from_the_form(form):
    typed = {"name": "Draft", "recipe.alpha": "0.01", "recipe.exclude_subjects": "01"}
    assert Page(form("save-preset", typed)).fields == {"preset_name": ["Draft"]}
    refused = form("save-preset", typed | {"preset_name": "Strict", "recipe.seed": "many"})
    assert refused["HX-Retarget"] == "#preset-problems" and "Seed" in refused.text

    saved = Page(form("save-preset", typed | {"preset_name": "Strict"}))
    assert all(saved.fields[key] == [value] for key, value in typed.items())
    recipe = Preset.objects.get().recipe
    assert recipe["alpha"] == 0.01 and "exclude_subjects" not in recipe
    assert "already a preset" in form("save-preset", {"preset_name": "STRICT"}).text


def test_one_that_does_not_fit_is_shown_as_it_is(analyst, form):
    preset = save_preset(analyst, "Other events", RECIPE | {"conditions": {"go": ["ka"]}})
    page = Page(form("use-preset", {"preset": preset.pk}))
    assert "to settle" in page.text and page.fields["recipe.conditions.0.value.events"] == ["ka"]


@pytest.mark.parametrize("change", [{"analysis": "gone"}, {"version": 2}, {"new_key": 1}])
def test_one_that_cannot_be_read_breaks_nothing(change, analyst, browser, form, api_of):
    recipe = RECIPE | change
    preset = Preset.objects.create(
        name="Odd", pipeline=recipe["analysis"], recipe_json=json.dumps(recipe)
    )
    assert "cannot use it" in Page(browser.get(url("presets"))).text
    page = Page(form("use-preset", {"preset": preset.pk, "recipe.alpha": "0.02"}))
    assert "cannot use the preset" in page.text and page.fields["recipe.alpha"] == ["0.02"]
    assert api_of(analyst)("GET", "/presets").json()[0]["problem"]


def test_who_may_see_and_change_one(analyst, owner, viewer, outsider, client_of, api_of):
    body = {"name": "Paper", "recipe": RECIPE}
    assert api_of(viewer)("POST", "/presets", body).status_code == 403
    made = api_of(analyst)("POST", "/presets", body).json()
    assert list(made["recipe"]["windows"]) == ["late", "early"] and made["author"] == analyst.email
    preset, path = Preset.objects.get(), f"/presets/{made['id']}"
    outsider.is_admin = True
    outsider.save()
    for user, status in ((viewer, 404), (owner, 403), (analyst, 200), (outsider, 200)):
        api, browser = api_of(user), client_of(user)
        assert len(api("GET", "/presets").json()) == (status != 404)
        assert ("Paper" in Page(browser.get(url("presets"))).text) == (status != 404)
        assert api("PATCH", path, {"name": "Paper 2"}).status_code == status
        renamed = browser.post(url("preset-rename", preset), {"name": "Paper 3"}, follow=True)
        assert renamed.status_code == status
        if status != 200:
            assert api("DELETE", path).status_code == status
            assert browser.post(url("preset-delete", preset)).status_code == status
    assert api_of(owner)("GET", path).json()["name"] == "Paper 3"
    client_of(analyst).post(url("preset-delete", preset))
    assert not Preset.objects.exists()


def test_a_token_for_one_study_uses_presets_but_changes_none(study, analyst):
    path = f"/api/v1/presets/{save_preset(analyst, 'Paper', RECIPE).pk}"
    narrow = Client(headers={"Authorization": f"Bearer {create_token(analyst, study=study)}"})
    assert (narrow.get(path).status_code, narrow.delete(path).status_code) == (200, 403)


def test_roles_in_a_study(analysis, study, check_roles):
    check_roles(url("analysis-preset", analysis), "post", "analyst", 403, {"name": "Mine"})
    for name in ("analysis-use-preset", "analysis-save-preset"):
        check_roles(url(name, study), "post", "analyst", 403, {"recipe.analysis": "lateralization"})


def test_one_link_of_the_sidebar_is_current(study, browser):
    for address in (url("presets"), url("notices"), url("activity", study)):
        links = [
            own for _, own in Page(browser.get(address)).tags if own.get("class") == "side-link"
        ]
        assert [own["href"] for own in links if "aria-current" in own] == [address]
