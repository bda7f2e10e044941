"""Could I have seen it? Planting, its fast path, the cohorts' statistics, and what is refused."""

from dataclasses import replace
from pkgutil import resolve_name

import numpy as np
import pytest
import yaml
from scipy import stats

from sylvian.cleaning.trials import Trials, subtract_evoked
from sylvian.engine.cache import Cache
from sylvian.engine.plan import make_plan
from sylvian.engine.results import Result, write_result
from sylvian.engine.steps import StepContext
from sylvian.errors import RecipeError
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.pipelines.lateralization.sections.detection import planting
from sylvian.pipelines.lateralization.sections.detection.background import rotated
from sylvian.pipelines.lateralization.sections.detection.cohorts import Cohorts, critical_t, rate_of
from sylvian.pipelines.lateralization.sections.detection.head import sources_in
from sylvian.pipelines.lateralization.sections.detection.outcome import Switch
from sylvian.pipelines.lateralization.sections.detection.rhythms import Rhythms
from sylvian.pipelines.lateralization.simulation import simulate
from sylvian.reproduction.preparing import prepare
from sylvian.sharing.rules import sharing_of
from sylvian_frontend.results.definition import open_view

ASKED = {"include": True, "strengths": [0.9], "repeats": 8, "source_power": 10, "trials": [12]}
SMALL = {"fine": False, "surrogates": {"count": 0}, "connections": [["PEF", "PBelt"]]}
SMALL |= {"evoked": {"include": False}, "spectra": {"include": False}}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two subjects with a true left-to-right switch. Gives plans for changed recipes."""
    root = tmp_path_factory.mktemp("detection")
    simulate(root / "data", subjects=2, trials=24)
    recipe = yaml.safe_load((root / "data" / "recipe.yaml").read_text()) | SMALL
    inputs = prepare(recipe, root / "data", None, fresh=True, stack=None, tell=print).plan.inputs

    def plan(**changes):
        return make_plan(LateralizationRecipe.model_validate(recipe | changes), inputs)

    return plan, Cache(root / "cache")


def computed(cache, steps):
    for step in (step for step in steps if not cache.has(step)):
        cache.compute(step)


def context_of(step, cache, out, **needs):
    out.mkdir()
    folders = {name: cache.folder(key) for name, key in step.needs.items()} | needs
    return StepContext(step.subject, step.inputs, folders, out, step.seed, 1, lambda _: None)


def sensor_space(plan):
    names = [name for name, kind in plan().inputs[0].contents.channels.items() if kind == "mag"]
    regions = {"PEF": {"lh": names[:3], "rh": names[3:4]}}
    return {
        "space": "sensor",
        "regions": regions | {"PBelt": {"lh": names[8:10], "rh": names[20:22]}},
    }


@pytest.mark.parametrize("kind", ["dics", "lcmv", "sensor"])
def test_a_planting_equals_the_production_steps_on_planted_trials(study, tmp_path, kind):

    plan, cache = study
    changes = {
        "dics": {"cycles_per_hz": 0.4},
        "lcmv": {"beamformer": "lcmv", "region_signal": "pca", "measure": "wpli_debiased"},
        "sensor": sensor_space(plan),
    }[kind]
    steps = {s.stage: s for s in plan(detection=ASKED, **changes).steps if s.subject == "01"}
    step = steps.pop("planting")
    computed(cache, steps.values())
    own, context = step.settings | {"repeats": 1}, context_of(step, cache, tmp_path / "fast")
    planting.run(context, **own)
    fast = np.load(context.out / planting.PLANTINGS)["outcomes"][0, 0, -1]

    epochs = context.output_of("epochs")
    trials, switch = (
        Trials.load(epochs / "trials"),
        Switch.of(context, own["timing"], "left-to-right"),
    )
    rhythms = Rhythms(trials.times, trials.sfreq, own["band"], switch.by_hemisphere, 90)
    sources = sources_in(context, own["areas"], own["signals"].get("clean"))
    planter = planting.make_planter(trials, "covert", rhythms, sources, 10, step.seed)
    draw = planter.draw(np.random.default_rng([step.seed, 0]))
    data = rotated(trials.data, draw.shifts) + draw.fields @ [*planter.currents(draw, [0.9])][-1]
    rows = np.concatenate([order[:12] for order in draw.order.values()])
    planted = replace(trials, data=data[rows].astype("f4"), counts=dict.fromkeys(trials.counts, 12))
    subtract_evoked(planted)
    planted.save(tmp_path / "trials")
    (tmp_path / "sensing.npz").write_bytes((epochs / "sensing.npz").read_bytes())
    needs = {"epochs/01": tmp_path}
    for stage in ("regions", "connectivity"):
        slow = context_of(steps[stage], cache, tmp_path / stage, **needs)
        resolve_name(steps[stage].function)(slow, **steps[stage].settings)
        needs[f"{stage}/01"] = slow.out
    stored = np.load(slow.out / "measures.npz")
    measures = {name: stored[name][0, 0, 0] for name in ("wpli", "wpli_debiased")}
    np.testing.assert_allclose(fast, switch.outcomes(measures, stored["time"]), atol=1e-4)


def test_the_planted_switch_is_found_and_the_studys_own_is_not(study, tmp_path):
    plan, cache = study
    planned = plan(detection=ASKED | {"direction": "right-to-left"})
    computed(cache, planned.steps)
    result = write_result(planned, cache, tmp_path / "result", {})
    effects = result.table("detection_effects").set_index("planted")
    difference = effects["li_difference"]
    assert difference["observed"] < -0.2 and difference["coupling"] > 0.3
    assert abs(difference["uncoupled"]) < 3 * effects["li_difference_sd"]["uncoupled"] / 4
    assert effects["wpli_coupled"]["coupling"] > effects["wpli_uncoupled"]["coupling"] + 0.2

    tests = result.table("window_tests").set_index(["condition", "test"])
    assert difference["observed"] == pytest.approx(
        tests["mean"]["covert", "before-after"], rel=1e-4
    )
    power = result.table("detection_power")
    assert set(power["trials"]) == {12, 24}
    assert power["extrapolated"].tolist() == (power["subjects"] > 2).tolist()
    largest = power[power["all_trials"] & (power["subjects"] == 4)].set_index("planted")["rate"]
    assert largest["coupling"] > 0.5 > largest["uncoupled"]
    assert "rotated in time" in result.methods
    assert "detection" in [section.name for section in open_view(result).sections()]
    report = (result.path / "report.html").read_text()
    assert "Power over subjects" in report and 'id="section-detection-1"' in report
    assert 'href="#section-detection-1">See the curves' in report
    shared = sharing_of("lateralization")
    tables = {name for name in Result(result.path).table_names if name.startswith("detection")}
    assert tables - set(shared.group_tables) == {"detection_subjects"} <= set(shared.subject_tables)


def test_it_leaves_earlier_steps_cached_and_when_off_changes_no_key(study):
    plan, _ = study

    def keys(**changes):
        return {step.name: step.key for step in plan(**changes).steps}

    changed = dict(keys(detection=ASKED).items() - keys().items())
    assert set(changed) == {"planting/01", "planting/02", "detection", "group"}
    assert keys(detection={"repeats": 50}) == keys()
    assert any("include: true" in each for each in plan(detection={"repeats": 50}).warnings)
    again = keys(detection=ASKED | {"prevalence": 0.5}).items() - keys(detection=ASKED).items()
    assert set(dict(again)) == {"detection", "group"}


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"trials": [25]}, "never invented"),
        ({"subjects": [5]}, "reaches 4 subjects"),
        ({"band": "alfa"}, "Did you mean 'alpha'"),
        ({"regions": ["PEF", "nowhere"]}, "no region 'nowhere'"),
    ],
)
def test_what_cannot_be_planted_is_refused(study, asked, message):
    with pytest.raises(RecipeError, match=message):
        study[0](detection=ASKED | asked)


def test_coupling_changes_no_sources_power():
    times = np.arange(-125, 126) / 125
    rhythms = Rhythms(times, 125, (8, 12), [(0.2, 0.4), (0.4, 0.6)], 90)
    _, louder, coupled = rhythms.arms(rhythms.unrelated(np.random.default_rng(0), 1000), [0.9])
    early = (times > 0.23) & (times < 0.37)
    np.testing.assert_allclose(coupled[..., early].var(axis=(0, 3)), 1, rtol=0.1)
    np.testing.assert_allclose(louder[..., early].var(axis=(0, 3)), [[4, 4], [1, 1]], rtol=0.1)


@pytest.mark.parametrize(("size", "effect"), [(24, 0), (6, 1.0), (24, 0.75)])
def test_cohorts_give_the_exact_power_and_level_even_when_extrapolated(size, effect):
    studies = effect + np.random.default_rng(size).standard_normal((100, 6, 16))
    limit = critical_t(size, 0.05, one_sided=False)
    t_values = Cohorts(6, 16, seed=1).t_values(size, studies, studies[0], [1] * len(studies))
    rates = [rate_of(np.abs(each) > limit, size / 48) for each in t_values]
    exact = stats.ncf.sf(limit**2, 1, size - 1, size * effect**2) if effect else 0.05
    found = [each["rate"] for each in rates]
    assert abs(np.mean(found) - exact) < 3 * stats.sem(found)
    assert np.mean([each["rate_low"] <= exact <= each["rate_high"] for each in rates]) >= 0.9


def test_prevalence_is_the_share_of_members_with_the_effect():
    ones = np.ones((1, 50, 8))
    t_values = Cohorts(50, 8, seed=1).t_values(50, ones, 0 * ones[0], [0.3])
    # Of zeros and ones, t² / (n - 1) is the odds of a one.
    assert np.mean(t_values**2 / (49 + t_values**2)) == pytest.approx(0.3, abs=0.01)
