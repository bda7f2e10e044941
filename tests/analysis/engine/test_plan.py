import pytest

from sylvian.engine.plan import Plan, make_plan
from sylvian.errors import RecipeError
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.recipes.parsing import parse_recipe
from tests.support.sensors import CHANNELS, fake_input

STAGES = ["epochs", "regions", "connectivity", "surrogates", "group"]
EVOKED = ["evoked", "evoked-group"]
FROM_CLEAN_TRIALS = ["clean", *STAGES, *EVOKED, "spectra"]
ACROSS_SUBJECTS = ["evoked-group", "group"]
MEG = {"channels": dict.fromkeys([*CHANNELS, "extra"], "mag"), "digitized": True}

# For every recipe key: another value, and the stages whose output it must change.
CHANGES = {
    "conditions": ({"c": ["pa"]}, ["trials", *FROM_CLEAN_TRIALS]),
    "epoch": ([-0.8, 1], ["trials", *FROM_CLEAN_TRIALS]),
    "sfreq": (125, ["trials", *FROM_CLEAN_TRIALS]),
    "cleaning": ([{"detrend": {"order": 0}}], FROM_CLEAN_TRIALS),
    "seed": (2, FROM_CLEAN_TRIALS),
    "standardize": (False, [*STAGES, "evoked-group"]),
    "subtract_evoked": (False, [*STAGES, "evoked-group", "spectra"]),
    "equalize_trials": (False, [*STAGES, *EVOKED]),
    "space": ("sensor", [*STAGES, *EVOKED]),
    "anatomy": ({"sources": "volume"}, ["head-model", *STAGES[1:], "evoked-group"]),
    "bands": ({"alpha": [8, 13]}, [*STAGES[1:], "spectra"]),
    "connections": ([["premotor", "somatosensory"]], STAGES[1:]),
    "fine": (True, STAGES[1:]),
    "beamformer": ("lcmv", STAGES[1:]),
    "region_signal": ("peak", STAGES[1:]),
    "regularization": (0.123, STAGES[1:]),
    "span": ([0, 0.7], [*STAGES[2:], "evoked-group"]),
    "extra_measures": (["plv"], ["connectivity", "group"]),
    "surrogates": ({"scheme": "independent"}, STAGES[3:]),
    "surrogate_kernels": ("original", STAGES[3:]),
    "cycles_per_hz": (0.4, STAGES[2:]),
    "evoked": ({"baseline": [-0.2, 0]}, [*EVOKED, "group"]),
    "spectra": ({"aperiodic": "knee"}, ["spectra", "group"]),
    "emg": ({"notch": 50}, ACROSS_SUBJECTS),
    "behaviour": ({"max_iqr": 0.3}, ACROSS_SUBJECTS),
    "windows": ({"early": [0.1, 0.3]}, ACROSS_SUBJECTS),
    "expected_onset": (0.4, ACROSS_SUBJECTS),
    "alpha": (0.01, ACROSS_SUBJECTS),
    "clusters": ({"permutations": 200}, ACROSS_SUBJECTS),
    "direction": ("left-to-right", ["group"]),
    "measure": ("wpli_debiased", ["group"]),
    "exclude_subjects": (["02"], [*ACROSS_SUBJECTS, "spectra"]),
}


def plan(inputs=None, **keys):
    inputs = inputs or [fake_input("01", **MEG), fake_input("02", **MEG)]
    return make_plan(parse_recipe({"analysis": "lateralization", **keys}), inputs)


def new_steps(before, after):
    cached = {step.key for step in before.steps}
    return [step for step in after.steps if step.key not in cached]


@pytest.mark.parametrize("key", CHANGES)
def test_a_setting_reruns_just_the_steps_that_depend_on_it(key):
    value, stages = CHANGES[key]
    assert {step.stage for step in new_steps(plan(), plan(**{key: value}))} == set(stages)


def test_every_setting_is_covered():
    apart = {"atlas", "regions", "custom_regions", "component_choices"}
    apart |= {"robustness", "detection"}  # they only add steps, as their own tests show
    fixed = {"analysis", "version"}
    assert set(CHANGES) | apart | fixed == set(LateralizationRecipe.model_fields)


def test_only_a_recipe_that_an_earlier_version_stored_keeps_the_original_kernels():
    stored = plan().recipe
    assert parse_recipe(stored).surrogate_kernels == "fast"
    del stored["surrogate_kernels"]
    assert parse_recipe(stored).surrogate_kernels == "original"


def test_other_channels_rerun_all_but_the_cleaning():
    regions = {"premotor": {"lh": ["extra"], "rh": ["premotor-rh"]}}
    changed = new_steps(plan(space="sensor"), plan(space="sensor", regions=regions))
    assert {step.stage for step in changed} == set(STAGES)


def test_a_new_or_changed_subject_computes_only_that_subject():
    first, second = fake_input("01", **MEG), fake_input("02", **MEG)
    for other in (
        fake_input("00", **MEG),
        fake_input("02", sha="edited", **MEG),
        second.model_copy(update={"options": {"stim_channel": "STI 001"}}),
    ):
        assert {s.subject for s in new_steps(plan(), plan([first, other]))} == {other.subject, None}


def test_neither_folder_nor_order_matters():
    inputs = [fake_input("10", **MEG), *(fake_input("2", run=run, **MEG) for run in "12")]
    moved = [source.model_copy(update={"folder": source.folder / "x"}) for source in inputs[::-1]]
    assert not new_steps(plan(inputs), plan(moved))
    assert plan(inputs).steps[0].subject == "2"


