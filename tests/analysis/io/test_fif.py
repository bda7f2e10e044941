import gzip
import shutil

import mne
import numpy as np
import pytest

from sylvian.errors import InputError
from sylvian.io.dataset import scan
from sylvian.io.events import epoch_names
from sylvian.io.recordings import read_recording
from tests.support.recordings import make_raw, save


@pytest.fixture
def split(tmp_path):
    raw = make_raw(200_000, first_samp=77)
    save(raw, tmp_path / "a_raw.fif", split_size="2.2MB", buffer_size_sec=100)
    assert len(list(tmp_path.iterdir())) == 3
    return raw


def make_epochs(n_epochs=4, n_samples=50):
    data = np.random.default_rng(0).normal(size=(n_epochs, 4, n_samples))
    events = np.array([(1000 * index, 0, 1 + index % 2) for index in range(n_epochs)])
    return mne.EpochsArray(data, make_raw().info, events, -0.1, {"pa": 1, "ta": 2}, verbose="error")


def rename_all(folder, old, new):
    for path in list(folder.iterdir()):
        path.rename(folder / path.name.replace(old, new))


@pytest.mark.parametrize("name", ["a_raw", "sub-05_meg"])
def test_parts_are_one_recording_even_when_renamed(tmp_path, split, name):
    rename_all(tmp_path, "a_raw", name)
    [source] = scan(tmp_path / f"{name}.fif")
    raw = read_recording(source)
    assert not raw.preload
    np.testing.assert_allclose(raw.copy().get_data(), split.get_data(), rtol=1e-6)


@pytest.mark.parametrize("part", ["a_raw.fif", "a_raw-1.fif", "a_raw-2.fif"])
def test_a_missing_part_is_named(tmp_path, split, part):
    (tmp_path / part).unlink()
    with pytest.raises(InputError, match=f"{part}, is missing"):
        scan(tmp_path)


def test_a_run_named_like_a_part_is_not_joined(tmp_path):
    for name in ("a_raw.fif", "a_raw-1.fif"):
        save(make_raw(), tmp_path / name)
    with pytest.raises(InputError, match="which is complete"):
        scan(tmp_path)


def test_renamed_parts_of_epochs(tmp_path):
    epochs = make_epochs(200, 900)
    save(epochs, tmp_path / "a-epo.fif", split_size="2.2MB")
    rename_all(tmp_path, "a-", "sub-01-")
    [source] = scan(tmp_path)
    assert len(source.files) > 1
    np.testing.assert_allclose(read_recording(source).get_data(), epochs.get_data(), rtol=1e-6)


@pytest.mark.parametrize("suffix", [".fif", ".fif.gz"])
def test_contents_decide_between_raw_and_epochs(tmp_path, suffix):
    save(make_epochs(), tmp_path / f"sub-1_raw{suffix}")
    save(make_raw(), tmp_path / f"sub-2-epo{suffix}")
    epochs, raw = scan(tmp_path)
    assert (epochs.format, epochs.contents.events) == ("mne-epochs", {"pa": 2, "ta": 2})
    assert epochs.contents.time_range == pytest.approx((-0.1, 0.39))
    assert epoch_names(read_recording(epochs)) == ["pa", "ta", "pa", "ta"]
    assert (raw.format, raw.contents.kind) == ("fif", "recording")


@pytest.mark.parametrize(
    ("file", "holds"),
    [
        ("megin-sample/sample_audvis_trunc-cov.fif", "a covariance"),
        ("megin-mne/test-ave.fif.gz", "evoked averages"),
    ],
)
def test_other_contents_are_named(tmp_path, shared_data, file, holds):
    shutil.copy(shared_data / file, tmp_path / f"sub-01_raw.{file.partition('.')[2]}")
    with pytest.raises(InputError, match=f"holds {holds}"):
        scan(tmp_path)


def test_a_real_megin_recording(shared_data):
    [source] = scan(shared_data / "megin-sample" / "sample_audvis_trunc_raw_sss.fif")
    kinds = list(source.contents.channels.values())
    assert (kinds.count("mag"), kinds.count("grad"), kinds.count("eeg")) == (102, 204, 60)
    assert source.contents.digitized


@pytest.mark.parametrize("name", ["a_raw.fif", "a_raw.fif.gz", "a-epo.fif"])
@pytest.mark.parametrize("kept", [0, 0.001, 0.05, 0.5, 0.97])
def test_a_file_cut_short_is_refused(tmp_path, name, kept):
    path = save(make_epochs() if "epo" in name else make_raw(), tmp_path / name)
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * kept)])
    with pytest.raises(InputError, match=name):
        scan(path)


def test_a_recording_cut_between_two_buffers_is_refused(tmp_path):
    path = save(make_raw(), tmp_path / "a_raw.fif", buffer_size_sec=1)
    content = path.read_bytes()
    last_buffer = content.rindex((300).to_bytes(4, "big") + (4).to_bytes(4, "big"))
    path.write_bytes(content[:last_buffer])
    with pytest.raises(InputError, match="cut short"):
        scan(path)


def test_active_shielding_must_be_allowed(tmp_path):
    raw = make_raw()
    with raw.info._unlock():
        raw.info["maxshield"] = True
    path = save(raw, tmp_path / "a_raw.fif")
    with pytest.raises(InputError, match="allow_maxshield"):
        scan(path)
    [source] = scan(path, {"allow_maxshield": True})
    assert "active shielding" in source.contents.warnings[0]


def test_compressed_parts(tmp_path, split):
    for path in list(tmp_path.iterdir()):
        path.with_suffix(".fif.gz").write_bytes(gzip.compress(path.read_bytes(), 0))
        path.unlink()
    [source] = scan(tmp_path)
    np.testing.assert_allclose(read_recording(source).get_data(), split.get_data(), rtol=1e-6)
