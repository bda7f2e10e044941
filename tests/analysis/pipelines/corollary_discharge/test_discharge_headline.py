import numpy as np
import pytest
from scipy import stats

from sylvian.errors import RecipeError
from sylvian.io.dataset import scan
from tests.support.discharge_flows import LAYOUT, MODELS, flows
from tests.support.ecog import envelopes, write_cohort
from tests.support.headlines import Follower, further_stages, recomputations

EARLY = {"discharge_window": [[-0.9, -0.5]]}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, tasks = tmp_path_factory.mktemp("patients"), ("naming", "repetition")
    recipe = write_cohort(folder / "data", 1, tasks=tasks, listeners=1, layout=LAYOUT, trials=40)
    recipe |= {"models": MODELS, "active": {"rule": "all"}}
    return Follower(recipe, scan(folder / "data"), folder / "cache")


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
        study.plan(conditions={"listening": {"task": "listening"}})
    with pytest.raises(RecipeError, match="discharge_window: It must lie within the epoch"):
        study.plan(discharge_window=[-2, 0])