def test_the_completed_recipe_plans_the_same_steps():
    first = plan()
    assert list(first.recipe["conditions"]) == ["pa", "ta"]
    assert plan(**first.recipe) == first == Plan.model_validate_json(first.model_dump_json())


@pytest.mark.parametrize(
    ("keys", "contents", "key", "says"),
    [
        ({}, {}, "space", "needs MEG"),
        ({}, MEG | {"digitized": False}, "space", "Subject 02"),
        ({"atlas": "hcp-mmp1"}, MEG, "atlas", "sylvian atlas install"),
        ({"connections": [["premotr", "A1"]]}, MEG, "connections", "'premotor'"),
        ({"connections": [["auditory", "A1"]]}, MEG, "connections", "overlap"),
        ({"space": "sensor", "connections": [["a", "b"]]}, {}, "regions", "no channel 'a-lh'"),
        ({"bands": {"gamma": [70, 130]}}, MEG, "bands.gamma", "half the sampling rate"),
        ({"epoch": [-100, 100]}, MEG, "epoch", "limited"),
        ({"epoch": [0.1, 1]}, MEG, "span", "within the epoch"),
        ({"windows": {"w": [0.201, 0.203]}}, MEG, "windows.w", "no sample"),
        ({"exclude_subjects": ["2"]}, MEG, "exclude_subjects", "'02'"),
        ({"exclude_subjects": ["01", "02"]}, MEG, "exclude_subjects", "Every subject"),
        ({}, MEG | {"sfreq": 200}, "sfreq", "200 or less"),
        ({}, MEG | {"kind": "epochs", "time_range": (-0.2, 0.5)}, "span", "-0.2 to 0.5"),
    ],
)
def test_a_recipe_that_does_not_fit_is_refused_before_any_work(keys, contents, key, says):
    with pytest.raises(RecipeError) as caught:
        plan([fake_input("01", **MEG), fake_input("02", **contents)], **keys)
    assert caught.value.problems[0].key == key
    assert says in caught.value.problems[0].message


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"connections": [["premotor", "auditory"], ["3b", "A1"]]}, "not separate findings"),
        ({"windows": {"a": [0.2, 0.5], "b": [0.4, 0.6]}}, "a and b overlap"),
        ({"region_signal": "pca"}, "not a region from its neighbours"),
        ({"regions": {"premotor": {"lh": "a", "rh": "b"}}}, "need 'space: sensor'"),
        ({"region_signal": "pca", "regularization": 0.05}, "miss a focal source"),
        ({"surrogates": {"count": 9}}, "smallest surrogate p is 0.1"),
        ({"span": [0, 1]}, "run out of data"),
        ({"bands": {"delta": [1, 3]}}, "under two cycles"),
    ],
)
def test_a_doubtful_setting_gets_a_warning(keys, says):
    assert plan(region_signal="peak").warnings == []
    (warning,) = plan(**{"region_signal": "peak"} | keys).warnings
    assert says in warning


def test_regularization_follows_the_region_signal():
    chosen = [plan(region_signal=name).recipe["regularization"] for name in ("pca", "peak")]
    assert chosen == [3, 0.5]


def test_a_table_warns_of_settings_that_it_cannot_follow():
    table = fake_input(None, kind="table", levels={"subject": ["01"]})
    assert plan([table], alpha=0.01).warnings == []
    assert "do nothing: fine, sfreq." in plan([table], fine=True, sfreq=100).warnings[0]


def test_two_parcels_have_no_finer_edge():
    group = plan(connections=[["6v", "A1"]], fine=True).steps[-1]
    assert group.settings["edges"] == [{"first": "6v", "second": "A1", "parent": ""}]


def test_a_table_whose_subject_lacks_a_condition_is_refused_at_once():
    levels = {"subject": ["01", "02"], "condition": ["a", "b"]}
    table = fake_input(
        None, kind="table", levels=levels, conditions_of={"01": ["a", "b"], "02": ["a"]}
    )
    with pytest.raises(RecipeError, match="no rows for b: 02"):
        plan([table])
    assert plan([table], conditions={"a": []}).steps
    assert plan([table], exclude_subjects=["02"]).steps


def test_warns_of_channel_names_from_the_other_side():
    eeg = [fake_input(channels=dict.fromkeys(["FC5", "FC6", "T7", "T8"], "eeg"))]
    regions = {"premotor": {"lh": "FC5", "rh": "FC6"}, "auditory": {"lh": "T8", "rh": "T7"}}
    (warning,) = plan(eeg, space="sensor", regions=regions).warnings
    assert "by their names, T8, T7 lie" in warning


def test_warns_of_a_subject_with_too_few_events():
    source = fake_input()
    rare = source.model_copy(
        update={"contents": source.contents.model_copy(update={"events": {"pa": 2}})}
    )
    assert plan([rare], space="sensor").warnings == [
        "These subjects will fail, with under 3 trials of pa: 01."
    ]


@pytest.mark.parametrize(("cleaning", "warned"), [(["reference"], True), (["detrend"], False)])
def test_warns_of_an_eye_channel_in_the_average_reference(cleaning, warned):
    eeg = [fake_input(channels=dict.fromkeys([*CHANNELS, "EOG1"], "eeg"))]
    warnings = plan(eeg, space="sensor", cleaning=cleaning).warnings
    assert any("scalp electrodes: EOG1" in each for each in warnings) == warned
