from datetime import timedelta

import mne
import numpy as np
import pytest
from django.utils import timezone

from sylvian.io.excerpts import Excerpt
from sylvian_platform.broker import Lane
from sylvian_platform.models import Preview
from sylvian_platform.services import previews
from sylvian_workers.sweeper import sweep
from tests.support.pages import add_recording
from tests.support.recordings import make_raw, save
from tests.support.review import fresh, import_files, import_runs, run_readings

pytestmark = pytest.mark.usefixtures("no_children")


def excerpt_of(recording, **options):
    preview = previews.preview_recording(recording, options)
    run_readings()
    assert not fresh(preview).error
    return Excerpt.model_validate_json(fresh(preview).excerpt_json)


def test_a_preview_shows_the_samples_around_the_first_event_and_changes_nothing(
    study, analyst, tmp_path
):
    [run] = import_runs(study, analyst, tmp_path, "sub-01_raw.fif")
    excerpt = excerpt_of(run, mask=255)
    assert excerpt.span == (2, 5.99) and excerpt.events == [(3, "1"), (4, "1")]
    assert excerpt.contents.events == {"1": 2, "2": 1}
    c3, *_, trigger = excerpt.traces
    assert (c3.name, c3.unit, trigger.name) == ("C3", "µV", "STI 014")
    np.testing.assert_allclose(c3.values, make_raw().get_data("C3", 200, 600)[0] * 1e6, rtol=1e-5)
    assert trigger.times[trigger.values.index(257)] == 4
    assert fresh(run).as_input() == run.as_input()


def test_fast_data_is_thinned_without_losing_a_pulse_or_a_peak(study, analyst, tmp_path):
    samples = np.zeros((2, 40_000))
    samples[0, 12_345], samples[0, 20_000], samples[1, 11_111] = -3e-12, np.nan, 4
    info = mne.create_info(["MEG 1", "STI 014"], 10_000, ["mag", "stim"])
    path = save(mne.io.RawArray(samples, info, verbose="error"), tmp_path / "a_raw.fif")
    [upload] = import_files(study, analyst, {path.name: path}).values()
    meg, trigger = excerpt_of(upload.recording).traces
    assert meg.unit == "fT" and len(meg.values) < 1000
    assert meg.times[meg.values.index(-3000)] == 1.2345
    pulse = trigger.values.index(4)
    assert trigger.times[pulse : pulse + 2] == [1.1111, 1.1112]


def test_kit_trigger_lines_are_shown_as_mne_reads_them(study, analyst, shared_data):
    path = shared_data / "kit-mne" / "test.sqd"
    [upload] = import_files(study, analyst, {path.name: path}).values()
    excerpt = excerpt_of(upload.recording, stim="167-160", slope="+")
    raw = mne.io.read_raw_kit(path, stim=range(167, 159, -1), slope="+", verbose="error")
    events = mne.find_events(raw, verbose="error")
    assert excerpt.events == [(sample / 1000, str(code)) for sample, _, code in events] != []
    lines = [trace for trace in excerpt.traces if trace.role == "line"]
    assert [line.name for line in lines] == raw.ch_names[167:159:-1]
    assert max(lines[-1].values) == pytest.approx(raw.get_data(160).max(), rel=1e-5)


def test_an_error_is_the_outcome(study, analyst, tmp_path):
    [run] = import_runs(study, analyst, tmp_path, "sub-01_raw.fif")
    preview = previews.preview_recording(run, {"stim_channel": "STI 14"})
    run_readings()
    assert "Did you mean 'STI 014'" in fresh(preview).error


def test_old_previews_are_deleted(study, monkeypatch):
    monkeypatch.setattr(previews, "KEPT_OF_A_FILE", 2)
    first, second = add_recording(study, "01"), add_recording(study, "02")
    previews.preview_recording(first, {})
    Preview.objects.update(created=timezone.now() - timedelta(hours=25))
    made = [previews.preview_recording(second, {"mask": mask}) for mask in (1, 2, 3)]
    sweep(Lane.IMPORTS, 1)
    assert list(Preview.objects.all()) == made[1:]
