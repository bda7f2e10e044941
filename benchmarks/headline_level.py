"""False-positive rates of the headline effects that a robustness check follows.

python -m benchmarks.headline_level [SUBJECTS]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import stats

from sylvian.engine.notes import Notes
from sylvian.io.dataset import scan
from sylvian.pipelines.component_coherence.measures.choice import Choice
from sylvian.pipelines.component_coherence.measures.design import Design
from sylvian.pipelines.component_coherence.measures.settings import RisingWavelets
from sylvian.pipelines.component_coherence.measures.subject import measure
from sylvian.pipelines.kinematic_rsa.rsa.similarity import Similarity
from sylvian.timing import in_window
from tests.support import drifting, eeg_components
from tests.support.discharge_flows import LAYOUT, flows, with_shared_signal
from tests.support.ecog import envelopes
from tests.support.headlines import Follower
from tests.support.tracking import tracking_recipe, write_tracking

GROUP, DRAWS, ALPHA = 8, 20_000, 0.05


def tracking(count: int) -> dict[str, list]:
    """The best of eight electrodes, none of which follows the voice."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_tracking(folder / "data", subjects=count, tasks={"noise": None}, sfreq=50)
        study = Follower(tracking_recipe(), scan(folder / "data"), folder / "cache")
        found = study.effects({"bands.phrase": [[2, 4], [4, 8]]})
    bands = zip(("phrase", "word", "syllable"), found, strict=True)
    return {band: list(own.values()) for band, own in bands}


def similarity(count: int) -> dict[str, list]:
    """Overlapping epochs, with movements and power that both drift."""
    speakers, beta = [drifting.unrelated(seed) for seed in range(count)], np.arange(13.0, 31)
    times = drifting.TIMES[in_window(drifting.TIMES, (-0.15, 0))]
    ways = {name: Similarity(name, "pearson", 0.1, True) for name in ("accuracy", "mahalanobis")}
    return {
        name: [np.nanmean(way.maps(*own, beta, times)[1][1]) for own in speakers]
        for name, way in ways.items()
    }


def discharge(count: int) -> dict[str, list]:
    """Regions that respond one after another, and are not coupled. Then they share a signal."""
    cases, found = ("trial mean removed", "trial mean kept", "shared signal"), []
    for seed in range(count):
        own = envelopes([seed, 5], layout=LAYOUT, couplings=[])
        courses = flows(own), flows(own, False), flows(with_shared_signal(own, seed))
        found.append([excess[8:10].mean() for excess, _ in courses])  # from -0.2 to 0 s
    return dict(zip(cases, np.transpose(found).tolist(), strict=True))


def coherence(count: int) -> dict[str, list]:
    """Mu power falls in one condition, and both components share an evoked response."""
    wavelets = RisingWavelets(frequencies=(4, 7), cycles=(2.4, 3.9), time_step=0.1)
    conditions, pair = list(eeg_components.CONDITIONS), ("mu-rh", "temporal-rh")
    design = Design(wavelets, conditions, eeg_components.EPOCH, (-1, 0), 100.0, True)
    effects = [eeg_components.Evoked(), eeg_components.PowerChange("mu-rh", (4, 30))]
    found = []
    for seed in range(count):
        own = eeg_components.decomposed(seed, effects=effects)
        choice = Choice.of({name: {"01": own.numbers[name]} for name in pair}, wavelets)
        ipc = measure(own.components, choice, "01", design, Notes())["ipc"][:, 0]
        found.append(np.nanmean((ipc[0] - ipc[1])[:, in_window(design.times, (0, 1.5))]))
    return {"theta": found}


def level(values: np.ndarray) -> str:
    """Groups are drawn from the subjects, so that any bias of their mean counts."""
    groups = np.random.default_rng(0).choice(values, (DRAWS, GROUP))
    rate = np.mean(stats.ttest_1samp(groups, 0, axis=1).pvalue < ALPHA)
    bias = f"{values.mean() / values.std(ddof=1):+.2f} ± {len(values) ** -0.5:.2f} SD"
    return f"mean {bias}; p < {ALPHA} in {rate:.1%} of groups of {GROUP}"


if __name__ == "__main__":
    subjects = int(sys.argv[1]) if sys.argv[1:] else 200
    for effect in (similarity, discharge, coherence, tracking):
        for case, values in effect(subjects).items():
            print(f"{effect.__name__}, {case}: {level(np.array(values))}", flush=True)
