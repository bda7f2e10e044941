from datetime import UTC, datetime

import mne
import numpy as np
import pytest

from sylvian.errors import InputError
from sylvian.io.dataset import scan
from tests.support.recordings import events_of, make_raw, save


def annotated(folder, onsets, names, **keywords):
    raw = make_raw(**keywords).set_annotations(mne.Annotations(onsets, 0, names))
    return save(raw, folder / "a_raw.fif")


@pytest.mark.parametrize("date", [None, datetime(2020, 1, 1, tzinfo=UTC)])
def test_samples_index_the_data_whatever_the_first_sample(tmp_path, date):
    raw = make_raw(first_samp=12_345, triggers=[(700, 5, 3)]).set_meas_date(date)
    raw.set_annotations(mne.Annotations([1.0, 2.57], 0, ["pa", "ta"]))
    assert events_of(save(raw, tmp_path / "a_raw.fif")) == [(100, "pa"), (257, "ta"), (700, "5")]


def test_marks_are_not_events_but_words_that_start_like_them_are(tmp_path):
    names = ["BAD_blink", "bad blink", "EDGE boundary", "boundary", "badge", "bada"]
    assert events_of(annotated(tmp_path, range(6), names)) == [(400, "badge"), (500, "bada")]


def test_events_stored_both_ways_count_once(tmp_path):
    triggers = [(100, 1, 5), (200, 1, 5), (300, 2, 5), (400, 9, 5)]
    path = annotated(tmp_path, [1, 2, 3.03], ["pa", "pa", "2"], triggers=triggers)
    assert events_of(path) == [(100, "pa"), (200, "pa"), (303, "2"), (400, "9")]
    assert [name for _, name in events_of(path, events_from="triggers")] == list("1129")
    assert len(events_of(path, events_from="annotations")) == 3


def test_a_comment_on_one_trigger_does_not_remove_it(tmp_path):
    triggers = [(100, 1, 5), (200, 1, 5), (300, 1, 5)]
    [source] = scan(annotated(tmp_path, [1], ["start"], triggers=triggers))
    assert source.contents.events == {"1": 3, "start": 1}


@pytest.mark.parametrize("seed", range(5))
def test_triggers_match_mne(tmp_path, seed):
    random = np.random.default_rng(seed)
    triggers = random.integers([0, 1, 1], [1000, 9, 30], (60, 3))
    raw = make_raw(triggers=triggers)
    expected = mne.find_events(raw, shortest_event=1, verbose="error")
    found = events_of(save(raw, tmp_path / "a_raw.fif"))
    assert found == [(sample, str(code)) for sample, _, code in expected]


def test_lines_that_switch_unevenly(tmp_path):
    path = save(make_raw(triggers=[(100, 1, 1), (101, 5, 9)]), tmp_path / "a_raw.fif")
    assert "shortest_event" in scan(path)[0].contents.warnings[0]
    assert events_of(path, shortest_event=2) == [(100, "5")]


def test_a_mask_removes_response_bits(tmp_path):
    path = save(make_raw(triggers=[(50, 256, 100), (100, 259, 5)]), tmp_path / "a_raw.fif")
    assert events_of(path, mask=255) == [(100, "3")]


def test_an_unknown_trigger_channel(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'STI 014'"):
        events_of(save(make_raw(), tmp_path / "a_raw.fif"), stim_channel="STI014")
