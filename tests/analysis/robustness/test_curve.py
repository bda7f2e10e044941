"""A check's numbers, against whole runs of its variants and on the authors' own data."""

import json

import numpy as np
import pytest
from mne_connectivity import spectral_connectivity_epochs
from scipy import stats

import sylvian
from sylvian.connectivity.measures import band_connectivity
from sylvian.references import bibtex_of
from sylvian.spectra.morlet import MorletBand, band_frequencies
from tests.support.mantegna import WINDOWS, write_table
from tests.support.sensors import RECIPE, write_cohort

EDGE = "windows.before.end + windows.after.start"
VARY = {
    "cycles_per_hz": [0.35],
    "measure": ["wpli_debiased"],
    EDGE: [0.3],
    "windows.before.start": [0.35],  # after the end, where the edge is at 0.3
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checked")
    data = write_cohort(folder / "data", 7, strength=1.5)

    def run(**changes):
        out = tmp_path_factory.mktemp("result")
        return sylvian.run(RECIPE | changes, data, out, cache=folder / "cache")

    return run


@pytest.fixture(scope="module")
def checked(run):
    return run(robustness={"vary": VARY})


def variant(result, **options):
    chosen = result.table("robustness_options").pivot(index="variant", columns="varied")
    own = (chosen["own"] == 1) | chosen["own"].columns.isin(options)
    for name, option in options.items():
        own[name] = chosen["option"][name] == option
    return result.table("robustness_variants").set_index("variant").loc[own.all(axis=1).idxmax()]


def assert_same_test(found, whole):
    test = whole.table("window_tests").query("test == 'before-after'").iloc[0]
    for ours, theirs in {"effect": "mean"}.items() | {(c, c) for c in ("ci_low", "t", "cohens_d")}:
        assert found[ours] == pytest.approx(test[theirs], rel=1e-9)


def test_a_variant_has_the_numbers_of_a_whole_run_with_its_settings(run, checked):
    assert_same_test(variant(checked), checked)
    windows = {"before": [0.2, 0.3], "after": [0.3, 0.6]}
    whole = run(cycles_per_hz=0.35, measure="wpli_debiased", windows=windows)
    options = {"cycles_per_hz": "0.35", "measure": "wpli_debiased", EDGE: "0.3"}
    assert_same_test(variant(checked, **options), whole)
    assert "wavelets of 0.35f cycles" in whole.methods


def test_leaving_a_subject_out_equals_a_run_without_them(run, checked):
    without = checked.table("robustness_without_subject").set_index("subject")
    assert_same_test(without.loc["03"], run(exclude_subjects=["03"]))


def test_the_rest_of_the_result_is_that_of_a_plain_run(run, checked):
    plain = run()
    for name in plain.table_names:
        assert plain.table(name).equals(checked.table(name))
    assert plain.summary["findings"] == checked.summary["findings"]
    assert bibtex_of(checked.methods).count("@") == bibtex_of(plain.methods).count("@") + 1


def test_the_planted_switch_holds_and_the_window_edge_matters_most(checked):
    assert checked.summary["robustness"]["joint_p"] == 1 / 64
    assert (checked.table("robustness_variants")["effect"] < 0).all()
    choices = checked.table("robustness_choices")
    assert choices["varied"].iloc[0].startswith("windows")
    assert (choices.groupby("varied")["variants"].sum() == 12).all()


def test_impossible_combinations_are_listed_and_not_hidden(checked):
    skipped = checked.table("robustness_skipped")
    assert len(skipped) == 4
    assert skipped["reason"].str.contains("must come before the end").all()
    assert any("lacks 4 variants" in warning for warning in checked.summary["warnings"])


def test_a_choice_that_changes_nothing_is_named(run, checked):
    idle = run(robustness={"vary": {"clusters.permutations": [500], EDGE: [0.3]}})
    [warning] = [each for each in idle.summary["warnings"] if "no further evidence" in each]
    assert "clusters.permutations" in warning
    assert "2 gave the very values of another" in idle.summary["robustness"]["sentences"][1]
    assert not any("no further evidence" in each for each in checked.summary["warnings"])


def test_a_check_is_reproduced_from_its_result(checked, tmp_path):
    folder = next(checked.path.parent.glob("checked*"))
    again = sylvian.run(checked.path, folder / "data", tmp_path / "out", cache=folder / "cache")
    assert again.provenance["rerun"]["outcome"] == "same"


def test_wavelets_of_another_width_match_mne_connectivity():
    signals = np.random.default_rng(0).standard_normal((2, 20, 251))
    band = MorletBand(band_frequencies(8, 12), 125, 251, np.arange(125, 226), 0.35)
    theirs = spectral_connectivity_epochs(
        signals.swapaxes(0, 1),
        method="wpli",
        indices=([0], [1]),
        sfreq=125,
        mode="cwt_morlet",
        cwt_freqs=band.frequencies,
        cwt_n_cycles=0.35 * band.frequencies,
        verbose="error",
    )
    ours = band_connectivity(signals, [(0, 1)], band, ["wpli"])["wpli"]
    np.testing.assert_allclose(ours, theirs.get_data()[..., 125:226].mean(axis=1), atol=1e-6)


def test_the_authors_contrast_holds_over_windows_and_the_cluster_test_finds_nothing(
    shared_data, tmp_path
):
    vary = {EDGE: [0.356, 0.456], "span.start": [0.1]}
    recipe = {"analysis": "lateralization", "windows": WINDOWS, "robustness": {"vary": vary}}
    result = sylvian.run(recipe, write_table(shared_data, tmp_path / "wpli.tsv"), tmp_path / "out")
    variants = result.table("robustness_variants")
    assert variants["p_two_sided"][0] == pytest.approx(0.009, abs=5e-4)
    values = result.table("robustness_subjects").pivot(index="subject", columns="variant")
    np.testing.assert_allclose(variants["p_two_sided"], stats.ttest_1samp(values, 0).pvalue)
    assert variants["effect"].nunique() == 6
    others = result.table("robustness_other_tests").set_index("test")["p"]
    assert others["The same test with runs of any length"] == pytest.approx(0.14, abs=0.04)
    assert "finds nothing" in json.dumps(result.summary["robustness"]["sentences"])
