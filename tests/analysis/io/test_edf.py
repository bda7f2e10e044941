import mne
import numpy as np
import pytest

from sylvian.errors import InputError
from sylvian.io import events
from sylvian.io.dataset import scan
from sylvian.io.readers import edf
from tests.support.formats import bad_spans, cut, opened, replace, save_edf, warned
from tests.support.recordings import events_of, make_raw

SIGNAL = np.random.default_rng(0).integers(-500, 500, (4, 100))
both_widths = pytest.mark.parametrize("name", ["a.edf", "a.BDF"])


def timed(starts, *annotations):
    """A list for each record. The annotations all go in the first."""
    lists = [b"+%g\x14\x14\0" % start for start in starts]
    lists[0] += b"".join(b"+%s\x14\0" % text for text in annotations)
    return lists


@both_widths
def test_annotations_in_either_code_page(tmp_path, name):
    texts = [b"1\x14" + "Tür".encode(), b"2.5\x150.2\x14" + "Tür".encode("latin-1")]
    path = save_edf(tmp_path / name, {"Cz": SIGNAL}, lists=timed(range(4), *texts))
    assert events_of(path) == [(100, "Tür"), (250, "Tür")]
    np.testing.assert_allclose(opened(path)[1].get_data()[0], SIGNAL.ravel() * 1e-6)


def test_onsets_count_from_the_first_record(tmp_path):
    lists = timed(np.arange(4) + 0.25, b"1\x14pa\x14ta", b"9\x14late")
    path = save_edf(tmp_path / "a.edf", {"Cz": SIGNAL}, lists=lists)
    assert events_of(path) == [(75, "pa"), (75, "ta")]
    assert warned(opened(path)[0], "outside the recording are left out: 1")


def test_gaps_are_breaks_and_later_events_stay_on_their_samples(tmp_path):
    texts = [b"1.5\x14pa", b"5\x14lost", b"10\x14ta", b"11.25\x14ka", b"6\x154.5\x14BAD"]
    lists = timed([0, 1, 10, 11], *texts)
    path = save_edf(tmp_path / "a.edf", {"Cz": SIGNAL}, lists=lists, plus="EDF+D")
    assert events_of(path) == [(150, "pa"), (200, "ta"), (325, "ka")]
    contents, raw = opened(path)
    assert bad_spans(raw) == [(200, 0), (200, 50)]
    assert warned(contents, "gaps (1, of 8 s in all)")
    assert warned(contents, "left out: 1")


def test_an_event_called_bada_that_starts_in_a_gap_is_not_moved(tmp_path):
    lists = timed([0, 1, 10, 11], b"9\x151.5\x14bada", b"11\x14bada")
    path = save_edf(tmp_path / "a.edf", {"Cz": SIGNAL}, lists=lists, plus="EDF+D")
    assert events_of(path) == [(300, "bada")]
    assert warned(opened(path)[0], "left out: 1")


def test_records_out_of_order(tmp_path):
    path = save_edf(tmp_path / "a.edf", {"Cz": SIGNAL}, lists=timed([0, 5, 2, 6]), plus="EDF+D")
    with pytest.raises(InputError, match="out of order"):
        opened(path)


def test_the_upper_bits_of_status_are_no_triggers(tmp_path):
    status = np.full(400, 0x980000)  # Mk2, CMS in range, and a speed
    status[:150] |= 1 << 16
    status[300:] |= 1 << 16
    status[100:110] |= 5
    status[200:210] |= 5
    path = save_edf(tmp_path / "a.bdf", {"Cz": SIGNAL, "Status": status.reshape(4, -1)})
    assert events_of(path) == [(100, "5"), (200, "5")]
    assert warned(opened(path)[0], "resumed at 3 s")


def test_trigger_lines_that_rest_high_are_pointed_out(tmp_path):
    status = np.full((4, 100), 0xFF00)
    status[1, :10] |= 5
    path = save_edf(tmp_path / "a.bdf", {"Cz": SIGNAL, "Status": status})
    assert warned(opened(path)[0], "rests at 65280")
    assert events_of(path, mask=255) == [(100, "5")]


