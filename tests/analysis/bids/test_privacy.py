import shutil
import struct
from datetime import UTC, date, datetime

import mne
import numpy as np
import pandas as pd
import pytest
import soundfile
from edfio import Bdf, BdfSignal, Edf, EdfAnnotation, EdfSignal, Patient, Recording
from mne._fiff.open import fiff_open
from mne._fiff.write import get_machid
from mne.io.constants import FIFF
from scipy.io import loadmat, savemat

from sylvian.bids.identifiers import Identifiers
from sylvian.io.attachments.onsets import read_onsets
from sylvian.io.dataset import scan
from tests.support.exports import events, everything_in, export, make_meg, one
from tests.support.recordings import make_raw, save, save_eeglab

WHEN = datetime(2013, 11, 13, 16, 14, 3, tzinfo=UTC)
PLANTED = [b"quixote", b"dulcinea", b"sancho", b"h7781234", b"20131113", b"2013-11-13", b"13.11.13"]
PLANTED += [b"13-nov-2013", b"1957-04-23", b"23-apr-1957", struct.pack(">i", int(WHEN.timestamp()))]


def planted_in(data):
    return [secret for secret in PLANTED if secret.lower() in data.lower()]


def with_names(data):
    info = data.info
    data.set_meas_date(WHEN)
    person = {"first_name": "Dulcinea", "last_name": "Quixote", "his_id": "H7781234"}
    info["subject_info"] = person | {"birthday": date(1957, 4, 23)}
    info["experimenter"], info["description"] = "Sancho", "Mrs Quixote, tired"
    info["device_info"] = {"type": "MEG", "serial": "H7781234", "site": "Sancho"}
    info["helium_info"] = {"orig_file_guid": "Quixote", "meas_date": WHEN}
    with info._unlock():
        info.update(proj_name="Sancho", acq_pars="Quixote", acq_stim="Quixote")
        info.update(xplotter_layout="/home/sancho/a.lay")
        for record in (*info["proc_history"], *info["hpi_meas"]):
            record["creator"] = "/home/sancho/maxfilter"
        for record in info["proc_history"]:
            record.update(experimenter="Sancho", date=(int(WHEN.timestamp()), 0))
        for projector in info["projs"]:
            projector["desc"] = "ECG of Quixote"
    return data


def fif(folder, shared):
    path = shared / "megin-sample/sample_audvis_trunc_raw_sss.fif"
    raw = with_names(
        mne.io.read_raw_fif(path, verbose="error").crop(0, 0.1).pick(["MEG 0111", "EEG 001"])
    )
    extras = [{"by": "Sancho"}] * 2
    raw.set_annotations(mne.Annotations([0.01, 0.02], 0, ["go", "BAD Roe came"], extras=extras))
    return save(raw, folder / "quixote_raw.fif")


def fif_eeg(folder, shared):
    raw = make_raw().set_eeg_reference(projection=True, verbose="error")
    return save(with_names(raw), folder / "quixote_raw.fif")


def epochs(folder, shared):
    metadata = pd.DataFrame({"who": ["Quixote"] * 3})
    found = [[100 * n, 0, 1] for n in (2, 4, 6)]
    data = mne.Epochs(
        with_names(make_meg()), found, metadata=metadata, preload=True, verbose="error"
    )
    return save(data.drop([0], reason="Sancho", verbose="error"), folder / "quixote-epo.fif")


def edf(folder, shared, notes=("go",), file=Edf, signal=EdfSignal):
    path = folder / f"quixote.{file.__name__.lower()}"
    file(
        [signal(np.sin(np.arange(1000)), 100, label="Cz", transducer_type="Sancho's cap")],
        patient=Patient(code="H7781234", name="Dulcinea_Quixote", birthdate=date(1957, 4, 23)),
        recording=Recording(startdate=WHEN.date(), investigator_technician_code="Sancho"),
        starttime=WHEN.time(),
        annotations=[EdfAnnotation(second, None, text) for second, text in enumerate(notes, 1)],
    ).write(path)
    return path


