import numpy as np
import pytest

from sylvian.engine.parts import Part
from sylvian.errors import RecipeError
from sylvian.io.dataset import scan
from sylvian.pipelines.component_coherence.effect import other_tests
from tests.support.eeg_components import Coupling, recipe, write_cohort
from tests.support.headlines import Follower, further_stages, recomputations

LEFT, RIGHT = "mu-lh:temporal-lh", "mu-rh:temporal-rh"
ALPHA = {"band": "alpha"}
LATER = {"windows.execution": [[0.5, 1.0]]}
RECIPE = recipe(baseline=[-1, -0.2], wavelets={"frequency_step": 2, "time_step": 0.1})


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("talkers")
    write_cohort(folder / "data", 3, effects=[Coupling()])
    return Follower(RECIPE, scan(folder / "data"), folder / "cache")


def test_a_variant_is_the_contrast_of_a_whole_run_and_only_the_coupled_pair_has_one(study):
    wholes = study.part("contrasts"), study.part("contrasts", windows={"execution": [0.5, 1.0]})
    for pair, size in ((LEFT, (0.15, 1)), (RIGHT, (-0.1, 0.1))):
        for found, whole in zip(study.effects(LATER, ALPHA | {"pair": pair}), wholes, strict=True):
            cells = whole.table("contrast_windows").set_index(["cluster", "band", "window"])
            mean = np.mean(list(found.values()))
            assert mean == pytest.approx(cells["difference"][pair, "alpha", "execution"])
            assert size[0] < mean < size[1]
    p = wholes[0].table("contrasts").query("cluster == @LEFT")["p_fdr"].min()
    assert list(other_tests(wholes[0], None, {"pair": LEFT}).values()) == [p]


def test_a_window_that_was_not_measured_has_a_reason(study):
    _, outside, edge = study.effects({"windows.execution": [[0, 9], [-1, -0.95]]})
    assert "must lie within" in outside and "No wavelet" in edge


def test_edits_never_silently_stop_applying(study):
    made_on = Part.load(study.part("clusters").path).summary["clusters"]["clustering"]
    moves = [{"subject": "01", "component": each, "cluster": None} for each in range(1, 6)]
    edited = {"edits": {"made_on": made_on, "moves": moves}}
    own, other = study.effects({"clusters.max_residual_variance": [1e-6]}, clusters=edited)
    assert list(own) == ["02", "03"] and "edits do not apply" in other
    assert further_stages(study.plan(clusters=edited)) == {"measures", "measures-group"}


def test_the_suggested_grid_keeps_the_decompositions(study):
    plan = study.plan()
    picks = {"pair": LEFT, "band": "alpha", "window": "execution"}
    assert plan.recipe["robustness"]["effect"] == picks
    assert recomputations(plan) == 8
    assert further_stages(plan) == {"clusters", "measures", "measures-group"}


def test_one_condition_or_unequal_counts_are_refused(study):
    with pytest.raises(RecipeError, match="between two conditions"):
        study.plan(conditions={"overt": ["overt"]})
    with pytest.raises(RecipeError, match="equal trial counts"):
        study.plan(wavelets={"equalize_trials": False})
