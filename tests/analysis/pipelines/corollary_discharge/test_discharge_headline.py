import numpy as np
import pytest
from scipy import stats

from sylvian.connectivity.windows import Windows
from sylvian.errors import RecipeError
from sylvian.io.dataset import scan
from sylvian.pipelines.corollary_discharge.effect import excess_flow
from sylvian.pipelines.corollary_discharge.high_gamma.signals import for_models
from sylvian.pipelines.corollary_discharge.models.epoch import Epoch
from sylvian.pipelines.corollary_discharge.models.links import Links
from sylvian.pipelines.corollary_discharge.recipe import CorollaryDischargeRecipe
from tests.support.ecog import PRECENTRAL, STG, envelopes, write_cohort
from tests.support.headlines import Follower, further_stages, recomputations

LAYOUT = {STG: 2, PRECENTRAL: 2}
ROLES = ["auditory", "auditory", "motor", "motor"]
MODELS = {"order": 4, "hop": 0.1}
EARLY = {"discharge_window": [[-0.9, -0.5]]}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, tasks = tmp_path_factory.mktemp("patients"), ("naming", "repetition")
    recipe = write_cohort(folder / "data", 1, tasks=tasks, listeners=1, layout=LAYOUT, trials=40)
    recipe |= {"models": MODELS, "active": {"rule": "all"}}
    return Follower(recipe, scan(folder / "data"), folder / "cache")


def flows(own, subtract_evoked=True):
    """The excess, and the PDC from motor to auditory."""
    recipe = CorollaryDischargeRecipe(models=MODELS, subtract_evoked=subtract_evoked)
    signals = for_models(own, own.electrodes, subtract_evoked=subtract_evoked)["articulation"]
    windows, (sources, targets) = Windows(20, 20), np.nonzero(~np.eye(4, dtype=bool))
    pdc = Epoch(signals, windows, subtract_evoked).fit_at(4).pdc
    times = windows.middles(own.times("articulation"), 200)
    links = Links(own.electrodes, times, 4, sources, targets, pdc[:, sources, targets].T)
    return excess_flow(own, links, ROLES, recipe), pdc[:, 2:, :2].mean(axis=(1, 2))


def test_the_discharge_shows_in_its_own_window_and_all_tasks_is_their_mean(study):
    (planted, early), *tasks = (
        study.effects(EARLY, {"condition": name}) for name in ("all tasks", "naming", "repetition")
    )
    assert planted["01"] > 0.05 and abs(early["01"]) < 0.02
    assert planted["01"] == pytest.approx(np.mean([own[0]["01"] for own in tasks]))


def test_it_is_the_pdc_less_that_of_envelopes_from_neighbouring_trials():
    own = envelopes(layout=LAYOUT)
    excess, genuine = flows(own, subtract_evoked=False)
    for epochs in own.epochs.values():
        epochs[:, :2] = epochs[[-1, *range(59)], :2]
    np.testing.assert_allclose(excess, genuine - flows(own, subtract_evoked=False)[1], atol=1e-6)


@pytest.mark.parametrize("subtract_evoked", [True, False])
def test_regions_that_only_respond_in_turn_have_no_excess(subtract_evoked):
    cohort = (envelopes(seed, layout=LAYOUT, trials=30, couplings=[]) for seed in range(10))
    excess = np.array([flows(own, subtract_evoked)[0] for own in cohort])
    assert (stats.ttest_1samp(excess, 0).pvalue < 0.05).sum() <= 3  # of 20 windows
    assert stats.ttest_1samp(excess.mean(axis=1), 0).pvalue > 0.05


def test_without_motor_electrodes_the_reason_has_the_remedy(study):
    [reason, _] = study.effects(EARLY, active={"rule": "all", "exclude": {"01": ["G3", "G4"]}})
    assert "electrodes.motor" in reason


def test_the_suggested_grid_seeks_no_prototypes(study):
    plan = study.plan()
    assert plan.recipe["robustness"]["effect"] == {"condition": "all tasks"}
    assert recomputations(plan) == 8
    assert further_stages(plan) == {"high-gamma", "active", "models"}


def test_a_recipe_without_the_effect_is_refused(study):
    with pytest.raises(RecipeError, match="There is no condition 'listening'"):
        study.plan(effect={"condition": "listening"})
    with pytest.raises(RecipeError, match="no condition has any"):
        study.plan(conditions={"listening": {"task": "listening"}}, articulation=[])
    with pytest.raises(RecipeError, match="discharge_window: It must lie within the epoch"):
        study.plan(discharge_window=[-2, 0])
