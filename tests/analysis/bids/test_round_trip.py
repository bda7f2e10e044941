import json

import mne
import numpy as np
import pandas as pd
import pytest
from edfio import Bdf, BdfSignal

import sylvian
from sylvian.bids import fif, precision
from sylvian.io.dataset import scan
from sylvian.io.events import epoch_names, is_event
from sylvian.io.marks import Marks, Span
from sylvian.io.recordings import SIMULATED, read_recording
from tests.support import sensors
from tests.support.exports import annotated, events, export, make_meg, one, through_mne_bids
from tests.support.recordings import make_raw, save

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

# The error that each may have, relative to a sample.
REAL = {
    "cnt/scan41_short.cnt": 1e-15,
    "ctf/somMDYO-18av.ds": 1e-15,
    "ecog-mne/sample_ecog_ieeg.fif": 1e-15,
    "eeg-formats/test.bdf": 6e-8,
    "eeg-formats/test.edf": 6e-8,
    "eeg-formats/test.vhdr": 1e-15,
    "eeglab/eeglab_data.set": 1e-15,
    "kit-mne/test.sqd": 6e-8,
    "megin-sample/sample_audvis_trunc_raw_sss.fif": 0,
}
KIT_OPTIONS = {"slope": "+", "stim": "<"}


def places(data):
    return np.nan_to_num([channel["loc"][:3] for channel in data.info["chs"]])


@pytest.mark.parametrize("name", REAL)
def test_a_real_recording_reads_back_through_both_readers(shared_data, tmp_path, name):
    source = one(shared_data / name, KIT_OPTIONS if name.endswith(".sqd") else {})
    [written] = export([source], tmp_path).written
    [copy] = scan(tmp_path)
    original, own = read_recording(source), read_recording(copy)
    other = through_mne_bids(tmp_path, written)
    samples = original.get_data()
    for again in (own, other):
        assert (np.abs(again.get_data() - samples) <= REAL[name] * np.abs(samples)).all()
        assert again.ch_names == original.ch_names
        assert again.get_channel_types() == original.get_channel_types()
        assert again.info["sfreq"] == original.info["sfreq"]
        assert set(again.info["bads"]) == set(original.info["bads"])
        assert again.compensation_grade == original.compensation_grade
        assert len(again.info["projs"]) == len(original.info["projs"])
        np.testing.assert_allclose(places(again), places(original), atol=1e-7)
    expected = events(source, original)
    assert events(copy, own) == expected
    assert [row[:2] for row in annotated(other) if is_event(row[1])] == expected
    assert copy.contents.digitized == source.contents.digitized
    # BIDS has no name for a head frame in iEEG.
    assert ["(head)" in note for note in written.notes] == [True] * ("ecog" in name)

    if name.startswith("kit"):
        assert copy.contents.events != one(shared_data / name).contents.events
    if name.startswith("ctf"):
        before, after = (r.apply_gradient_compensation(1).get_data("mag") for r in (original, own))
        np.testing.assert_allclose(after, before, atol=1e-5 * np.abs(before).max())
    if name.startswith("megin"):
        assert own.info["dig"] == original.info["dig"]
        ranks = [mne.compute_rank(raw, "info", verbose="error") for raw in (original, own)]
        assert ranks[0] == ranks[1] and ranks[0]["meg"] < 100


@pytest.mark.parametrize("name", ["eeglab/eeglab_data_epochs_ica.set", "kit-mne/test-epoch.raw"])
def test_epochs_go_under_derivatives_without_those_marked_bad(shared_data, tmp_path, name):
    source = one(shared_data / name, marks=Marks(bad_epochs=[0]))
    [written] = export([source], tmp_path).written
    assert written.path.startswith("derivatives/epochs/sub-01/") and written.path.endswith(
        "-epo.fif"
    )
    [copy] = scan(tmp_path / "derivatives" / "epochs")
    original, again = read_recording(source), read_recording(copy)
    np.testing.assert_allclose(again.get_data(), original.get_data(), rtol=6e-8)
    assert epoch_names(again) == epoch_names(original)
    assert len(again) == sum(source.contents.events.values()) - 1
    assert again.tmin == original.tmin


