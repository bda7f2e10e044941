import json

import pytest

from sylvian.engine.cache import RECORD
from sylvian.errors import Problem
from sylvian.pipelines import get_pipeline
from sylvian.recipes.cleaning import STEPS
from sylvian.recipes.files import recipe_from_text
from sylvian.recipes.parsing import parse_recipe
from sylvian_frontend.pages.recipe_form.form import RecipeForm
from sylvian_platform.services.analyses import queue_analysis
from sylvian_platform.services.recordings import remove_recording
from tests.support.pages import Page, add_recording, add_table, url

# Between them, these change every key that can be changed.
SOURCE = {
    "analysis": "lateralization",
    "conditions": {
        "z, last": {"events": ["ta", "pa"], "task": "viewing"},
        "010": {"task": "covert"},
    },
    "exclude_subjects": ["03", "01"],
    "seed": 2**60 + 1,
    "region_signal": "peak",
    "connections": [["somatosensory", "auditory"], ["premotor", "A1"]],
    "fine": True,
    "bands": {"beta": [13, 20], "alpha": [8.5, 12]},
    "epoch": [-1.125, 1.25],
    "span": [-0.1, 0.7],
    "windows": {"late": [0.1 + 0.2, 0.6], "no": [1e-05, 0.3], "a.b": [0.6, 0.7]},
    "expected_onset": 0.0,
    "surrogates": {"count": 0, "scheme": "independent"},
    "direction": "right-to-left",
    "alpha": 0.01,
    "clusters": {"permutations": 200, "min_duration": 0},
    "sfreq": 200,
    "standardize": False,
    "subtract_evoked": False,
    "equalize_trials": False,
    "measure": "wpli_debiased",
    "extra_measures": ["ppc", "coh"],
    "regularization": 0.7,
    "beamformer": "lcmv",
    "anatomy": {"heads": "template", "sources": "volume", "spacing": 8.5},
    "custom_regions": {"spt": {"lh": [-52, -40, 20], "radius": 12}},
    "cleaning": [
        {"notch": {"frequency": 50, "harmonics": False}},
        {"filter": {"low": 0.5, "method": "butterworth", "order": 2}},
        {"filter": {"high": 40}},
        {"ica": {"eog_threshold": None, "optional": True}},
        {"amplitude": {"peak_to_peak": {"mag": 4000}, "margin": 0.5}},
    ],
    "behaviour": {"max_iqr": 0.3, "cue_events": ["go"]},
    "evoked": {"baseline": [-0.2, 0]},
    "emg": {"notch": 50},
    "spectra": {"include": False},
    "cycles_per_hz": 0.45,
    "surrogate_kernels": "original",
    "detection": {"strengths": [0.25, 0.5], "repeats": 20},
    "robustness": {"vary": {"windows.a.b.end": [0.65]}},
}
SENSOR = {
    "analysis": "lateralization",
    "space": "sensor",
    "cleaning": "none",
    "regions": {
        "front": {"lh": ["MEG 005", "MEG 001"], "rh": ["MEG 002"]},
        "back": {"lh": ["MEG 003"], "rh": ["MEG 004"]},
    },
    "connections": [["back", "front"]],
}
ATLAS = {"analysis": "lateralization", "atlas": "hcp-mmp1"}


@pytest.fixture
def form(study, browser):
    """`form()` opens the form. `form(route, page, changes)` sends a page's fields to a route."""

    def send(route=None, page=None, changes=None):
        if route is None:
            return Page(browser.get(url("analysis-new", study)))
        fields = page.fields | (changes or {})
        return Page(browser.post(url(f"analysis-{route}", study), fields, follow=True))

    return send


def written(recipe):
    """As text, so that a comparison sees the order of conditions and windows."""
    return parse_recipe(recipe).model_dump_json()


def test_the_examples_change_every_key():
    usual = parse_recipe({"analysis": "lateralization"}).as_dict()
    recipes = [parse_recipe(recipe).as_dict() for recipe in (SOURCE, SENSOR, ATLAS)]
    unchanged = {key for key in usual if all(recipe[key] == usual[key] for recipe in recipes)}
    assert unchanged == {"analysis", "version", "component_choices"}


@pytest.mark.parametrize("recipe", [SOURCE, SENSOR, ATLAS])
def test_yaml_goes_into_the_form_and_comes_back(recipe, recordings, form):
    filled = form("paste", form(), {"yaml": written(recipe)})
    assert written(recipe_from_text(form("yaml", filled).fields["yaml"][0])) == written(recipe)


