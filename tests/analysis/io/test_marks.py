import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sylvian import InputError
from sylvian.io.dataset import scan
from sylvian.io.marks import Marks, Span, join_spans, subtract_spans
from sylvian.io.recordings import read_recording
from tests.support.recordings import make_raw, save


def read_marked(path, **marks):
    [source] = scan(path)
    return read_recording(source.model_copy(update={"marks": Marks(**marks)}))


@pytest.mark.parametrize("first_samp", [0, 12_345])
@pytest.mark.parametrize("date", [None, 1_600_000_000])
def test_a_span_covers_its_own_samples(tmp_path, first_samp, date):
    raw = make_raw(first_samp=first_samp).set_meas_date(date)
    raw.set_annotations(mne.Annotations([5], [1], ["BAD_blink"]))
    spans = [Span(onset=2, duration=0.5), Span(onset=9.5, duration=3)]
    marked = read_marked(save(raw, tmp_path / "a_raw.fif"), bad_spans=spans)
    rejected = np.isnan(marked.get_data(reject_by_annotation="NaN", verbose="error")[0])
    assert np.flatnonzero(rejected).tolist() == np.r_[200:250, 500:600, 950:1000].tolist()
    assert list(marked.annotations.description) == ["BAD_manual", "BAD_blink", "BAD_manual"]


def test_channels_are_marked_and_cleared(tmp_path):
    raw = make_raw()
    raw.info["bads"] = ["C3", "Cz"]
    path = save(raw, tmp_path / "a_raw.fif")
    assert read_marked(path, bad_channels=["C4"], good_channels=["C3"]).info["bads"] == ["Cz", "C4"]


def test_epochs_count_as_the_file_holds_them(tmp_path):
    epochs = mne.make_fixed_length_epochs(make_raw(), 1, preload=True, verbose="error")
    epochs.drop([0, 4], verbose="error")
    marked = read_marked(save(epochs, tmp_path / "a-epo.fif", fmt="double"), bad_epochs=[7, 1])
    np.testing.assert_array_equal(marked.get_data(), epochs.get_data()[[0, 2, 3, 4, 5, 6]])


@pytest.mark.parametrize(
    ("marks", "named"),
    [
        ({"bad_channels": ["Oz"]}, "the channel Oz"),
        ({"bad_spans": [Span(onset=10, duration=1)]}, "the span at 10 s"),
        ({"bad_epochs": [0]}, "an epoch"),
    ],
)
def test_a_mark_that_fits_nothing_is_not_passed_over(tmp_path, marks, named):
    with pytest.raises(InputError, match=f"{named}.*Remove the mark"):
        read_marked(save(make_raw(), tmp_path / "a_raw.fif"), **marks)


def test_equal_marks_are_stored_alike():
    pieces = [Span(onset=0.1 + 0.2, duration=0.4), Span(onset=0.1, duration=0.2)]
    one = Marks(bad_channels=["b", "a", "b"], bad_spans=pieces, bad_epochs=[10, 2])
    other = Marks(bad_channels=["a", "b"], bad_spans=[Span(onset=0.1, duration=0.6)])
    assert one.model_dump() == other.model_dump() | {"bad_epochs": [2, 10]}


SPANS = st.lists(st.tuples(st.integers(0, 40), st.integers(1, 12)), max_size=6).map(
    lambda pairs: [Span(onset=start / 10, duration=length / 10) for start, length in pairs]
)


def tenths(spans):
    return {n for span in spans for n in range(round(span.onset * 10), round(span.end * 10))}


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(SPANS, SPANS)
def test_spans_join_and_subtract_as_sets_do(spans, taken):
    left = subtract_spans(spans, taken)
    assert tenths(join_spans(spans)) == tenths(spans)
    assert tenths(left) == tenths(spans) - tenths(taken)
    assert join_spans(left) == left
