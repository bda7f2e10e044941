import wave

import numpy as np
import pytest
import soundfile

from sylvian.errors import InputError
from sylvian.io.attachments import inspect_attachment
from sylvian.io.attachments.audio import read_audio
from tests.support.attachments import opened

SOUND = np.random.default_rng(0).integers(-9000, 9000, (20_000, 2)) / 2**15


def test_real_files_against_the_standard_library(shared_data):
    paths = [*shared_data.glob("speech-textgrid/*.wav"), shared_data / "ema-ag501" / "0023.wav"]
    assert len(paths) == 4
    for path in paths:
        with wave.open(str(path)) as file:
            rate, count = file.getframerate(), file.getnframes()
            expected = np.frombuffer(file.readframes(count), "<i2") / 2**15
        np.testing.assert_array_equal(read_audio(path)[0], [expected])
        numbers = {"kind": "audio", "sfreq": rate, "n_samples": count, "n_channels": 1}
        assert inspect_attachment(opened(path)).items() >= numbers.items()


@pytest.mark.parametrize("format", ["WAV", "WAVEX", "RF64", "FLAC"])
def test_a_file_reads_whole_or_not_at_all(tmp_path, format):
    path = tmp_path / "a.wav"
    soundfile.write(path, SOUND, 16_000, format=format)
    np.testing.assert_array_equal(read_audio(path)[0], SOUND.T)
    whole = path.read_bytes()
    for length in (len(whole) // 2, len(whole) - 8):
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match=r"a\.wav is cut short"):
            opened(path)


def test_a_stream_states_no_length(tmp_path):
    path = tmp_path / "a.wav"
    soundfile.write(path, SOUND, 16_000)
    whole = path.read_bytes()
    path.write_bytes(whole[:40] + b"\xff" * 4 + whole[44:])
    assert opened(path).contents.n_samples == len(SOUND)


def test_a_file_that_is_not_audio(tmp_path):
    with pytest.raises(InputError, match=r"a\.flac cannot be read as WAV or FLAC"):
        opened(tmp_path / "a.flac", "just words")