@pytest.mark.parametrize("make", [make_raw, make_meg])
def test_names_samples_durations_and_marks_hold_with_a_first_sample(tmp_path, make):
    names = [
        "go/left",
        "a, b",
        "two  words",
        "größe",
        "01",
        "1.0",
        "-1",
        "+",
        "NA",
        'say "a"',
        "#3",
    ]
    raw = make(first_samp=12_345, triggers=[(800, 7, 5), (100, 9, 5)])
    raw.set_meas_date(1e9)
    onsets = 1 + 0.5 * np.arange(len(names))
    raw.set_annotations(mne.Annotations(onsets, 0.25, names))
    marks = Marks(bad_channels=raw.ch_names[:1], bad_spans=[Span(onset=9, duration=0.5)])
    source = one(save(raw, tmp_path / "sub-01_raw.fif"), marks=marks)
    [written] = export([source], tmp_path / "out").written
    # The trigger at 100 is the first annotation over again.
    expected = [(100 + 50 * n, name, 0.25) for n, name in enumerate(names)]
    expected += [(800, "7", 0), (900, "BAD_manual", 0.5)]
    [copy] = scan(tmp_path / "out")
    for again in (read_recording(copy), through_mne_bids(tmp_path / "out", written)):
        assert annotated(again) == expected
        assert again.info["bads"] == raw.ch_names[:1]
    assert events(copy) == [row[:2] for row in expected[:-1]]
    assert written.notes == []


def test_names_that_a_reader_would_change_are_renamed_openly_and_stay_apart(tmp_path):
    names = {
        "1,5": "1, 5 (2)",
        "1, 5": "1, 5",
        "n/a": "_n/a",
        "=A1": "_=A1",
        '"a': '_"a',
        "a\tb": "a b",
    }
    raw = make_raw().set_annotations(mne.Annotations(np.arange(1, 7), 0, list(names)))
    [written] = export([one(save(raw, tmp_path / "a_raw.fif"))], tmp_path / "out").written
    expected = list(names.values())
    assert [name for _, name in events(scan(tmp_path / "out")[0])] == expected
    assert list(through_mne_bids(tmp_path / "out", written).annotations.description) == expected
    assert len(written.notes) == 5


def test_events_from_a_table_replace_the_triggers(tmp_path):
    save(make_raw(first_samp=50, triggers=[(300, 1, 5)]), tmp_path / "in/sub-01_task-a_eeg.fif")
    table = "onset\tduration\ttrial_type\tvalue\n1.5\t0.2\t口\t1\n2.5\tn/a\t口\t2\n"
    (tmp_path / "in/sub-01_task-a_events.tsv").write_text(table, encoding="utf-8")
    inputs = scan(tmp_path / "in", {"event_column": "trial_type/value"})
    [written] = export(inputs, tmp_path / "out").written
    assert events(scan(tmp_path / "out")[0]) == [(150, "口/1"), (250, "口/2")]
    again = through_mne_bids(tmp_path / "out", written)
    assert annotated(again) == [(150, "口/1", 0.2), (250, "口/2", 0)]


@pytest.mark.parametrize("make", [make_raw, make_meg])
@pytest.mark.parametrize("triggers", [[], [(300, 1, 5)]])
def test_no_events_stay_none_even_in_a_task_called_noise(tmp_path, make, triggers):
    path = save(make(triggers=triggers), tmp_path / "sub-01_task-noise_raw.fif")
    [written] = export([one(path, {"events_from": "annotations"})], tmp_path / "out").written
    [copy] = scan(tmp_path / "out")
    assert events(copy) == annotated(through_mne_bids(tmp_path / "out", written)) == []
    assert copy.contents.channels["STI 014"] == ("misc" if triggers else "stim")
    assert len(written.notes) == len(triggers)