@pytest.mark.parametrize("recipe", [SOURCE, SENSOR])
def test_running_again_unchanged_queues_the_same_recipe(
    recipe, study, analyst, recordings, browser, form
):
    first = queue_analysis(study, analyst, recipe, name="Mine")
    again = Page(browser.get(url("analysis-again", first)))
    assert "not the same" not in again.text
    form("new", again)
    second = study.analyses.exclude(pk=first.pk).get()
    assert (second.name, second.recipe_json) == ("Mine", first.recipe_json)


def test_own_cleaning_starts_from_the_papers_and_follows_the_pages_order(recordings, form):
    page = form()
    assert "Reference regression → Time-shifted PCA → ICA → Detrend" in page.text
    changes = {"recipe.cleaning": "steps", "recipe.cleaning.rows": ["3", "2"]}
    recipe = recipe_from_text(form("yaml", page, changes).fields["yaml"][0])
    assert [(step.step, step.optional) for step in recipe.cleaning] == [
        ("detrend", True),
        ("ica", True),
    ]
    refused = form("check", page, changes | {"recipe.cleaning.2.components": "1"})
    assert any(own.get("data-problem") == "recipe.cleaning.2.components" for _, own in refused.tags)


@pytest.mark.parametrize(("faulty", "sound"), [("7", "8"), ("8", "7")])
def test_a_problem_marks_the_faulty_one_of_two_filters(faulty, sound, recordings, form):
    changes = {"recipe.cleaning": "steps", "recipe.cleaning.rows": ["7", "8"]}
    for row in (faulty, sound):
        fields = {"step": "filter", "method": "fir", "apply_to": "all", "high": "40"}
        fields["low"] = "50" if row == faulty else "1"
        changes |= {f"recipe.cleaning.{row}.{key}": text for key, text in fields.items()}
    refused = form("check", form(), changes)
    assert refused.having("data-problem") == [f"recipe.cleaning.{faulty}"]


def test_new_steps_go_to_places_that_are_allowed(recordings, form):
    cards = [own for _, own in form().tags if "data-goes-before" in own]
    later = {card["data-kind"]: card["data-goes-before"].split() for card in cards}
    for added in (list(later), list(later)[::-1]):
        steps = []
        for kind in added:
            place = next((i for i, other in enumerate(steps) if other in later[kind]), len(steps))
            steps.insert(place, kind)
        cleaning = [{"filter": {"low": 1}} if kind == "filter" else kind for kind in steps]
        recipe = parse_recipe({"analysis": "lateralization", "cleaning": cleaning})
        assert len(recipe.cleaning) == len(STEPS)


def test_the_form_starts_from_the_data(study, recordings, form):
    page = form()
    assert "pa ×90 ta ×93" in page.text  # in the condition's own task
    assert "Ready to queue 3 subjects" in page.text and "Head model 3 to run" in page.text
    form("new", page)
    conditions = {task: {"events": ["pa", "ta"], "task": task} for task in ("covert", "viewing")}
    usual = {"analysis": "lateralization", "conditions": conditions}
    assert written(study.analyses.get().recipe) == written(usual)


def test_sensor_space_is_proposed_for_eeg(study, form):
    add_recording(study, "01", channels=dict.fromkeys(["FC5", "FC6", "T7", "T8"], "eeg"))
    page = form()
    assert page.fields["recipe.space"] == ["sensor"] and "FC5" in page.having("value")
    channels = {"0.value.lh": "FC5", "0.value.rh": "FC6", "1.value.lh": "T7", "1.value.rh": "T8"}
    channels = {f"recipe.regions.{place}": name for place, name in channels.items()}
    assert page.having("data-problem") == list(channels)
    assert "Ready to queue" in form("check", page, channels).text


def test_channels_named_after_regions_need_no_picking(study, form):
    names = [f"{region}-{side}" for region in ("premotor", "auditory") for side in ("lh", "rh")]
    add_recording(study, "01", channels=dict.fromkeys(names, "misc"))
    assert "Ready to queue" in form().text


def test_rows_are_added_removed_and_left_blank(study, recordings, form):
    new_row = {"7.name": " late ", "7.value.0": "0,6", "7.value.1": ",75"}
    changes = {f"recipe.windows.{place}": text for place, text in new_row.items()}
    form(
        "new",
        form(),
        changes | {"recipe.windows": ["7", "0", "8"], "recipe.connections": ["0", "1"]},
    )
    recipe = study.analyses.get().recipe
    assert list(recipe["windows"].items()) == [("late", [0.6, 0.75]), ("before", [0.2, 0.417])]
    assert recipe["connections"] == [["premotor", "auditory"]]


