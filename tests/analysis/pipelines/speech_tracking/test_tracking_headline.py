import mne
import numpy as np
import pytest
from scipy import signal, stats

from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.io.dataset import scan
from sylvian.pipelines.speech_tracking.effect import reader
from sylvian.pipelines.speech_tracking.maps.imaging import rotated
from sylvian.pipelines.speech_tracking.maps.stack import save_maps
from sylvian.recipes.parsing import parse_recipe
from tests.support.headlines import Follower, further_stages, recomputations
from tests.support.tracking import tracking_recipe, write_tracking

WORD = {"band": "word"}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, tasks = (
        tmp_path_factory.mktemp("tracking"),
        {"listen": "speech-to-brain", "noise": None},
    )
    write_tracking(folder / "data", subjects=8, tasks=tasks, seconds=42, sfreq=50)
    return Follower(tracking_recipe(), scan(folder / "data"), folder / "cache")


def test_it_is_scipys_greatest_coherence_less_that_with_rotated_speech(study):
    [found, _] = study.effects({"bands.word": [[2, 5]]}, WORD)
    raw = mne.io.read_raw_fif(study.inputs[0].path, verbose="error")
    with np.load(study.outputs(study.plan(), "epochs")[0] / "envelopes.npz") as stored:
        speech = stored["arr_0"]
    table = study.part("sensors").table("coherence").query("subject == '01' and band == 'word'")
    sizes = []
    for voice in (speech, *rotated([speech], 50)):
        at, both = signal.coherence(raw.get_data("eeg"), voice, 50, nperseg=100, noverlap=80)
        sizes.append(both[:, (at >= 2) & (at <= 4)].mean(axis=1).max())
    assert sizes[0] == pytest.approx(table.query("condition == 'listen'")["coherence"].max(), 1e-4)
    assert found["01"] == pytest.approx(-np.diff(np.arctanh(np.sqrt(sizes)))[0], rel=1e-4)
    assert min(found.values()) > 0.1


def test_the_best_of_eight_sites_gains_nothing_on_noise(study):
    bands = [[low, low + 0.5] for low in range(5, 18, 2)]
    found = study.effects({"bands.word": bands}, WORD | {"condition": "noise"})
    values = np.array([list(own.values()) for own in found])
    assert (stats.ttest_1samp(values, 0, axis=1).pvalue < 0.05).sum() <= 1  # of 8
    assert stats.ttest_1samp(values.ravel(), 0).pvalue > 0.05


def test_named_sites_alone_count_and_an_unusable_band_has_a_reason(study):
    own, empty, fast = study.effects({"bands.word": [[2.1, 2.2], [2, 30]]}, WORD, sites=["Oz"])
    assert abs(np.mean(list(own.values()))) < 0.05
    assert "no multiple of 0.5 Hz" in empty and "can reach 20 Hz" in fast


def test_the_suggested_grid_runs_no_surrogates(study):
    plan = study.plan()
    assert list(plan.recipe["robustness"]["vary"]) == [
        *("bands.phrase", "epochs.length", "epochs.taper")
    ]
    assert recomputations(plan) == 4 and further_stages(plan) == {"epochs"}


def test_in_source_space_each_map_has_its_own_maximum_away_from_artifacts(tmp_path):
    maps = np.tanh([[0.5, 0.9, 0.2, np.nan], [0.1, 0.2, 0.3, np.nan]]) ** 2
    save_maps(tmp_path, maps[:, None, None], np.outer([0.0, 20, 40, 60], [1, 0, 0]))
    Notes(facts={"conditions": ["read"], "bands": ["word"]}).save(tmp_path)
    needs = {"coherence-maps/01": tmp_path}
    context = StepContext(None, [], needs, tmp_path, None, 1, lambda _: None)
    recipe = parse_recipe(tracking_recipe(space="source"))
    last = {"recipe": recipe.as_dict(), "subjects": ["01"]}
    effect = reader(context, {"condition": "read"} | WORD, last)
    assert effect(recipe).values == pytest.approx({"01": 0.9 - 0.3})
    marked = recipe.changed(maps={"artifacts": [[20, 10, 0]]})
    assert effect(marked).values == pytest.approx({"01": 0.5 - 0.3})