@pytest.mark.parametrize("rate", [25, 40])
def test_a_slower_channel_is_right_in_any_span(tmp_path, monkeypatch, rate):
    monkeypatch.setattr(edf, "_PIECE_VALUES", 250)
    monkeypatch.setattr(events, "_PIECE_VALUES", 333)

    def wave(sfreq):
        return 10_000 * np.sin(2 * np.pi * 2 * np.arange(4 * sfreq) / sfreq)

    codes = np.zeros((4, 20))
    codes[2, 4] = 3
    signals = {"Cz": SIGNAL, "Resp": wave(rate).round().reshape(4, -1), "TRIG": codes}
    contents, raw = opened(save_edf(tmp_path / "a.edf", signals))
    assert warned(contents, "interpolated to 100 Hz: Resp, TRIG")
    whole = raw.get_data()
    np.testing.assert_allclose(whole[0], SIGNAL.ravel() * 1e-6)
    np.testing.assert_allclose(whole[1, 40:-40] * 1e6, wave(100)[40:-40], atol=5)
    for start, stop in [(0, 7), (133, 171), (250, 251), (390, 400)]:
        np.testing.assert_allclose(
            raw.get_data(None, start, stop), whole[:, start:stop], atol=1e-12
        )
    assert events_of(tmp_path) == [(220, "3")]


def test_a_faster_trigger_channel_does_not_stretch_time(tmp_path):
    status = np.zeros((4, 200))
    status[3, 10:20] = 1
    contents, _ = opened(save_edf(tmp_path / "a.edf", {"Cz": SIGNAL, "Status": status}))
    assert (contents.sfreq, contents.n_samples) == (200, 800)
    assert events_of(tmp_path) == [(610, "1")]


@both_widths
def test_a_file_that_ends_on_a_whole_record(tmp_path, name):
    path = save_edf(tmp_path / name, {"Cz": SIGNAL})
    cut(path, 512 + (path.stat().st_size - 512) // 4 * 3)
    with pytest.raises(InputError, match="cut short: it holds 3 of the 4 s"):
        opened(path)
    contents, _ = opened(path, allow_truncated=True)
    assert (contents.n_samples, warned(contents, "cut short")) == (300, True)


def test_a_recording_that_was_never_closed(tmp_path):
    path = save_edf(tmp_path / "a.edf", {"Cz": SIGNAL})
    replace(path, b"4       1       ", b"-1      1       ")
    contents, _ = opened(path)
    assert (contents.n_samples, warned(contents, "not closed properly")) == (400, True)
    cut(path, -10)
    with pytest.raises(InputError, match="middle of a record"):
        opened(path)


@pytest.mark.parametrize(
    ("unit", "volts", "kind"),
    [
        ("UV", 1e-6, "eeg"),
        ("µV", 1e-6, "eeg"),
        ("µV".encode().decode("latin-1"), 1e-6, "eeg"),
        ("nV", 1e-9, "eeg"),
        ("%", 1, "misc"),
        ("", 1, "eeg"),
    ],
)
def test_units(tmp_path, unit, volts, kind):
    contents, raw = opened(save_edf(tmp_path / "a.edf", {"A1": SIGNAL}, unit=unit))
    np.testing.assert_allclose(raw.get_data()[0], SIGNAL.ravel() * volts)
    assert (contents.channels["A1"], warned(contents, "no unit")) == (kind, not unit)


def test_the_patient_is_never_read(tmp_path):
    patient = "MCH-0234567 F 02-MAY-1951 Haagse_Härry a=b=c"
    path = save_edf(tmp_path / "a.edf", {"Cz": SIGNAL}, patient=patient)
    replace(path, b"04.05.06", b"99.99.99")  # an anonymizer's time of day
    [source] = scan(path)
    _, raw = opened(path)
    assert "Haagse" not in f"{source.model_dump_json()} {dict(raw.info)} {raw._raw_extras}"


def test_what_mne_exports_reads_back(tmp_path):
    raw = make_raw(triggers=[(100, 5, 3), (300, 255, 3), (500, 7, 3)])
    raw.set_annotations(mne.Annotations([7, 8], 0, ["pa", "ta"], ch_names=[[], ["C3", "C4"]]))
    raw.export(tmp_path / "a.edf", physical_range="channelwise", verbose="error")
    assert events_of(tmp_path) == [(100, "5"), (300, "255"), (500, "7"), (700, "pa"), (800, "ta")]
