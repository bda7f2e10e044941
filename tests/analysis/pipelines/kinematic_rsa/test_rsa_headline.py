import numpy as np
import pytest

from sylvian.errors import RecipeError
from sylvian.io.dataset import scan
from sylvian.pipelines.kinematic_rsa.effect import other_tests
from tests.support.headlines import Follower, further_stages, recomputations
from tests.support.speakers import write_speakers

COURSE = {"condition": "api", "model": "stiffness-duration", "band": "beta"}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("speakers")
    speakers = write_speakers(folder / "data", 3, sets=6, rest=1)
    recipe = speakers.recipe(surrogates={"count": 0})
    return Follower(recipe, scan(speakers.folder), folder / "cache")


def test_each_variant_is_a_mean_of_the_table_of_a_whole_run(study):
    found = study.effects({"rsa.distance": ["mahalanobis"], "rsa.window": [[0.25, 0.5]]})
    for distance, (before, after) in {"accuracy": found[:2], "mahalanobis": found[2:]}.items():
        rows = study.part("rsa-group", rsa={"distance": distance}).table("rsa")
        rows = rows.query("model == 'stiffness-duration' and band == 'beta'")
        for own, times in ((before, "-0.15 <= time < 0"), (after, "0.25 <= time < 0.5")):
            assert own == pytest.approx(rows.query(times).groupby("subject")["r"].mean().to_dict())
        assert min(before.values()) > 0.2


def test_a_band_that_has_no_code_has_no_effect(study):
    found = study.effects({"bands.mu": [[6, 7], [8, 40]]}, {"band": "mu"})
    assert abs(np.mean([list(own.values()) for own in found[:2]])) < 0.1
    assert "must lie within the maps" in found[2]


def test_the_cluster_test_is_that_of_the_same_course(study):
    part = study.part("rsa-group")
    own = part.table("rsa_clusters").query("model == 'stiffness-duration' and band == 'beta'")
    assert list(other_tests(part, None, COURSE).values()) == [own["p"].min()]
    assert np.isnan(*other_tests(part, None, COURSE | {"band": "none"}).values())


def test_the_suggested_grid_makes_no_maps(study):
    plan = study.plan()
    assert plan.recipe["robustness"]["effect"] == COURSE
    assert recomputations(plan) == 2
    assert further_stages(plan) == {"productions", "rsa-partitions"}


@pytest.mark.parametrize(
    ("rsa", "reason"),
    [
        ({"include": False}, "leaves out"),
        ({"window": [-0.9, 0]}, "within the epoch"),
        ({"window": [0.01, 0.04]}, "none of the maps' times"),
    ],
)
def test_a_recipe_without_the_effect_is_refused(study, rsa, reason):
    with pytest.raises(RecipeError, match=reason):
        study.plan(rsa=rsa)
