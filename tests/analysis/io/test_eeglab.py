import eeglabio.epochs
import eeglabio.raw
import h5py
import mne
import numpy as np
import pytest

from sylvian.errors import InputError
from sylvian.io.dataset import scan
from sylvian.io.recordings import read_recording
from tests.support.recordings import events_of, save_eeglab


def samples(path):
    [source] = scan(path)
    return read_recording(source).get_data()


def test_real_continuous_data_matches_mne(shared_data):
    path = shared_data / "eeglab" / "eeglab_data.set"
    reference = mne.io.read_raw_eeglab(path, verbose="error")
    events, codes = mne.events_from_annotations(reference, verbose="error")
    names = {code: name for name, code in codes.items()}
    assert events_of(path) == [(sample, names[code]) for sample, _, code in events]
    np.testing.assert_array_equal(samples(path), reference.get_data())


def test_real_epochs_are_named_by_the_event_at_time_zero(shared_data):
    path = shared_data / "eeglab" / "eeglab_data_epochs_ica.set"
    assert scan(path)[0].contents.events == {"square": 80}
    reference = mne.read_epochs_eeglab(path, verbose="error")
    np.testing.assert_array_equal(samples(path), reference.get_data())


def test_samples_inside_the_set_file(tmp_path):
    expected = save_eeglab(tmp_path / "a.set")
    np.testing.assert_allclose(samples(tmp_path), expected)


@pytest.mark.parametrize(
    ("header", "data"), [("b.set", "a.fdt"), ("b.set", "b.fdt"), ("a.set", "c.FDT")]
)
def test_renamed_files(tmp_path, header, data):
    expected = save_eeglab(tmp_path / "a.set", samples_in="a.fdt")
    (tmp_path / "a.set").rename(tmp_path / header)
    (tmp_path / "a.fdt").rename(tmp_path / data)
    np.testing.assert_allclose(samples(tmp_path), expected)


def test_renamed_headers_find_the_samples_they_name(tmp_path):
    expected = [
        save_eeglab(tmp_path / f"sub-{seed}.set", samples_in=name, seed=seed)
        for seed, name in enumerate(["y.fdt", "x.fdt"])
    ]
    np.testing.assert_allclose([read_recording(s).get_data() for s in scan(tmp_path)], expected)


def test_a_subject_never_borrows_anothers_samples(tmp_path):
    save_eeglab(tmp_path / "sub-1.set", samples_in="x.fdt")
    save_eeglab(tmp_path / "sub-2.set", samples_in="y.fdt")
    (tmp_path / "x.fdt").unlink()
    with pytest.raises(InputError, match=r"sub-1\.set needs its samples, x\.fdt"):
        scan(tmp_path)


@pytest.mark.parametrize("absolute", [False, True])
def test_a_header_cannot_reach_outside_its_folder(tmp_path, absolute):
    (tmp_path / "in").mkdir()
    outside = str(tmp_path / "other.fdt") if absolute else "../other.fdt"
    save_eeglab(tmp_path / "in" / "a.set", samples_in=outside)
    with pytest.raises(InputError, match="outside its folder"):
        scan(tmp_path / "in")


def test_samples_cut_short(tmp_path):
    save_eeglab(tmp_path / "a.set", samples_in="a.fdt")
    (tmp_path / "a.fdt").write_bytes(bytes(3000))
    with pytest.raises(InputError, match="3,000 bytes"):
        scan(tmp_path)


@pytest.mark.parametrize("boundary", ["boundary", -99.0])
def test_a_boundary_drops_only_the_trials_that_cross_it(tmp_path, boundary):
    events = [(7.0, 191.0, 0), (7.0, 192.0, 0), (boundary, 200.5, 250), (7.0, 201.0, 0)]
    save_eeglab(tmp_path / "a.set", events=events)
    assert events_of(tmp_path) == [(190, "7"), (191, "7"), (200, "7")]
    raw = read_recording(scan(tmp_path)[0])
    starts = np.array([(190, 0, 7), (191, 0, 7), (200, 0, 7)])
    epochs = mne.Epochs(raw, starts, 7, 0, 0.09, baseline=None, preload=True, verbose="error")
    assert epochs.events[:, 0].tolist() == [190, 200]


def test_matlab_v7_3_files(tmp_path):
    data = np.random.default_rng(0).normal(0, 1e-5, (3, 2, 100))
    marks = [["pa", "ta"], np.array([0.1, 0.5]), np.zeros(2)]
    continuous, epoched = tmp_path / "a.set", tmp_path / "b.set"
    layout = {"ch_names": ["C3", "C4"], "ch_locs": np.eye(2, 3) * 0.09, "fmt": "v7.3"}
    eeglabio.raw.export_set(str(continuous), data[0], 100, annotations=marks, **layout)
    events = np.array([(100, 0, 1), (300, 0, 2), (500, 0, 1)])
    codes = {"pa": 1, "ta": 2}
    eeglabio.epochs.export_set(
        str(epoched), data, 100, events, -0.2, 0.79, event_id=codes, **layout
    )
    assert h5py.is_hdf5(continuous) and h5py.is_hdf5(epoched)
    np.testing.assert_allclose(samples(continuous), data[0], rtol=1e-6)
    assert events_of(continuous) == [(10, "pa"), (50, "ta")]
    np.testing.assert_allclose(samples(epoched), data, rtol=1e-6)
    assert scan(epoched)[0].contents.events == {"pa": 2, "ta": 1}

    continuous.write_bytes(continuous.read_bytes()[:-200])
    with pytest.raises(InputError, match="cut short"):
        scan(continuous)
