import numpy as np
import pytest
from scipy import stats

from sylvian.errors import RecipeError
from sylvian.io.dataset import scan
from tests.support.discharge_flows import LAYOUT, MODELS, flows, with_shared_signal
from tests.support.ecog import IFG, PRECENTRAL, STG, Coupling, envelopes, write_cohort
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


def net_causality(window, order=4):
    """By plain least squares, from (trials, electrodes, times)."""

    def unexplained(sources):
        lagged = [window[:, sources, order - k : -k] for k in range(1, order + 1)]
        past, now = np.hstack(np.concatenate(lagged, axis=1)).T, np.hstack(window[..., order:]).T
        return np.linalg.lstsq(np.c_[past, np.ones(len(past))], now)[1]

    every = np.arange(4)
    gains = np.log([unexplained(np.delete(every, each)) / unexplained(every) for each in every])
    return gains[2:, :2].mean() - gains[:2, 2:].mean()


def test_it_is_the_net_causality_less_that_of_each_window_backwards():
    excess, signals = flows(envelopes(layout=LAYOUT), subtract_evoked=False, hop=33)
    windows = [signals[..., start : start + 20] for start in range(0, 381, 33)]
    expected = [net_causality(each) - net_causality(each[..., ::-1]) for each in windows]
    np.testing.assert_allclose(excess, expected, atol=1e-5)


def test_a_flow_from_auditory_to_motor_cortex_is_no_discharge():
    own = envelopes(layout=LAYOUT, trials=30, couplings=[Coupling(STG, PRECENTRAL)])
    assert (flows(own)[0][8:10] < -0.1).all()


def test_a_flow_from_auditory_cortex_to_a_third_region_is_no_discharge():
    planted = {"layout": LAYOUT | {IFG: 2}, "couplings": [Coupling(STG, IFG)], "trials": 30}
    excess = [flows(envelopes(seed, **planted))[0][8:10].mean() for seed in range(8)]
    assert stats.ttest_1samp(excess, 0).pvalue > 0.05


def test_a_signal_that_both_regions_share_is_no_discharge():
    cohort = (envelopes(seed, layout=LAYOUT, trials=30, couplings=[]) for seed in range(8))
    excess = [flows(with_shared_signal(own, seed))[0].mean() for seed, own in enumerate(cohort)]
    assert stats.ttest_1samp(excess, 0).pvalue > 0.05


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
