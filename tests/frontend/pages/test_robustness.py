"""Checking robustness through the pages and the API."""

import json
from math import prod

import pytest

from sylvian.engine.results import load_result
from sylvian.errors import InputError
from sylvian.io.result_tables import write_result_table
from sylvian.pipelines import get_pipeline, pipeline_names
from sylvian_frontend.pages.robustness.values import as_text, read_values
from sylvian_frontend.results.robustness.settings import setting_of, settings_on_offer
from sylvian_platform.models import Analysis, Preset, State
from sylvian_platform.services.analyses import cancel_analysis, queue_analysis
from sylvian_platform.services.lineage import keeps_its_decisions
from sylvian_platform.services.presets import save_preset
from sylvian_platform.services.quotas import set_quota
from sylvian_platform.services.scheduling import advance
from tests.support.jobs import import_files, run_jobs
from tests.support.pages import Page, add_recording, fail_subject, finish, url
from tests.support.result_views import planted_table

SENSORS = {
    "analysis": "lateralization",
    "space": "sensor",
    "cleaning": "none",
    "connections": [["a", "b"]],
    "regions": {
        "a": {"lh": ["MEG 001"], "rh": ["MEG 002"]},
        "b": {"lh": ["MEG 003"], "rh": ["MEG 004"]},
    },
}
START = "windows.before.start"
DEFAULTS = get_pipeline("lateralization").recipe().as_dict()


@pytest.fixture
def source(study, analyst, recordings):
    """Finished, with no file behind it."""
    analysis = queue_analysis(study, analyst, SENSORS, name="First look")
    finish(analysis, "A finding.")
    return analysis


def form_of(browser, analysis):
    return Page(browser.get(url("analysis-robustness", analysis)))


def field_of(fields, key, part="values"):
    return f"{part}.{fields['key'].index(key)}"


def checked(browser, analysis, fields, **changes):
    return Page(browser.post(url("analysis-robustness-check", analysis), fields | changes))


def queued(api, analysis, **body):
    answer = api("POST", f"/analyses/{analysis.pk}/robustness", body)
    assert answer.status_code == 200, answer.content
    return Analysis.objects.get(pk=answer.json()["id"])


def test_the_suggested_check_repeats_the_very_numbers_of_its_source(
    study, analyst, browser, api_of, no_children, monkeypatch, tmp_path
):
    monkeypatch.setattr("sylvian_frontend.results.report.get_plotlyjs", str)
    table = planted_table(6, ["covert"], ["premotor-auditory"], []).loc[:, :"wpli"]
    write_result_table(table, tmp_path / "wpli.tsv")
    import_files(study, analyst, {"wpli.tsv": tmp_path / "wpli.tsv"})
    recipe = {"analysis": "lateralization", "clusters": {"permutations": 100}}
    source = queue_analysis(study, analyst, recipe)
    run_jobs()
    study.recordings.update(exclusion="Decided after the result")

    assert url("analysis-robustness", source) in Page(browser.get(url("analysis", source))).having(
        "href"
    )
    page = form_of(browser, source)
    assert "45 variants" in page.text and "1 step is cached, and 2 must run" in page.text
    assert "upgraded" not in page.text
    answer = browser.post(url("analysis-robustness", source), page.fields)
    check = Analysis.objects.exclude(pk=source.pk).get()
    assert answer.url == url("analysis", check)
    no_children.clear()
    run_jobs()

    assert "group" not in no_children
    own = load_result(source.result_folder).table("window_tests").set_index("test")
    variants = load_result(check.result_folder).table("robustness_variants")
    assert len(variants) == 45
    assert variants["t"][0] == pytest.approx(own["t"]["before-after"], rel=1e-12)
    text = Page(browser.get(url("analysis", check))).text
    assert f"A robustness check of #{source.pk} {source.name}." in text
    assert "Over 45 variants" in text and "new decisions" not in text
    back = Page(browser.get(url("analysis", source))).having("href")
    assert f"{url('result', check)}#section-robustness" in back
    reports = [(each.result_folder / "report.html").read_text() for each in (source, check)]
    assert ["section-robustness-1" in each for each in reports] == [False, True]

    api = api_of(analyst)
    curve = api("GET", f"/analyses/{check.pk}/figures/robustness-curve/tsv")
    assert b"".join(curve.streaming_content).count(b"\n") == 46
    compared = api("GET", f"/analyses/{source.pk}/compare/{check.pk}").json()
    assert [each["place"] for each in compared["recipe"]] == [["robustness"]]
    assert compared["verdict"].endswith("Apart from the robustness check, the numbers are equal.")
    again = api("POST", f"/analyses/{check.pk}/robustness", {})
    assert again.status_code == 409 and "already has" in again.content.decode()


