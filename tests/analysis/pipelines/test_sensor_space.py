"""The lateralization analysis on small cohorts with a known truth."""

import mne
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sylvian
from tests.support.sensors import CHANNELS, RECIPE, make_raw, save, write_cohort


@pytest.fixture(scope="module")
def switch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("switch")
    for number in range(8):
        save(make_raw(number, trials=40, strength=1.5), folder / "data", f"{number:02d}", "covert")
        save(make_raw(50 + number, trials=48), folder / "data", f"{number:02d}", "viewing")
    recipe = RECIPE | {
        "bands": {"alpha": [8, 12], "beta": [28, 30]},
        "surrogates": {"count": 400},
        "extra_measures": ["plv"],
    }
    return sylvian.run(recipe, folder / "data", folder / "out")


def alpha_rows(result, table, condition="covert"):
    return result.table(table).query("band == 'alpha' and condition == @condition")


def test_finds_the_switch_in_its_condition_and_band_alone(switch):
    tests = switch.table("window_tests").query("test == 'before-after'")
    assert tests.query("p_two_sided < 0.01")[["condition", "band"]].values.tolist() == [
        ["covert", "alpha"]
    ]
    assert tests["mean"].iloc[0] < 0
    assert tests["plain_mean"].iloc[0] < 0
    contrast = switch.table("condition_tests").query("band == 'alpha' and test == 'before-after'")
    assert contrast["contrast"].item() == "covert-viewing"
    assert contrast["ci_high"].item() < 0


def test_clusters_give_time_side_and_direction(switch):
    clusters = alpha_rows(switch, "clusters").query("p < 0.05")
    for effect in ("li", "wpli", "dpli"):
        left, right = clusters[clusters["effect"] == effect].itertuples()
        assert left.mass < 0 < right.mass
        assert left.start < 0.3 < left.stop < right.start < 0.53 < right.stop


def test_prevalence_follows_the_switch(switch):
    before, after = alpha_rows(switch, "prevalence").itertuples()
    assert before.left > before.right
    assert before.hpdi_low < before.difference < -0.3
    assert after.hpdi_high > after.difference > 0.3
    assert alpha_rows(switch, "prevalence", "viewing")[["left", "right"]].max(axis=None) < 0.1


def test_validated_counts_follow_from_the_table(switch):
    rows = alpha_rows(switch, "connectivity")
    q = rows.groupby(["subject", "hemisphere"])["p_surrogate"].transform(
        stats.false_discovery_control
    )
    counts = (q <= 0.05).groupby([rows["time"], rows["hemisphere"]]).sum().unstack()
    found = alpha_rows(switch, "prevalence_over_time")
    np.testing.assert_array_equal(found[["validated_left", "validated_right"]], counts)


def test_trial_counts_are_equalized_and_reported(switch):
    trials = switch.table("trials").query("subject == '00'")
    assert trials[["found", "used"]].values.tolist() == [[40, 40], [48, 40]]
    assert "40 in covert and 40 in viewing" in switch.methods


def test_its_own_table_gives_the_same_statistics(switch, tmp_path):
    table = switch.path / "tables" / "connectivity.tsv"
    again = sylvian.run({"analysis": "lateralization"}, table, tmp_path / "out")
    for name in ("window_tests", "condition_tests", "time_tests", "clusters", "prevalence"):
        pd.testing.assert_frame_equal(again.table(name), switch.table(name), atol=1e-12)


def test_converts_to_mne_connectivity(switch):
    found = sylvian.to_mne_connectivity(switch, subject="03", condition="covert", band="alpha")
    first, second = (found.names.index(name) for name in ("premotor-rh", "auditory-rh"))
    expected = alpha_rows(switch, "connectivity").query("subject == '03' and hemisphere == 'rh'")
    np.testing.assert_array_equal(found.get_data("dense")[first, second], expected["wpli"])


def wpli(recipe, data, out):
    return sylvian.run(recipe, data, out).arrays("connectivity")["wpli"].to_numpy()


def test_scale_offset_and_an_epochs_file_change_nothing(tmp_path):
    raw = make_raw(0, strength=1)
    expected = wpli(RECIPE, save(raw, tmp_path / "plain"), tmp_path / "a")
    raw[:] = (raw.get_data() + 0.1) * np.array([[1e-8], [1], [1e3], [1e-12]])
    np.testing.assert_allclose(
        wpli(RECIPE, save(raw, tmp_path), tmp_path / "b"), expected, atol=1e-5
    )
    path = tmp_path / "sub-01-epo.fif"
    epochs = mne.Epochs(raw, tmin=-1.2, tmax=1.5, baseline=None, verbose="error")
    epochs.save(path, fmt="double", verbose="error")
    np.testing.assert_allclose(wpli(RECIPE, path, tmp_path / "c"), expected, atol=1e-5)


def test_an_evoked_response_is_no_coupling_once_subtracted(tmp_path):
    raw = make_raw(0, trials=60)
    phase = 2 * np.pi * 10 * raw.times  # a whole number of cycles between events
    raw[:2] = raw.get_data()[:2] + 2e-5 * np.stack([np.sin(phase), np.cos(phase)])
    path = save(raw, tmp_path)
    assert wpli(RECIPE | {"subtract_evoked": False}, path, tmp_path / "a")[..., 0, :].min() > 0.95
    assert wpli(RECIPE, path, tmp_path / "b").mean() < 0.2