@pytest.mark.parametrize(
    ("field", "typed", "place", "message"),
    [
        ("windows.1.value.1", "soon", None, "Enter a number, not 'soon'"),
        ("windows.1.value.1", "", None, "Fill this in"),
        ("windows.1.value.1", "0,9", "windows.1", "must lie within the span"),
        ("windows.1.value.1", "0.1", "windows.1", "must come before the end"),
        ("windows.1.name", "before ", None, "'before' is used twice"),
        ("windows.1.name", "", None, "Give this row a name"),
        ("sfreq", "1,000", None, "Write 1000 or 1.000"),
        ("alpha", "1e999", None, "finite"),
        ("surrogates.count", "20000", None, "10000"),
        ("conditions.0.value.task", "rest", None, "No recording has the task 'rest'"),
        ("conditions.1.value.events", "ka", None, "No recording has the event 'ka'"),
        ("connections.0.value.1", "premotor", "connections", "two different regions"),
    ],
)
def test_a_problem_is_placed_and_nothing_typed_is_lost(
    field, typed, place, message, study, recordings, form
):
    page = form()
    changes = {f"recipe.{field}": [typed], "name": ["Mine"], "recipe.seed": ["007"]}
    refused = form("new", page, changes)
    assert message in refused.text and not study.analyses.exists()
    assert refused.having("data-problem") == [f"recipe.{place or field}"]
    assert f"recipe.{place or field}" in refused.having("id") + refused.having("data-place")
    token = {"csrfmiddlewaretoken": refused.fields["csrfmiddlewaretoken"]}
    assert refused.fields == page.fields | changes | token


def test_a_message_names_other_keys_by_their_titles(recordings):
    inputs = [recording.as_input() for recording in recordings]
    form = RecipeForm.proposed(get_pipeline("lateralization"), inputs)
    located = form.locate(Problem("conditions", "Drop them with exclude_subjects."))
    assert located["message"] == "Drop them with “Leave out”."


def test_a_message_names_a_key_of_a_group_by_both_titles():
    form = RecipeForm.holding(get_pipeline("kinematic-rsa"), [], {})
    assert form.with_titles("Set audio.channel.") == "Set “Audio → Audio channel”."
    files = "Add tracks.tsv, audio.wav or trial_sets.mp3 to it."
    assert form.with_titles(files) == files


def test_the_form_opens_on_the_analysis_that_the_study_is_for(study, analyst, recordings, form):
    assert form().fields["recipe.analysis"] == ["lateralization"]
    levels = {"sensor": ["UL", "LL"], "sound": []}
    add_recording(study, "01", name="sub-01.pos", format="tracks", kind="tracks", levels=levels)
    assert form().fields["recipe.analysis"] == ["kinematic-rsa"]
    queue_analysis(study, analyst, SENSOR)
    assert form().fields["recipe.analysis"] == ["lateralization"]


def test_sound_without_trials_opens_on_speech_tracking(study, form):
    channels = {"Cz": "eeg", "AUDIO": "misc"}
    add_recording(study, "01", "listen", channels=channels, events={"story": 1})
    page = form()
    assert page.fields["recipe.analysis"] == ["speech-tracking"]
    assert "Empty takes whole recordings" in page.text and "start a trial" not in page.text
    add_recording(study, "01", "overt", channels=channels)
    assert form().fields["recipe.analysis"] == ["lateralization"]


def test_intracranial_answers_open_on_corollary_discharge(study, form):
    grid, events = {"G1": "ecog", "G2": "ecog"}, {"stimulus": 50, "articulation": 48}
    add_recording(study, "01", "scalp", channels={"Cz": "eeg"}, events=events)
    add_recording(study, "01", "listen", channels=grid, events={"stimulus": 50})
    assert form().fields["recipe.analysis"] == ["lateralization"]
    add_recording(study, "01", "repeat", channels=grid, events=events)
    assert form().fields["recipe.analysis"] == ["corollary-discharge"]


def test_eeg_channels_in_regions_open_on_corollary_discharge(study, form):
    held = {"channels": {"1": "eeg", "2": "eeg"}, "events": {"word": 50, "speech onset": 48}}
    add_recording(study, "01", "repeat", contacts={"regions": ["STG"]}, **held)
    page = form()
    assert page.fields["recipe.analysis"] == ["corollary-discharge"]
    assert page.text.index("a word is heard or seen") < page.text.index("one for each task")
    assert "The most auditory repeat" in page.text  # the menu of conditions