def test_the_form_names_settings_and_counts_as_it_is_changed(browser, source):
    page = form_of(browser, source)
    assert "Windows › before › start The recipe has 0.2 s." in page.text
    fields = {name: own for name, own in page.fields.items() if not name.startswith("vary.")}
    fields |= {field_of(fields, key, "vary"): "on" for key in (START, "cycles_per_hz")}
    fields[field_of(fields, START)] = "100 ms 0.15; 0.25"
    assert checked(browser, source, fields).text.startswith("8 variants")

    added = checked(browser, source, fields, change="add", add="subtract_evoked")
    assert added.text.startswith("16 variants")
    assert added.fields[field_of(added.fields, "subtract_evoked")] == ["false"]
    assert added.fields[field_of(fields, START)] == ["100 ms 0.15; 0.25"]


def test_the_form_starts_at_the_effect_in_view_and_drops_no_pick(browser, source):
    address = url("analysis-robustness", source)
    viewed = {"Referer": f"{url('result', source)}?condition=viewing&band=none"}
    fields = Page(browser.get(address, headers=viewed)).fields
    assert (fields["effect.condition"], fields["effect.band"]) == (["viewing"], ["alpha"])
    fields = {name: own for name, own in fields.items() if not name.startswith("vary.")}
    fields |= {"vary.0": "on", "values.0": "0.4", "vary.1": "on", "values.1": "0.3, 0.5"}
    page = Page(browser.post(address, fields | {"add": "subtract_evoked"}))
    assert "12 variants 2 of them cannot be computed" in page.text
    assert Analysis.objects.count() == 1


def test_another_effect_brings_its_suggestions_and_keeps_what_was_typed(browser, source):
    fields = form_of(browser, source).fields
    fields[field_of(fields, START)] = "0.1"
    after = checked(browser, source, fields | {"effect.test": "after"}, change="effect").fields
    assert "windows.after.start" in after["key"]
    assert not any("+" in key for key in after["key"])
    assert after[field_of(after, START)] == ["0.1"]


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        ("0,15", "can be read in two ways"),
        ("0.2", "is 0.2 already"),
        ("soon", "It cannot be soon."),
        ("0.7", "It cannot be 0.7."),
        ("[0.1", "close every bracket"),
        ("", "Give a value to try"),
    ],
)
def test_a_fault_is_shown_beside_its_field_and_nothing_is_lost(browser, source, typed, says):
    fields = {"key": [START, "seed"], "vary.0": ["on"], "values.0": [typed], "values.1": ["x"]}
    fields |= {"name": ["Mine"], "effect.condition": ["viewing"]}
    answer = browser.post(url("analysis-robustness", source), fields)
    beside = answer.content.decode().partition('id="problem-0">')[2].partition("</div>")[0]
    assert says in beside
    kept = Page(answer).fields
    assert kept | fields == kept and "vary.1" not in kept
    assert Analysis.objects.count() == 1


@pytest.mark.parametrize(
    ("key", "typed", "values"),
    [
        (START, "0.10,0.15, −.05", [0.1, 0.15, -0.05]),
        ("bands.alpha", "7 to 11, 9-13", [[7, 11], [9, 13]]),
        ("bands.alpha", "[7,11]; [9, 13 Hz]", [[7, 11], [9, 13]]),
        ("region_signal", "Peak", ["peak"]),
        ("seed", "2 3", [2, 3]),
        ("expected_onset", "0.4 0.5, not set", [0.4, 0.5, None]),
    ],
)
def test_values_are_read_as_people_type_them(key, typed, values):
    setting = setting_of(key, DEFAULTS)
    assert read_values(typed, setting, DEFAULTS) == values
    assert read_values(as_text(values), setting, DEFAULTS) == values


def test_a_band_needs_two_ends():
    with pytest.raises(InputError, match=r"such as \[8, 12\]"):
        read_values("7, 11", setting_of("bands.alpha", DEFAULTS), DEFAULTS)


@pytest.mark.parametrize("name", pipeline_names())
def test_every_setting_on_offer_reads_its_own_value_back(name):
    pipeline = get_pipeline(name)
    recipe = pipeline.recipe(cleaning=list(pipeline.paper_cleaning) or "none").as_dict()
    offered = settings_on_offer(recipe, on_tables=False)
    assert len({each.title for each in offered}) == len(offered) > 20
    for each in offered:
        if each.key != "cleaning":
            assert read_values(as_text([each.own]), each, recipe) == [each.own], each.key


def test_a_check_keeps_the_inputs_of_a_result_from_an_earlier_version(
    study, source, api_of, analyst, browser
):
    plan = json.loads(source.plan_json)
    del plan["recipe"]["robustness"], plan["lock"]
    for step in plan["steps"]:
        del step["variant"]
        step["key"] = step["key"][::-1]
    for each in plan["inputs"]:
        each["folder"] = each["folder"].replace("sylvian-data", "where-it-was")
    source.plan_json = json.dumps(plan)
    source.save()
    source.steps.filter(name="group").update(key="0" * 64)
    add_recording(study, "04", "covert")

    assert "has been upgraded" in form_of(browser, source).text
    check = queued(api_of(analyst), source, vary={START: [0.1]})
    assert {each.folder for each in check.plan.inputs} == {
        each.folder for each in source.recordings.all()
    }
    assert keeps_its_decisions(check) and not keeps_its_decisions(source)
    assert "its numbers may differ" in Page(browser.get(url("analysis", check))).text


