import struct

import numpy as np
import pytest

from sylvian.errors import InputError
from sylvian.io.dataset import open_group
from sylvian.io.grouping import FileGroup
from sylvian.io.options import CntOptions
from sylvian.io.readers import Files, OpenQuestionError, cnt
from tests.support.formats import bad_spans, cut, opened, replace, save_cnt, warned
from tests.support.recordings import events_of


def eeg(dtype, *, size=30, n_channels=4, n_samples=600, shared=0.0, seed=0):
    """Smooth, as EEG is. `shared` adds what all channels pick up alike."""
    steps = np.random.default_rng(seed).normal(0, size, (n_channels + 1, n_samples))
    return np.cumsum(steps[1:] + shared * steps[0], axis=1).astype(dtype)


@pytest.mark.parametrize(
    ("dtype", "size"), [("<i2", 2), ("<i2", 100), ("<i4", 2), ("<i4", 100), ("<i4", 5000)]
)
@pytest.mark.parametrize(("n_channels", "shared"), [(4, 0), (5, 0), (32, 2)])
def test_the_samples_decide_their_size(tmp_path, dtype, size, n_channels, shared):
    samples = eeg(dtype, size=size, n_channels=n_channels, shared=shared)
    _, raw = opened(save_cnt(tmp_path / "a.cnt", samples))
    np.testing.assert_allclose(raw.get_data(), samples * 1e-6, rtol=1e-6)


@pytest.mark.parametrize(
    ("dtype", "clues"),
    [("<i2", {"stated": 600}), ("<i4", {"stated": 600}), ("<i2", {"events": [(101, 7, 0)]})],
)
def test_the_header_decides_where_the_samples_cannot(tmp_path, dtype, clues):
    contents, _ = opened(save_cnt(tmp_path / "a.cnt", np.zeros((4, 600), dtype), **clues))
    assert contents.n_samples == 600


@pytest.mark.parametrize("dtype", ["<i2", "<i4"])
@pytest.mark.parametrize("loud", [False, True])
def test_what_nothing_decides_is_asked(tmp_path, dtype, loud):
    samples = np.random.default_rng(0).integers(0, np.iinfo(dtype).max, (4, 600)).astype(dtype)
    path = save_cnt(tmp_path / "a.cnt", samples * loud, events=[(100, 7, 0)])
    with pytest.raises(OpenQuestionError) as asked:
        open_group(tmp_path, FileGroup(format="cnt", files={path.name: "main"}))
    assert (asked.value.option, list(asked.value.choices)) == ("data_format", ["int16", "int32"])
    assert events_of(path, data_format=samples.dtype.name) == [(99, "7")]


def test_an_answer_against_the_evidence_is_doubted(shared_data):
    contents, _ = opened(shared_data / "cnt" / "scan41_short.cnt", data_format="int32")
    assert warned(contents, "fit the other choice")


def test_a_wrong_count_in_the_header_loses_no_event(tmp_path):
    path = save_cnt(tmp_path / "a.cnt", eeg("<i2"), stated=77, events=[(500, 7, 0)])
    contents, _ = opened(path)
    assert (contents.n_samples, contents.events) == (600, {"7": 1})
    assert warned(contents, "header counts 77")


def test_pauses_and_rejected_blocks_are_bad(tmp_path):
    events = [(101, 0, 0xC0), (151, 0, 0xD0), (300, 0, 0xE0), (600, 0, 0xE0)]
    _, raw = opened(save_cnt(tmp_path / "a.cnt", eeg("<i2"), events=events))
    assert bad_spans(raw) == [(100, 50), (300, 0)]


def test_a_patients_name_in_any_code_page_is_never_read(tmp_path):
    path = save_cnt(tmp_path / "a.cnt", eeg("<i2"), patient="Jörg Weiß".encode("latin-1"))
    replace(path, b"E3\0\0", b"VEOG")
    contents, raw = opened(path)
    assert (raw.info["subject_info"], contents.channels["VEOG"]) == (None, "eog")


def test_a_file_cut_within_its_events(tmp_path):
    path = save_cnt(tmp_path / "a.cnt", eeg("<i2"), events=[(100, 1, 0), (200, 2, 0)])
    cut(path, -19)
    with pytest.raises(InputError, match="cut short"):
        opened(path)


def save_long(path, n_samples, kind, position):
    """With a hole for all but its last 600 samples, which are returned, and one event."""
    samples = eeg("<i4")
    header = bytearray(save_cnt(path, samples, stated=n_samples).read_bytes()[:1200])
    upper, lower = divmod(len(header) + 16 * n_samples, 2**32)
    struct.pack_into("<I", header, 16, upper)
    struct.pack_into("<I", header, 886, lower)
    with path.open("wb") as file:
        file.write(header)
        file.seek(16 * (n_samples - 600), 1)
        file.write(samples.T.tobytes() + struct.pack("<BiiH2xI11x", kind, 19, 0, 7, position))
    return samples * 1e-6


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # MNE's, about the blank header
@pytest.mark.parametrize(
    ("n_samples", "kind", "position", "sample"),
    [
        (200_000_000, 2, 1200 + 16 * 199_999_000, 199_998_999),
        (300_000_000, 3, 299_999_000, 299_998_924),  # MNE takes off the header, and one
    ],
    ids=["3.2 GB", "4.8 GB"],
)
def test_files_past_2_gb(tmp_path, n_samples, kind, position, sample):
    end = save_long(path := tmp_path / "a.cnt", n_samples, kind, position)
    raw = cnt.read(Files({path: "main"}), CntOptions(), warnings := [])
    assert (raw.n_times, round(raw.annotations.onset[0] * 250)) == (n_samples, sample)
    np.testing.assert_allclose(raw.get_data(start=n_samples - 600), end, rtol=1e-6)
    assert any("76 samples later" in text for text in warnings) == (kind == 3)


def test_positions_that_have_overflowed_are_refused(tmp_path):
    save_long(path := tmp_path / "a.cnt", 300_000_000, 2, 5000)
    with pytest.raises(InputError, match="overflowed"):
        cnt.read(Files({path: "main"}), CntOptions(), [])