def test_regions_of_several_channels_and_their_fine_edges(tmp_path):
    raw = make_raw(0, trials=60, strength=2)
    noisy = raw.get_data() + np.random.default_rng(1).normal(0, 1e-5, raw.get_data().shape)
    info = mne.create_info([f"{name}2" for name in CHANNELS], 125, "eeg")
    raw.add_channels([mne.io.RawArray(noisy, info, verbose="error")])
    regions = {
        "premotor": {side: [f"premotor-{side}", f"premotor-{side}2"] for side in ("lh", "rh")}
    }
    recipe = RECIPE | {"regions": regions, "fine": True}
    found = sylvian.run(recipe, save(raw, tmp_path), tmp_path / "out").arrays("connectivity")
    assert found["scale"].values.tolist() == ["coarse", "fine", "fine"]
    peak = found.sel(hemisphere="lh").sel(time=0.312).squeeze()
    assert (peak["wpli"] > 0.85).all()
    assert (peak["dpli"] > 0.8).all()


def test_names_stay_text_in_a_spreadsheet_and_come_back_whole(tmp_path):
    recipe = RECIPE | {"conditions": {"=1+1": ["go"]}, "windows": {"NA": [0.1, 0.3]}}
    result = sylvian.run(recipe, write_cohort(tmp_path / "data"), tmp_path / "out")
    assert "\n'=1+1\t" in (result.path / "tables" / "window_tests.tsv").read_text()
    assert result.table("window_tests").loc[0, ["condition", "test"]].tolist() == ["=1+1", "NA"]


def with_nan(raw):
    raw[2, 300] = np.nan


def with_copy(raw):
    raw[1] = -2 * raw.get_data()[0]


def with_bad_channel(raw):
    raw.info["bads"] = ["auditory-rh"]


def with_bad_stretch(raw):
    raw.annotations.append(6, 1000, "BAD_noise")


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (with_nan, "missing or infinite values in premotor-rh"),
        (with_copy, "premotor-lh and auditory-lh are the same signal"),
        (with_bad_channel, "auditory-rh is flat or marked bad"),
        (with_bad_stretch, "2 usable trials of 30"),
    ],
)
def test_unusable_data_gives_a_cause_and_no_number(tmp_path, spoil, says):
    raw = make_raw(0)
    spoil(raw)
    with pytest.raises(sylvian.InputError, match=says):
        sylvian.run(RECIPE, save(raw, tmp_path), tmp_path / "out")


def test_an_artifact_in_one_trial_is_named(tmp_path):
    raw = make_raw(0, trials=60)
    clean = sylvian.run(RECIPE, save(raw, tmp_path), tmp_path / "clean")
    assert not any("single trial" in warning for warning in clean.summary["warnings"])
    sample = round((raw.annotations.onset[6] + 0.3) * 125)
    raw[0, sample], raw[1, sample + 2] = 2e-3, 2e-3
    spoiled = sylvian.run(RECIPE, save(raw, tmp_path), tmp_path / "spoiled")
    assert any("single trial" in warning for warning in spoiled.summary["warnings"])
    assert spoiled.table("trials")["heaviest_trial"].item() == 7


def test_offsets_between_runs_change_nothing(tmp_path):
    for name, offset in (("plain", 0), ("offset", 1e-3)):
        save(make_raw(0), tmp_path / name).rename(tmp_path / name / "sub-01_run-1_eeg.fif")
        second = make_raw(1)
        second[:] = second.get_data() + offset * np.array([[1], [-3], [2], [5]])
        save(second, tmp_path / name).rename(tmp_path / name / "sub-01_run-2_eeg.fif")
    plain, offset = (wpli(RECIPE, tmp_path / n, tmp_path / f"{n}-out") for n in ("plain", "offset"))
    np.testing.assert_allclose(offset, plain, atol=1e-5)


def test_warns_when_a_rare_event_thins_the_others(tmp_path):
    raw = make_raw(0, events=["go"] * 5 + ["stray"])
    result = sylvian.run(RECIPE, save(raw, tmp_path), tmp_path / "out")
    assert any("few trials of stray" in warning for warning in result.summary["warnings"])


def test_one_person_under_two_labels_voids_the_finding(tmp_path, switch):
    data = write_cohort(tmp_path / "data", strength=1)
    epochs = mne.Epochs(make_raw(1, strength=1), tmin=-1, tmax=1, baseline=None, verbose="error")
    epochs.save(data / "sub-03_task-speak_epo.fif", verbose="error")
    summary = sylvian.run(RECIPE, data, tmp_path / "out").summary
    assert summary["headline"].startswith("Some subjects seem to be copies")
    assert any("same wPLI as another: 01, 03." in warning for warning in summary["warnings"])
    assert "copies" not in switch.summary["headline"]


def test_warns_of_channels_that_lie_on_the_other_side(tmp_path):
    raw = make_raw(0)
    positions = {
        name: [x, 0.01, 0.05] for name, x in zip(CHANNELS, [-0.06, 0.07, 0.06, -0.07], strict=True)
    }
    raw.set_montage(mne.channels.make_dig_montage(positions, coord_frame="head"))
    (warning,) = sylvian.run(RECIPE, save(raw, tmp_path), tmp_path / "out").summary["warnings"]
    assert "channels of auditory are swapped" in warning