def test_every_step_of_24_bits_survives_a_large_offset(tmp_path):
    counts = np.random.default_rng(0).integers(-300, 300, 2000) + np.array([[8_300_000], [-5e6]])
    step = 524_287 / (2**24 - 1)
    signals = [
        BdfSignal(
            (row + 2**23) * step - 262_144,
            500,
            label=f"C{n}",
            physical_dimension="uV",
            physical_range=(-262_144, 262_143),
        )
        for n, row in enumerate(counts)
    ]
    Bdf(signals).write(tmp_path / "a.bdf")
    export([one(tmp_path / "a.bdf")], tmp_path / "out")
    original, again = (read_recording(scan(tmp_path / p)[0]).get_data() for p in ("a.bdf", "out"))
    np.testing.assert_allclose(np.diff(again) * 1e6 / step, np.diff(counts), atol=1e-3)
    assert np.abs(again - original).max() <= step * 1e-6 / 4


def test_a_long_recording_is_split_and_never_read_whole(tmp_path, monkeypatch):
    raw = make_meg(60_000, sfreq=1000.0, first_samp=77, triggers=[(59_000, 3, 5)])
    source = one(save(raw, tmp_path / "sub-01_task-a_raw.fif", fmt="double"))
    monkeypatch.setattr(fif, "PART_BYTES", 1_700_000)
    monkeypatch.setattr(precision, "BLOCK_VALUES", 30_000)
    sizes, read = [], mne.io.BaseRaw._read_segment

    def spy(self, *arguments, **keywords):
        data = read(self, *arguments, **keywords)
        sizes.append(data.size * (len(data) > 1))  # the trigger channel alone may be read whole
        return data

    with monkeypatch.context() as patch:
        patch.setattr(mne.io.BaseRaw, "_read_segment", spy)
        [written] = export([source], tmp_path / "out").written
    assert 0 < max(sizes) <= 30_000
    parts = sorted((tmp_path / "out").rglob("*.fif"))
    assert len(parts) == 3 and written.path.endswith("task-a_split-01_meg.fif")
    assert not any(b".draft" in part.read_bytes() for part in parts)
    [copy] = scan(tmp_path / "out")
    for again in (read_recording(copy), through_mne_bids(tmp_path / "out", written)):
        assert np.array_equal(again.get_data(), raw.get_data())
        assert annotated(again) == [(59_000, "3", 0)]


def test_runs_with_different_electrodes_each_keep_their_own(tmp_path):
    for run, shift in ((1, 0), (2, 0.01), (3, None)):
        raw = make_raw(seed=run)
        if shift is not None:
            points = {"C3": [-0.06, shift, 0.06], "C4": [0.06, 0, 0.06], "Cz": [0, 0, 0.09]}
            raw.set_montage(mne.channels.make_dig_montage(points, coord_frame="head"))
        save(raw, tmp_path / f"in/sub-01_task-a_run-{run}_raw.fif")
    sources = scan(tmp_path / "in")
    report = export(sources, tmp_path / "out")
    for source, copy, written in zip(sources, scan(tmp_path / "out"), report.written, strict=True):
        for again in (read_recording(copy), through_mne_bids(tmp_path / "out", written)):
            np.testing.assert_allclose(places(again), places(read_recording(source)), atol=1e-7)


