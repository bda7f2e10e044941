"""The subject and group steps, on components whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from pydantic_core import to_jsonable_python
from scipy.signal import butter, sosfiltfilt

from sylvian.engine.parts import Part
from sylvian.engine.results import Result
from sylvian.engine.steps import StepContext
from sylvian.pipelines.component_coherence.measures import group, subject
from sylvian.pipelines.component_coherence.measures.choice import NAMED
from sylvian.pipelines.component_coherence.measures.design import Design
from sylvian.pipelines.component_coherence.measures.settings import RisingWavelets
from sylvian.pipelines.component_coherence.measures.sharing import SHARING
from tests.support.eeg_components import (
    CONDITIONS,
    EPOCH,
    Coupling,
    Evoked,
    PowerChange,
    component_cohort,
)

LEFT, RIGHT = "mu-lh:temporal-lh", "mu-rh:temporal-rh"


def measured(root, cohort, members=None, wavelets=(), **changes):
    """A subject who is None was left out of the decomposition."""
    coarse = RisingWavelets(**{"frequency_step": 1, "time_step": 0.1} | dict(wavelets))
    design = replace(Design(coarse, list(CONDITIONS), EPOCH, (-1, 0), 100.0, True), **changes)
    if members is None:
        members = {
            name: {k: own.numbers[name] for k, own in cohort.items() if own and name in own.numbers}
            for name in NAMED
        }
    needs = {}

    def context(name, label=None):
        needs[name] = root / name
        needs[name].mkdir(parents=True)
        return StepContext(label, [], needs, needs[name], None, 1, lambda _: None)

    Part(facts={"members": members}).save(context("clusters").out)
    for label, own in cohort.items():
        folder = context(f"decomposition/{label}").out
        if own:
            own.components.save(folder)
        subject.run(context(f"measures/{label}", label), design=to_jsonable_python(design))
    part = group.gathered(context("group"), design, list(cohort))
    assert not any("withheld" in each for each in SHARING.shared_warnings(part.warnings))
    return part


def within(values, band, window):
    return values.sel(frequency=slice(*band), time=slice(*window)).mean(("frequency", "time"))


@pytest.fixture(scope="module")
def cohort():
    effects = [Coupling(), PowerChange(), Evoked()]
    return component_cohort(4, effects=effects, lacking={"02": ["mu-rh"]}, trials=40)


@pytest.fixture(scope="module")
def found(cohort, tmp_path_factory):
    return measured(tmp_path_factory.mktemp("measures"), cohort | {"05": None})


@pytest.fixture
def one(cohort):
    return {"01": cohort["01"]}


def changed(cohort, **fields):
    return {k: replace(v, components=replace(v.components, **fields)) for k, v in cohort.items()}


def test_coupling_is_found_in_its_own_pair_condition_band_and_time(found):
    means = found.arrays["group_ipc"]
    excess = means["ipc"] - means["chance"]
    during = within(excess, (8, 13), (0.5, 1.0)).to_series()
    assert during.pop(("overt", LEFT)) > 0.3
    assert during.abs().max() < 0.08
    own = excess.sel(condition="overt", pair=LEFT)
    assert abs(within(own, (8, 13), (-1, 0))) < 0.04
    assert abs(within(own, (20, 30), (0.5, 1.0))) < 0.04


def test_an_evoked_response_shows_as_phase_locking_but_not_as_coherence(found, cohort, tmp_path):
    spot = {"condition": "overt", "frequency": Evoked().frequency}
    locking = found.arrays["group_ersp"]["itc"].sel(cluster="mu-rh", **spot)
    spot |= {"pair": RIGHT, "time": locking.idxmax()}
    part = measured(tmp_path, {"01": cohort["01"]}, subtract_evoked=False)
    assert locking.max() > 0.7
    assert part.arrays["group_ipc"]["ipc"].sel(spot) > 0.6
    assert found.arrays["group_ipc"]["ipc"].sel(spot) < 0.25
    assert any("left in" in warning for warning in part.warnings)


def test_a_change_of_power_is_found_in_decibels(found, cohort):
    ersp = within(found.arrays["group_ersp"]["ersp"], (9, 12), (0.55, 0.95)).to_series()
    assert ersp["overt", "mu-lh"] == pytest.approx(-5, abs=1)
    # Bursts move every cell by chance, so the reference is the band's power in the same trials.
    band = butter(2, (8, 13), "band", fs=100, output="sos")
    for (condition, name), value in ersp.items():
        having = [own for own in cohort.values() if name in own.numbers]
        trials = [own.components.of(own.numbers[name], condition) for own in having]
        power = np.square(sosfiltfilt(band, trials)).mean(axis=1)
        change = power[:, 155:196].mean(axis=1) / power[:, 35:95].mean(axis=1)
        assert value == pytest.approx(10 * np.log10(change).mean(), abs=0.5)


def test_a_subject_who_lacks_a_component_is_left_out_of_its_pairs_only(found, tmp_path):
    part = found
    has = part.arrays["subject_ipc"]["ipc"].notnull().any(("condition", "frequency", "time"))
    pairs = has["pair"].values.tolist()
    assert pairs[:2] == [LEFT, RIGHT]
    assert has.sel(subject="02").values.tolist() == ["mu-rh" not in pair for pair in pairs]
    assert not has.sel(subject="05").any()
    assert part.arrays["group_ipc"]["n_subjects"].values.tolist() == [[4, 3, 3, 4, 4, 3]] * 2
    left_out = part.tables["pair_members"].query("not included")
    assert set(zip(left_out["subject"], left_out["lacks"], strict=True)) == {("02", "mu-rh")}
    assert any(RIGHT in warning and "02 (no mu-rh)" in warning for warning in part.warnings)
    assert sum("02 (no mu-rh)" in warning for warning in part.warnings) == 1
    assert "02" not in " ".join(SHARING.shared_warnings(part.warnings) + part.methods)
    part.save(tmp_path)
    assert min(SHARING.sample_sizes[0](Result(tmp_path)).values()) == 3


def test_a_short_epoch_has_a_baseline_at_every_frequency_and_no_padded_edge(found):
    ersp = found.arrays["subject_ersp"]["ersp"][0, 0, 0]
    assert ersp.sel(time=0).notnull().all()
    assert ersp.sel(frequency=1).dropna("time")["time"].values[[0, -1]].tolist() == [-0.4, 1.4]
    assert ersp.sel(frequency=30).notnull().all()


def test_frequencies_without_a_baseline_have_coherence_but_no_ersp(one, tmp_path):
    part = measured(tmp_path, one, baseline=(-1, -0.55))
    has = part.arrays["group_ersp"]["ersp"].notnull().any(("condition", "cluster", "time"))
    assert has["frequency"][~has].values.tolist() == [1, 2]
    assert part.arrays["group_ipc"]["ipc"].sel(time=0.5).notnull().all()
    assert any("no ERSP at 1 to 2 Hz" in warning for warning in part.warnings)


@pytest.mark.parametrize(("common", "expected"), [(False, 0), (True, 20)])
def test_only_a_common_baseline_shows_a_lasting_difference(one, tmp_path, common, expected):
    half = one["01"].components.courses[:, :10]
    louder = changed(
        one,
        courses=np.concatenate([10 * half, half], axis=1),
        conditions=["overt"] * 10 + ["covert"] * 10,
    )
    part = measured(tmp_path, louder, wavelets={"common_baseline": common})
    overt, covert = part.arrays["subject_ersp"]["ersp"][0].sel(time=0.5)
    np.testing.assert_allclose(overt - covert, expected, atol=1e-3)


@pytest.mark.parametrize(
    ("covert", "equalize", "used", "warning"),
    [
        (20, True, [20, 20], "dropped over half"),
        (20, False, [60, 20], "unequal numbers"),
        (3, True, [77, 0], "01 (covert)"),
    ],
)
def test_trial_counts(one, tmp_path, covert, equalize, used, warning):
    uneven = changed(one, conditions=["overt"] * (80 - covert) + ["covert"] * covert)
    part = measured(tmp_path, uneven, wavelets={"equalize_trials": equalize})
    arrays = part.arrays["subject_ipc"].sel(subject="01")
    assert part.tables["measure_trials"]["used"].tolist() == used
    assert any(warning in each for each in part.warnings)
    level = within(arrays["ipc"], (16, 30), EPOCH).mean("pair")
    np.testing.assert_allclose(level, arrays["chance"], rtol=0.06)


@pytest.mark.parametrize(
    ("members", "wavelets", "sizes", "warning"),
    [
        ({}, {}, (0, 0), "no cluster"),
        ({"mu-lh": {"01": 1}}, {}, (1, 0), "no pair"),
        ({"a": {"01": 1}, "b": {"01": 2}}, {}, (2, 1), "the largest"),
        ({"a": {"01": 1}, "bb": {"01": 2}}, {"pairs": ["a:bb", "a:bbb"]}, (2, 1), "'bbb'"),
    ],
)
def test_what_cannot_be_had_is_said(one, tmp_path, members, wavelets, sizes, warning):
    part = measured(tmp_path, one, members, wavelets)
    for kind in ("subject", "group"):
        ersp, ipc = part.arrays[f"{kind}_ersp"], part.arrays[f"{kind}_ipc"]
        assert (ersp.sizes["cluster"], ipc.sizes["pair"]) == sizes
    assert any(warning in each for each in part.warnings)


@pytest.mark.parametrize(("evoked", "removed"), [("fitted", True), ("mean", False)])
def test_a_response_that_varies_is_fitted_and_listed(one, tmp_path, evoked, removed):
    own, rng = one["01"].components, np.random.default_rng(0)
    wave = np.exp(-(((own.times - 1) / 0.1) ** 2)) * np.cos(2 * np.pi * 6 * own.times)
    courses = rng.standard_normal(own.courses.shape) + rng.normal(4, 2, (80, 1)) * wave
    part = measured(tmp_path, changed(one, courses=courses), wavelets={"evoked": evoked})
    assert (part.arrays["group_ipc"]["ipc"].sel(frequency=6, time=1).mean() < 0.25) == removed
    assert len(part.tables["fitted_responses"].query("start < 1 < stop")) == 8 * removed
    other, way = ("mean", "higher") if removed else ("fitted", "lower")
    told = part.warnings[0]
    assert LEFT in told and f"wavelets.evoked: {other}," in told and way in told


def test_a_fixed_response_gives_no_warning_about_its_removal(found):
    assert not any("wavelets.evoked" in each for each in found.warnings)
