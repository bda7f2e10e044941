import json
import tracemalloc

import mne
import numpy as np
import pytest

from sylvian import InputError
from sylvian.io.dataset import scan
from sylvian.io.marks import Marks
from sylvian.io.recordings import read_recording
from sylvian.quality.assess import assess
from sylvian.quality.excerpts import spectrum_excerpt, traces_excerpt
from sylvian.quality.store import Store, store_key
from tests.support.quality import SFREQ, noise, raw_of, store_of, with_events
from tests.support.recordings import save
from tests.support.sensors import fake_input


@pytest.mark.parametrize("name", ["ctf/somMDYO-18av.ds", "eeglab/eeglab_data_epochs_ica.set"])
def test_traces_are_the_samples_that_an_analysis_reads(shared_data, tmp_path, name):
    [source] = scan(shared_data / name)
    report = assess(source, tmp_path)
    data = read_recording(source).get_data([channel.name for channel in report.channels])
    expected = np.hstack(data) if data.ndim == 3 else data
    found, _ = Store(tmp_path).bins([*range(len(expected))], 1, range(report.n_samples))
    assert (np.abs(found - expected).max(axis=1) <= np.ptp(expected, axis=1) / 1e5).all()


def test_events_and_bad_spans_count_from_the_first_sample(tmp_path):
    raw = with_events(raw_of(noise(), first_samp=5000), "pa", "BAD_blink", "ta", "pa")
    assert json.loads(store_of(raw, tmp_path).timeline_json()) == {
        "event_names": ["pa", "ta"],
        "event_samples": [200, 600, 800],
        "event_kinds": [0, 1, 0],
        "bad_spans": [{"onset": 2, "duration": 0.5, "description": "BAD_blink"}],
    }


@pytest.mark.parametrize("n_samples", [1, 3, 100, 500])
@pytest.mark.parametrize("value", [None, 0.0, np.nan])
def test_short_constant_and_empty_recordings_can_be_shown(tmp_path, n_samples, value):
    data = noise(5)[:, :n_samples] if value is None else np.full((5, n_samples), value)
    store = store_of(raw_of(data, ["mag"] * 4 + ["misc"]), tmp_path)
    assert store.tile(1, 0, 0).shape == (2, 5, n_samples)
    excerpts = [traces_excerpt(store, [], 0, None, 50), spectrum_excerpt(store, "mag", "E0", [])]
    assert json.dumps(excerpts, allow_nan=False)
    if value is not None:
        assert len(store.report.suggestions) == 4


def test_memory_and_store_stay_well_under_the_recording(tmp_path, monkeypatch):
    monkeypatch.setattr("sylvian.quality.signals._VALUES_A_PIECE", 1)
    monkeypatch.setattr("sylvian.quality.assess._TINY_STORE", 0)
    monkeypatch.setattr("sylvian.quality.assess._SMALL_STORE", 0)
    data = np.random.default_rng(0).integers(-999, 999, (16, 400_000)) * 1e-6
    [source] = scan(save(raw_of(data, sfreq=1000), tmp_path / "a_raw.fif", fmt="short"))
    tracemalloc.start()
    assess(source, tmp_path / "store")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < data.nbytes / 8
    stored = sum(path.stat().st_size for path in (tmp_path / "store").iterdir())
    assert stored < 0.4 * source.files[0].size


def test_a_full_disk_is_found_before_anything_is_written(tmp_path):
    with pytest.raises(InputError, match="Free some space"):
        store_of(raw_of(noise()), tmp_path / "store", room=1000)
    assert not (tmp_path / "store").exists()


def test_a_file_that_breaks_midway_says_where(tmp_path):
    path = save(raw_of(noise(4)), tmp_path / "a_raw.fif")
    raw = mne.io.read_raw(path, verbose="error")
    path.write_bytes(path.read_bytes()[:30_000])
    with pytest.raises(InputError, match="after 0 s cannot all be read"):
        store_of(raw, tmp_path / "store")


def test_the_key_follows_files_and_options_but_not_marks_or_labels():
    source = fake_input()
    same = {"marks": Marks(bad_channels=["a"]), "subject": "02", "empty_room": True}
    assert store_key(source.model_copy(update=same)) == store_key(source)
    assert store_key(source.model_copy(update={"options": {"mask": 1}})) != store_key(source)
    assert store_key(fake_input(sha="other")) != store_key(source)


def layout_of(raw, folder):
    layout = store_of(raw, folder).report.groups[0].layout
    return layout, layout and dict(zip(raw.ch_names, layout.points, strict=True))


def test_eeg_without_positions_gets_standard_ones_and_says_so(tmp_path):
    names = ["Fpz.", "EEG T7-REF", "t8", "Oz", "Cz", "X9"]
    layout, at = layout_of(raw_of(noise(6), "eeg", names), tmp_path)
    assert "Standard 10-05" in layout.note and "1 of 6 channels" in layout.note
    expected = [(0, 1), (-1, 0), (1, 0), (0, -1), (0, 0)]
    np.testing.assert_allclose([at[name] for name in names[:5]], expected, atol=0.2)
    assert at["X9"] is None
    numbered = [f"C{n}" for n in range(1, 17)]
    assert layout_of(raw_of(noise(), "eeg", numbered), tmp_path)[0] is None


def test_meg_sensors_lie_on_the_side_that_their_names_give(tmp_path):
    info = mne.channels.read_meg_canonical_info("ctf151")
    raw = mne.io.RawArray(noise(151, 1), info, verbose="error")
    _, at = layout_of(raw, tmp_path)
    for start, axis, sign in (("ML", 0, -1), ("MR", 0, 1), ("MZF", 1, 1), ("MZO", 1, -1)):
        assert min(sign * point[axis] for name, point in at.items() if name.startswith(start)) > 0


def test_a_grid_is_seen_from_the_side_that_shows_it(tmp_path):
    raw = raw_of(noise(4, 400 / SFREQ))
    for channel, (y, z) in zip(raw.info["chs"], [(0, 0), (4, 0), (0, 2), (4, 2)], strict=True):
        channel["loc"][:3] = -0.06, y / 100, z / 100
    layout, _ = layout_of(raw, tmp_path)
    assert layout.points == [(-1, -0.5), (1, -0.5), (-1, 0.5), (1, 0.5)]
    assert "y to the right and z up" in layout.note
