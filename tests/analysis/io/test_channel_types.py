import numpy as np
import pytest

from sylvian.cleaning.channels import match_channel
from sylvian.errors import InputError
from tests.support.formats import opened, save_brainvision, save_edf, warned
from tests.support.recordings import make_raw, save

TYPES = {
    **dict.fromkeys(["Fc5.", "EEG FC6-REF", "EXG1", "TEMP1", "LOC1"], "eeg"),
    **{"VEOG": "eog", "EEG EKG1-REF": "ecg", "EMG lip": "emg", "ECoG G1": "ecog"},
    **{"Audio": "misc", "Trigger": "stim"},
}


@pytest.fixture
def path(tmp_path):
    return save_edf(tmp_path / "a.edf", dict.fromkeys(TYPES, np.zeros((1, 10))))


def test_names_give_types_and_stay_as_they_are(path):
    assert opened(path)[0].channels == TYPES


@pytest.mark.parametrize("given", ["exg1:EOG, FC6=misc", {"EXG1": "eog", "FC6": "misc"}])
def test_options_overrule_names(path, given):
    contents, _ = opened(path, eeg_as="seeg", channel_types=given)
    expected = {name: "seeg" if kind == "eeg" else kind for name, kind in TYPES.items()}
    assert contents.channels == expected | {"EXG1": "eog", "EEG FC6-REF": "misc"}


def test_options_overrule_a_sidecar(path):
    path.with_name("a_channels.tsv").write_text("name\ttype\nEXG1\tECG\nLOC1\tEOG\n")
    channels = opened(path, channel_types="EXG1:emg")[0].channels
    assert (channels["EXG1"], channels["LOC1"]) == ("emg", "eog")


def test_a_pending_average_reference_does_not_stand_in_the_way(tmp_path):
    raw = make_raw().set_eeg_reference(projection=True, verbose="error")
    contents, _ = opened(save(raw, tmp_path / "a_raw.fif"), eeg_as="ecog")
    assert contents.channels["Cz"] == "ecog"


@pytest.mark.parametrize(
    ("given", "message"),
    [("EXG11:eog", "Did you mean 'EXG1'"), ("EXG1:eye", "'eog'"), ("EXG1", "such as EXG1:eog")],
)
def test_bad_types(path, given, message):
    with pytest.raises(InputError, match=f"channel_types.*{message}"):
        opened(path, channel_types=given)


def test_a_meg_sensor_stays_one(shared_data):
    with pytest.raises(InputError, match="MEG sensor"):
        opened(shared_data / "kit-mne" / "test_umd-raw.sqd", channel_types="MEG 001:misc")


def test_a_signal_named_like_a_trigger_gives_no_events(tmp_path):
    save_brainvision(tmp_path / "a.vhdr", channels=["Cz", "TRIG"])
    contents, _ = opened(tmp_path)
    assert (contents.events, warned(contents, "holds a signal")) == ({}, True)


@pytest.mark.parametrize(
    ("wanted", "found"),
    [
        ("FC5", "Fc5."),
        ("FC6", "EEG FC6-REF"),
        ("G1", "ECoG G1"),
        ("MLC11", "MLC11-606"),
        ("G9", None),
    ],
)
def test_recipe_names_match_decorated_labels(wanted, found):
    assert match_channel(wanted, [*TYPES, "MLC11-606", "G9-100"]) == found
