import mne
import numpy as np
import pytest

from sylvian.io.dataset import scan
from sylvian.quality.assess import assess
from tests.support.quality import SFREQ, noise, raw_of, store_of


def suggested(raw, folder):
    found = store_of(raw, folder).report.suggestions
    return {each.channel: f"{each.fault}: {each.reason}" for each in found}


@pytest.mark.parametrize("scale", [1e-9, 1e7])
def test_finds_each_planted_fault_and_says_why(tmp_path, scale):
    rng, data = np.random.default_rng(1), noise(32, 40)
    times = np.arange(data.shape[1]) / SFREQ
    data[0] = 0.3
    data[1, 2000:4000] = data[1, 2000]
    data[2] /= 30
    data[3] += rng.normal(0, 6e-5, len(times))
    data[4] += 3e-4 * np.sin(2 * np.pi * 3 * times)
    data[5] += 3e-4 * np.sin(2 * np.pi * 50 * times)
    data[6] += 3e-3 * (times % 16 > 8)
    data[7, :4000] = np.nan
    expected = ["flat: Constant throughout", "flat: Constant for 23%", "times weaker"]
    expected += ["from 20 to 100 Hz", "from 1 to 20 Hz", "the line noise", "noisy: Bursts or jumps"]
    expected += ["missing: No values for 50%"]
    found = suggested(raw_of(data * scale), tmp_path)
    assert list(found) == [f"E{n}" for n in range(8)]
    for words, reason in zip(expected, found.values(), strict=True):
        assert words in reason


def test_flat_channels_are_those_that_mne_finds(tmp_path):
    data = noise(8, 100)
    for channel, seconds in enumerate([100, 40, 8, 3, 0.5]):
        data[channel, : round(seconds * SFREQ)] = 1e-5
    raw = raw_of(data)
    _, expected = mne.preprocessing.annotate_amplitude(raw, flat=0, verbose="error")
    assert list(suggested(raw, tmp_path)) == expected == ["E0", "E1", "E2"]


@pytest.mark.parametrize("seconds", [1, 20])
def test_noise_gets_no_suggestion(tmp_path, seconds):
    for seed, count in enumerate([4, 8, 64, 300]):
        assert not suggested(raw_of(noise(count, seconds, seed)), tmp_path)


def test_the_spread_of_a_clean_head_gets_next_to_none(tmp_path):
    """Gains that differ, alpha at the back, blinks at the front, a cough and padding at the end."""
    times = np.arange(4000) / SFREQ
    frontness = np.linspace(0, 1, 64)[:, None]
    count = 0
    for seed in range(8):
        data = noise(64, seed=seed)
        data += 3e-5 * (1 - frontness) ** 4 * np.sin(2 * np.pi * 10 * times)
        data += 2e-4 * frontness**8 * np.exp(-((times % 5 - 2) ** 2) / 0.01)
        data[:, 1000:1200] *= 20
        data[:, -600:] = 0
        data *= np.random.default_rng(seed).lognormal(0, 0.3, (64, 1))
        count += len(suggested(raw_of(data), tmp_path))
    assert count / (8 * 64) < 0.005


def test_only_channels_of_the_brain_and_of_one_kind_are_compared(tmp_path):
    types = ["mag"] * 16 + ["ecog"] * 6 + ["ref_meg", "misc", "eog", "stim"]
    data = noise(26)
    data[:16] *= 1e-8
    data[:5] *= 30  # magnetometers among gradiometers, which MNE calls mag too
    data[22:] = 0
    raw = raw_of(data, types)
    for channel in raw.info["chs"][5:16]:
        channel["coil_type"] = mne.io.constants.FIFF.FIFFV_COIL_CTF_GRAD + (3 << 16)
    report = store_of(raw, tmp_path).report
    counts = {group.key: group.count for group in report.groups}
    assert counts == {"axial": 11, "mag": 5, "ecog": 6, "ref_meg": 1, "other": 3}
    assert not report.suggestions


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("megin-sample/sample_audvis_trunc_raw_sss.fif", ["EEG 053"]),  # the dataset's known one
        ("eeglab/eeglab_data.set", []),
        ("kit-mne/test.sqd", []),
        ("ctf/somMDYO-18av.ds", []),
    ],
)
def test_real_recordings(shared_data, tmp_path, name, expected):
    assert assess(scan(shared_data / name)[0], tmp_path).summary.suggested == expected