@pytest.mark.parametrize("system", ["ACPC", "MNI152Lin"])
def test_intracranial_electrodes_keep_their_frame_and_region(tmp_path, system):
    raw = make_raw().set_channel_types({"C3": "ecog", "C4": "ecog", "Cz": "seeg"})
    stem = tmp_path / f"in/sub-01/ieeg/sub-01_space-{system}"
    save(raw, stem.with_name("sub-01_task-a_ieeg.fif"))
    table = "name\tx\ty\tz\tregion\tby\nC3\t-60\t5\t20\tSTG\tRoe\nC4\t-55\t-15\t30\tIFG\tRoe\n"
    stem.with_name(f"{stem.name}_electrodes.tsv").write_text(table)
    frame = {"iEEGCoordinateSystem": system, "iEEGCoordinateUnits": "mm"}
    stem.with_name(f"{stem.name}_coordsystem.json").write_text(json.dumps(frame))
    [source] = scan(tmp_path / "in")
    [written] = export([source], tmp_path / "out").written
    original, again = read_recording(source), read_recording(scan(tmp_path / "out")[0])
    for read in (again, through_mne_bids(tmp_path / "out", written)):
        np.testing.assert_allclose(places(read)[:2], [[-0.06, 0.005, 0.02], [-0.055, -0.015, 0.03]])
    assert again.info["chs"][0]["coord_frame"] == original.info["chs"][0]["coord_frame"]
    rows = pd.read_csv(tmp_path / f"out/sub-01/ieeg/{stem.name}_electrodes.tsv", sep="\t")
    assert list(rows) == ["name", "x", "y", "z", "size", "region"]
    assert list(rows["region"][:2]) == ["STG", "IFG"]


def test_projectors_of_eeg_are_kept_beside_the_dataset(tmp_path):
    raw = make_raw().set_eeg_reference(projection=True, verbose="error")
    [written] = export([one(save(raw, tmp_path / "a_raw.fif"))], tmp_path / "out").written
    [header] = (tmp_path / "out/derivatives/headers").rglob("*-info.fif")
    assert [item["desc"] for item in mne.io.read_info(header)["projs"]] == ["Average EEG reference"]
    assert "derivatives/headers" in written.notes[0]


@pytest.mark.parametrize(
    "name", ["sub-01_ses-20190304_erm", "sub-emptyroom_ses-20190304_task-noise"]
)
def test_an_empty_room_reads_back_as_one_under_no_real_date(tmp_path, name):
    day = 1.5517e9 if name.endswith("noise") else None
    save(make_meg().set_meas_date(day), tmp_path / "in/sub-01_ses-20190304_task-a_meg.fif")
    save(make_meg(seed=1).set_meas_date(day), tmp_path / f"in/{name}_meg.fif")
    export(scan(tmp_path / "in", everything=True), tmp_path / "out")
    copies = [c for c in scan(tmp_path / "out", everything=True) if c.contents.has_signals]
    labels = [(copy.subject, copy.session, copy.empty_room) for copy in copies]
    assert labels == [("01", "01", False), ("emptyroom", "19000101", True)]
    sidecar = json.loads(copies[0].path.with_suffix(".json").read_text())
    assert sidecar["AssociatedEmptyRoom"] == [f"bids::{copies[1].files[0].path}"]


@pytest.mark.parametrize("make", [make_meg, make_raw])
def test_simulated_data_stays_labelled(make, tmp_path):
    raw = make()
    raw.info["description"] = f"{SIMULATED} for Anna"
    export([one(save(raw, tmp_path / "a_raw.fif"))], tmp_path / "out")
    [copy] = scan(tmp_path / "out")
    assert copy.contents.simulated and b"Anna" not in copy.path.read_bytes()
    assert (tmp_path / "out/README").read_text().startswith(SIMULATED)


def test_a_lateralization_of_the_export_gives_the_numbers_of_the_source(tmp_path):
    for number in (1, 2):
        raw = sensors.make_raw(number, trials=12, strength=2, first_samp=321)
        raw.annotations.append(raw.first_time + 4.3, 0.2, "BAD_blink")
        save(raw, tmp_path / f"in/sub-0{number}_task-a_raw.fif")
    export(scan(tmp_path / "in"), tmp_path / "out")
    tables = []
    for name in ("in", "out"):
        sylvian.run(sensors.RECIPE, tmp_path / name, tmp_path / f"{name}-result")
        tables.append((tmp_path / f"{name}-result/tables/connectivity.tsv").read_text())
    assert tables[0] == tables[1] and tables[0].count("\n") > 100