def bdf(folder, shared):
    return edf(folder, shared, file=Bdf, signal=BdfSignal)


def brainvision(folder, shared):
    for suffix in (".vhdr", ".vmrk", ".eeg"):
        data = (shared / f"eeg-formats/test{suffix}").read_bytes().replace(b"=test.", b"=quixote.")
        (folder / f"quixote{suffix}").write_bytes(data + b"\nDulcinea\n" * (suffix == ".vhdr"))
    assert b"20131113" in (folder / "quixote.vmrk").read_bytes()
    return folder / "quixote.vhdr"


def eeglab(folder, shared):
    save_eeglab(path := folder / "quixote.set", events=[("Dulcinea speaks", 10, 0)])
    stored = loadmat(path)["EEG"]
    fields = {name: stored[name][0, 0] for name in stored.dtype.names}
    savemat(path, {"EEG": fields | {"subject": "Dulcinea", "comments": "Sancho, 2013-11-13"}})
    return path


def overwritten(path, offset, text):
    path.chmod(0o600)
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(text)
    return path


def cnt(folder, shared):
    shutil.copy(shared / "cnt/scan41_short.cnt", folder / "quixote.cnt")
    return overwritten(folder / "quixote.cnt", 121, b"Dulcinea Quixote\0")


def kit(folder, shared):
    path = shutil.copy(shared / "kit-mne/test_umd-raw.sqd", folder / "quixote.sqd")
    system = struct.unpack_from("<i", path.read_bytes(), 16)[0]
    return overwritten(path, system + 12, b"Sancho's lab\0")


def ctf(folder, shared):
    dataset = shutil.copytree(shared / "ctf/somMDYO-18av.ds", folder / "somMDYO-18av.ds")
    header = dataset / "somMDYO-18av.res4"
    overwritten(header, header.read_bytes().index(b"Mme Giroud"), b"Quixote\0\0\0")
    return dataset


@pytest.mark.parametrize(
    "plant", [fif, fif_eeg, epochs, edf, bdf, brainvision, eeglab, cnt, kit, ctf]
)
def test_no_name_date_or_path_of_a_header_gets_out(shared_data, tmp_path, plant):
    (folder := tmp_path / "sancho").mkdir()
    path = plant(folder, shared_data)
    files = [file for file in folder.rglob("*") if file.is_file()]
    assert any(planted_in(file.read_bytes()) for file in files)
    export([one(path, subject="Dulcinea", session="2013-11-13")], tmp_path / "out")

    written = everything_in(tmp_path / "out")
    assert planted_in(written) == []
    for secret in (b"Roe came", bytes(tmp_path), b"somMDYO", get_machid().astype(">i4").tobytes()):
        assert secret not in written
    for file in (tmp_path / "out").rglob("*.fif"):
        info = mne.io.read_info(file, verbose="error")
        for key in ("subject_info", "meas_date", "experimenter", "description", "proj_name"):
            assert info[key] is None
        assert not any(info.get(key) for key in ("device_info", "helium_info", "kit_system_id"))
        stream, _, directory = fiff_open(file)
        stream.close()
        data = file.read_bytes()
        ids = {data[t.pos + 20 : t.pos + 32] for t in directory if t.type == FIFF.FIFFT_ID_STRUCT}
        assert ids == {bytes(12)}  # machine and seconds


def test_the_patients_name_and_dates_are_taken_out_of_clinical_notes(tmp_path):
    notes = {
        "QUIXOTE moved": "[removed] moved",
        "dulcinéa moved": "[removed] moved (2)",
        "called DulcineaQuixote": "called [removed]",
        "id H7781234": "id H[removed]",
        "seizure 13/11/2013 16:14:03": "seizure [removed] [removed]",
        "1/2/3": "1/2/3",
        "eyes open": "eyes open",
    }
    report = export([one(edf(tmp_path, None, notes))], tmp_path / "out")
    assert [name for _, name in events(scan(tmp_path / "out")[0])] == list(notes.values())
    assert len(report.written[0].notes) == 5
    assert planted_in(" ".join(report.notes).encode()) == []