def test_the_api_offers_tries_and_refuses(study, source, api_of, analyst, recordings):
    api, route = api_of(analyst), f"/analyses/{source.pk}/robustness"
    options = api("GET", route).json()
    assert options["effects"]["condition"] == ["covert", "viewing"]
    settings = {each["key"]: each for each in options["settings"]}
    assert (settings[START]["own"], settings[START]["unit"]) == (0.2, "s")
    assert "regularization" not in settings and "exclude_subjects" not in settings
    tried = api("POST", f"{route}/check", {}).json()
    assert tried["robustness"] == options["suggested"]
    assert tried["variants"] == prod(1 + len(own) for own in tried["robustness"]["vary"].values())
    [problem] = api("POST", f"{route}/check", {"vary": {"window": [1]}}).json()["problems"]
    assert "Did you mean 'windows'?" in problem["message"]
    assert api("POST", route, {"vary": {}}).status_code == 400

    check = queued(api, source, vary={START: [0.1]}, effect={"condition": "viewing"}, name="B")
    assert (check.name, check.recipe["robustness"]["effect"]["condition"]) == ("B", "viewing")
    assert api("GET", route).json()["checks"] == [check.pk]
    assert api("POST", f"/analyses/{check.pk}/robustness", {}).status_code == 409
    set_quota(study, 0.001)
    assert api("POST", route, {}).status_code == 507
    source.recordings.remove(recordings[0])
    assert "deleted for good" in api("GET", route).content.decode()


def test_variants_take_one_row_of_the_progress_page(source, api_of, analyst, browser):
    check = queued(api_of(analyst), source, vary={"cycles_per_hz": [0.3, 0.4]})
    page = Page(browser.get(url("analysis", check)))
    own = [each for each in check.steps.all() if "~" not in each.name]
    assert {f"step-{each.pk}" for each in own} == {
        each for each in page.having("id") if each.startswith("step-")
    }
    assert "in the variants: 0 of 6" in page.text

    fail_subject(check, "02", "Too short.")
    check.steps.filter(name="connectivity~2/02").update(state=State.FAILED, error="Too wide.")
    text = Page(browser.get(url("analysis", check))).text
    assert "in a variant of the robustness check Log Too wide." in text
    assert "Change the check" in text
    fields = form_of(browser, check).fields
    assert (fields["key"], fields["values.0"]) == (["cycles_per_hz"], ["0.3, 0.4"])
    browser.post(url("analysis-robustness", check), fields | {"values.0": "0.4"})
    assert source.revisions.count() == 2


def test_no_subject_is_left_out_for_the_sake_of_a_check(study, source, api_of, analyst, browser):
    api, check = api_of(analyst), {"vary": {"cycles_per_hz": [0.3]}}
    at_once = queue_analysis(study, analyst, SENSORS | {"robustness": check})
    at_once.steps.update(state=State.DONE)
    at_once.steps.filter(name="result").update(state=State.CANCELLED)
    at_once.steps.filter(name="connectivity~2/02").update(state=State.FAILED, error="Too wide.")
    advance(at_once)
    described = api("GET", f"/analyses/{at_once.pk}").json()
    assert described["failed_subjects"] == {} and "in a variant" in described["error"]

    afterwards = queued(api, source, **check)
    fail_subject(afterwards, "02", "Too short.")
    for each in (at_once, afterwards):
        assert "Go on without" not in Page(browser.get(url("analysis", each))).text
        assert api("POST", f"/analyses/{each.pk}/go-on").status_code == 409
        each.refresh_from_db()
        assert (each.state, each.recipe["exclude_subjects"]) == (State.FAILED, [])


def test_running_again_shows_the_check_and_can_drop_it(study, source, api_of, analyst, browser):
    check = queued(api_of(analyst), source, vary={START: [0.1]})
    cancel_analysis(check)
    page = Page(browser.get(url("analysis-again", check)))
    assert f"Also run this recipe’s robustness check It varies {START}." in page.text
    unticked = {"recipe.robustness": page.fields["recipe.robustness"][:1]}
    for fields, vary in ((page.fields, {START: [0.1]}), (page.fields | unticked, {})):
        assert browser.post(url("analysis-new", study), fields).status_code == 302
        assert Analysis.objects.first().recipe["robustness"]["vary"] == vary
    assert "robustness check" not in Page(browser.get(url("analysis-again", source))).text


def test_a_preset_keeps_no_choice_that_names_subjects(analyst):
    vary = {START: [0.1], "anatomy.adjustments": [{"ann": {}}], "seed + anatomy": [1]}
    save_preset(analyst, "Ours", {"analysis": "lateralization", "robustness": {"vary": vary}})
    assert Preset.objects.get().recipe["robustness"]["vary"] == {START: [0.1]}
