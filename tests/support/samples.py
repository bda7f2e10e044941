"""The real recordings in the public sample files, as MNE reads them."""

from collections import Counter
from functools import partial

import mne

# The main file -> MNE's reader, and the file that holds the samples if that is another.
RECORDINGS = {
    "kit-mne/test.sqd": (mne.io.read_raw_kit, None),
    "kit-mne/test_umd-raw.sqd": (mne.io.read_raw_kit, None),
    "kit-con/MQKIT_125_2sec.con": (mne.io.read_raw_kit, None),
    "kit-mne/test-epoch.raw": (lambda p: mne.read_epochs_kit(p, p.parent / "test-eve.txt"), None),
    "kit-mne/test_bin_raw.fif": (mne.io.read_raw_fif, None),
    "megin-sample/sample_audvis_trunc_raw_sss.fif": (mne.io.read_raw_fif, None),
    "ecog-mne/sample_ecog_ieeg.fif": (mne.io.read_raw_fif, None),
    "ecog-mne/audio-epo.fif": (mne.read_epochs, None),
    "ctf/somMDYO-18av.ds/somMDYO-18av.meg4": (lambda p: mne.io.read_raw_ctf(p.parent), None),
    "cnt/scan41_short.cnt": (partial(mne.io.read_raw_cnt, data_format="int16"), None),
    "eeg-formats/test.vhdr": (mne.io.read_raw_brainvision, "test.eeg"),
    "eeg-formats/test.edf": (mne.io.read_raw_edf, None),
    "eeg-formats/test.bdf": (mne.io.read_raw_bdf, None),
    "eeg-formats/test_bdf_stim_channel.bdf": (mne.io.read_raw_bdf, None),
    "eeglab/eeglab_data.set": (mne.io.read_raw_eeglab, "eeglab_data.fdt"),
    "eeglab/eeglab_data_epochs_ica.set": (mne.read_epochs_eeglab, "eeglab_data_epochs_ica.fdt"),
}


def events_in_mne(raw):
    events, codes = mne.events_from_annotations(raw, event_id=None)
    names = {code: name for name, code in codes.items()}
    found = [(sample - raw.first_samp, names[code]) for sample, _, code in events]
    if "stim" in raw:
        triggers = mne.find_events(raw, shortest_event=1)
        found += [(sample - raw.first_samp, str(code)) for sample, _, code in triggers]
    return sorted(found)


def counts_in_mne(data):
    if not isinstance(data, mne.BaseEpochs):
        return Counter(name for _, name in events_in_mne(data))
    # MNE names an EEGLAB epoch after all its events, the one at time 0 first.
    names = {code: name.split("/")[0] for name, code in data.event_id.items()}
    return Counter(names[code] for code in data.events[:, 2])