@pytest.mark.parametrize(("plant", "name"), [(edf, "Sancho"), (ctf, "Quixote")])
def test_a_technician_and_a_ctf_subject_are_known_by_name(shared_data, tmp_path, plant, name):
    identifiers = Identifiers(one(plant(tmp_path, shared_data)), label_is_secret=False)
    assert identifiers.scrubbed(f"{name} came in") == "[removed] came in"


def test_a_label_that_is_the_patients_name_is_pointed_out_if_it_is_kept(tmp_path):
    source = one(edf(tmp_path, None), subject="quixote")
    [written] = export([source], tmp_path / "out", number_subjects=False).written
    assert written.path.startswith("sub-quixote/") and "identifies the person" in written.notes[0]


@pytest.fixture
def with_attachments(tmp_path, shared_data):
    folder = tmp_path / "in"
    for seed, name in enumerate(("dulcinea", "sancho")):
        save(make_raw(seed=seed), folder / f"sub-{name}_ses-20131113_task-a_raw.fif")
    with soundfile.SoundFile(folder / "sub-sancho_task-a.wav", "w", 8000, 1, "PCM_24") as sound:
        sound.artist, sound.date = "Sancho", "2013-11-13"
        sound.write(np.sin(np.arange(800)) / 2)
    shutil.copy(
        shared_data / "speech-textgrid/mary.TextGrid", folder / "sub-sancho_task-a.TextGrid"
    )
    (folder / "onsets.csv").write_text(
        "subject,session,trial,speech onset (ms),rater\n"
        "Sancho,20131113,1,450,Quixote\ndulcinea,20131113,1,,Quixote\nquixote,20131113,1,9,Quixote\n"
    )
    (folder / "participants.csv").write_text(
        "subject,age,sex,born,notes\nsancho,93,m,1957-04-23,=1+1\ndulcinea,30,f,1957-04-23,\n"
    )
    return scan(folder, everything=True)


def test_voices_and_further_columns_stay_behind_and_onsets_are_relabelled(
    with_attachments, tmp_path
):
    report = export(with_attachments, tmp_path / "out")
    assert planted_in(everything_in(tmp_path / "out")) == []
    assert sorted(each.name.split(".")[1] for each in report.left_out) == ["TextGrid", "wav"]
    sancho, dulcinea = report.subjects["sancho"], report.subjects["dulcinea"]
    lines = (tmp_path / "out/participants.tsv").read_text().splitlines()
    expected = {
        "participant_id\tage\tsex",
        f"sub-{sancho}\t89\tmale",
        f"sub-{dulcinea}\t30\tfemale",
    }
    assert set(lines) == expected
    rows = read_onsets(tmp_path / "out/onsets.tsv")
    assert list(rows["subject"]) == [sancho, dulcinea] and list(rows["session"]) == ["01", "01"]
    np.testing.assert_array_equal(rows["onset"], [0.45, np.nan])


def test_what_is_ticked_goes_along_without_its_metadata(with_attachments, tmp_path):
    report = export(with_attachments, tmp_path / "out", voices=True, columns=["notes"])
    assert planted_in(everything_in(tmp_path / "out")) == []
    assert "\t_=1+1\n" in (tmp_path / "out/participants.tsv").read_text()
    copies = {each.format: each for each in scan(tmp_path / "out", everything=True)}
    originals = {each.format: each for each in with_attachments}
    for kind in ("audio", "textgrid"):
        assert (copies[kind].subject, copies[kind].task) == (report.subjects["sancho"], "a")
        assert copies[kind].contents.facts == originals[kind].contents.facts
    sounds = [soundfile.read(found["audio"].path)[0] for found in (copies, originals)]
    np.testing.assert_array_equal(*sounds)