def test_speaking_under_an_eeg_cap_opens_on_component_coherence(study, form):
    cap = {f"E{number}": "eeg" for number in range(19)}
    add_recording(study, "01", "viewing", channels=cap)
    add_recording(study, "02", "overt", channels=cap | {"MEG 001": "mag"})
    assert form().fields["recipe.analysis"] == ["lateralization"]
    add_recording(study, "01", "overt", channels=cap)
    assert form().fields["recipe.analysis"] == ["component-coherence"]


def test_keys_that_do_not_apply_have_no_say(study, recordings, form):
    pasted = form("paste", form(), {"yaml": written(SENSOR | {"region_signal": "peak"})})
    assert "do not apply with the recipe's other settings: region_signal." in pasted.text
    form("new", pasted, {"recipe.regularization": "lots"})
    assert written(study.analyses.get().recipe) == written(SENSOR)


def test_bad_yaml_is_answered_inside_its_dialog(study, recordings, browser, form):
    fields = form().fields | {"yaml": "analysis: lateralization\nwindws: {}"}
    answer = browser.post(url("analysis-paste", study), fields)
    assert answer["HX-Retarget"] == "#yaml-problems"
    assert "Did you mean 'windows'? (line 2)" in Page(answer).text


def test_the_summary_counts_cached_steps(analysis, form):
    for step in analysis.plan.steps:
        if step.subject == "01":
            analysis.cache.folder(step.key).mkdir(parents=True)
            (analysis.cache.folder(step.key) / RECORD).write_text("{}")
    assert "Connectivity 1 cached 2 to run" in form().text
    wider = form("check", form(), {"recipe.bands.0.value.1": "13"}).text
    assert "Head model 1 cached 2 to run" in wider and "Connectivity 3 to run" in wider


def test_choosing_a_table_hides_what_does_not_apply_and_forgets_nothing(study, recordings, form):
    table, _ = add_table(study, "old.tsv"), add_table(study, "new.tsv")
    changes = {"source": f"table-{table.pk}", "recipe.bands.0.name": "mine"}
    page = form("source", form(), changes)
    assert "Windows" in page.text and "Bands" not in page.text and "Conditions" not in page.text
    assert form("source", page, {"source": "recordings"}).fields["recipe.bands.0.name"] == ["mine"]

    form("new", page)
    queued = study.analyses.get()
    assert list(queued.recordings.all()) == [table]
    assert written(queued.recipe) == written({"analysis": "lateralization"})


def test_what_a_recipe_picks_from_a_table_stays_in_view(study, analyst, recordings, browser, form):
    table = add_table(study)
    recipe = {"analysis": "lateralization", "conditions": {"viewing": []}}
    first = queue_analysis(study, analyst, recipe, [table.pk])
    again = Page(browser.get(url("analysis-again", first)))
    assert "Conditions" in again.text and "Bands" not in again.text
    form("new", again)
    assert [each.recipe_json for each in study.analyses.all()] == [first.recipe_json] * 2


def test_other_data_is_never_analysed_unannounced(study, analysis, recordings, browser, form):
    table = add_table(study)
    page = form("source", form(), {"source": f"table-{table.pk}"})
    remove_recording(table)
    assert "no longer in the study" in form("new", page).text
    assert study.analyses.count() == 1

    remove_recording(recordings[0])
    assert "data is not the same" in Page(browser.get(url("analysis-again", analysis))).text


def test_an_empty_study_asks_for_data(study, form):
    assert "no data yet" in form().text


def test_events_are_counted_in_the_chosen_task_and_subjects(study, form):
    add_recording(study, "01", "covert", events={"pa": 5})
    add_recording(study, "02", "covert", events={"pa": 7})
    add_recording(study, "01", "viewing", events={"pa": 1, "ta": 2})
    page = form()
    assert "pa ×12 ta ×0" in page.text and "pa ×1 ta ×2" in page.text
    (counts,) = form("check", page, {"recipe.exclude_subjects": ["02"]}).having("data-counts")
    assert json.loads(counts) == {
        "": {"pa": "×6", "ta": "×2"},
        "covert": {"pa": "×5", "ta": "×0"},
        "viewing": {"pa": "×1", "ta": "×2"},
    }


def test_what_is_left_to_fill_in_is_one_to_do_and_a_mistake_is_an_error(study, form):
    add_recording(study, "01", "covert", digitized=False)
    page = form()
    assert "1 thing to settle" in page.text and "Choose at least one. (4 places)" in page.text
    assert "notice notice-error" not in page.having("class")
    checked = form("check", page, {"recipe.alpha": ["low"]})
    assert "2 things to settle" in checked.text
    assert checked.having("class").count("notice notice-error") == 1
